using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Twin.Formats.Files;

/// <summary>The one place where the bytes of users' files become text.</summary>
internal static partial class TextFiles
{
    private const int SniffedBytes = 64 * 1024;

    static TextFiles() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>
    /// Decodes by the byte-order mark, else by the zero bytes of UTF-16, else by an XML declaration, else as UTF-8
    /// in which stray bytes count as Windows-1252. The stream need not seek, and is left open.
    /// </summary>
    /// <exception cref="InputException">The content is not text.</exception>
    public static TextReader Open(Stream bytes, string name) => Open(bytes, name, out _);

    /// <param name="usedLegacyCodePage">Tells whether the text read so far needed the Windows-1252 guess.</param>
    public static TextReader Open(Stream bytes, string name, out Func<bool> usedLegacyCodePage)
    {
        var stream = new PeekedStream(bytes, SniffedBytes);
        var fallback = new Windows1252Fallback();
        usedLegacyCodePage = () => fallback.WasUsed;
        Encoding? encoding = WideEncoding(stream.Head);
        if (encoding is null)
        {
            RefuseBinary(stream.Head, name);
            encoding = DeclaredEncoding(stream.Head, name)
                ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, fallback);
        }

        // The reader skips the encoding's own byte-order mark.
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, SniffedBytes);
    }

    /// <summary>A short text, or the start of a long one.</summary>
    public static string ReadStart(Stream bytes, string name, int maxCharacters = 1 << 20)
    {
        using TextReader text = Open(bytes, name);
        char[] characters = new char[maxCharacters];
        return new string(characters, 0, text.ReadBlock(characters));
    }

    /// <summary>Opens a user's file to read, with a plain message if that cannot be done.</summary>
    public static FileStream OpenBytes(string path)
    {
        if (!File.Exists(path))
        {
            throw InputException.InFile(
                path, 0, Directory.Exists(path) ? "this is a folder; name a file" : "no such file; check the path");
        }

        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [> 8, 0, > 8, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 8, 0, > 8, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static void RefuseBinary(ReadOnlySpan<byte> head, string name)
    {
        string? cause = FileKind.Of(head)?.ToString()
            ?? (head.TrimEnd((byte)0).Contains((byte)0) ? "this is a binary file, not text" : null);
        if (cause is not null)
        {
            throw InputException.InFile(name, 0, cause);
        }
    }

    private static Encoding? DeclaredEncoding(ReadOnlySpan<byte> head, string name)
    {
        Match declaration = XmlDeclaration().Match(Encoding.Latin1.GetString(head[..Math.Min(head.Length, 200)]));
        string label = declaration.Groups[1].Value;

        // An editor that saves as UTF-8 leaves the old declaration in place, and legacy text is hardly ever valid
        // UTF-8.
        if (!declaration.Success || label.StartsWith("utf", StringComparison.OrdinalIgnoreCase)
            || (!Ascii.IsValid(head) && Utf8.IsValid(head[..(head.LastIndexOf((byte)'>') + 1)])))
        {
            return null;
        }

        try
        {
            return Encoding.GetEncoding(label) is { CodePage: not 20127 } known ? known : null;
        }
        catch (ArgumentException)
        {
            throw InputException.InFile(name, 1, $"the encoding {Problems.Quote(label)} is unknown; save it as UTF-8");
        }
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']""")]
    private static partial Regex XmlDeclaration();

    /// <summary>Works byte by byte, so that a stream whose first accent comes late needs no second pass.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public bool WasUsed { get; private set; }

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private sealed class Buffer(Windows1252Fallback owner) : DecoderFallbackBuffer
        {
            private string characters = "";
            private int next;

            public override int Remaining => characters.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                owner.WasUsed = true;
                (characters, next) = (Encoding.GetEncoding(1252).GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? characters[next++] : '\0';

            public override bool MovePrevious()
            {
                bool canMove = next > 0;
                next -= canMove ? 1 : 0;
                return canMove;
            }
        }
    }
}
