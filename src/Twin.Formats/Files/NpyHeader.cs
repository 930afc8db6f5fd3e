using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Twin.Formats.Files;

/// <summary>What a NumPy <c>.npy</c> file says about its array, in format versions 1 to 3.</summary>
/// <param name="Descr">The dtype as NumPy spells it, such as <c>&lt;c16</c>.</param>
/// <param name="DataOffset">Where in the file the elements start.</param>
internal sealed partial record NpyHeader(string Descr, bool FortranOrder, IReadOnlyList<int> Shape, int DataOffset)
{
    public const int LongestHeader = 10_000;
    public const int MaxDimensions = 32;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public string ShapeText => $"[{string.Join(", ", Shape)}]";

    /// <summary>Of a dtype of numbers. As a float, since a damaged shape may overflow any integer.</summary>
    public double DataBytes => Shape.Aggregate(
        int.TryParse(Descr.AsSpan().TrimStart("<>|=").TrimStart("biufcU"), out int size) ? size : 0.0,
        (bytes, length) => bytes * length) * (Descr.Contains('U') ? 4 : 1);

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static NpyHeader Parse(ReadOnlySpan<byte> file) =>
        ParseFields(file) is [("", var only)] ? only : throw HoldsRecords();

    /// <summary>The one array, with an empty name; or each field, if the array is one record.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static List<(string Name, NpyHeader Header)> ParseFields(ReadOnlySpan<byte> file)
    {
        if (!file.StartsWith(Magic))
        {
            throw new InvalidDataException(FileKind.Of(file) is { } kind
                ? $"this is {kind.Name}; save the array with numpy.save"
                : "this is not a NumPy .npy file; write it with numpy.save");
        }

        if (file.Length < 12)
        {
            throw Damaged();
        }

        (long length, int start) = file[6] switch
        {
            1 => (BinaryPrimitives.ReadUInt16LittleEndian(file[8..]), 10),
            2 or 3 => (BinaryPrimitives.ReadUInt32LittleEndian(file[8..]), 12),
            _ => throw new InvalidDataException($"this is .npy version {file[6]}, and only 1 to 3 can be read"),
        };
        if (length > LongestHeader || start + length > file.Length)
        {
            throw Damaged();
        }

        string text = Encoding.Latin1.GetString(file.Slice(start, (int)length));
        Match order = OrderEntry().Match(text), shape = ShapeEntry().Match(text), descr = DescrEntry().Match(text);
        if (!order.Success || !shape.Success)
        {
            throw Damaged();
        }

        int[] sizes = ParseShape(shape.Groups[1].Value);
        int offset = start + (int)length;
        if (descr.Success)
        {
            return [("", new NpyHeader(descr.Groups[1].Value, order.Groups[1].Value == "True", sizes, offset))];
        }

        List<(string Name, NpyHeader Header)> fields = [];
        foreach (GroupCollection field in FieldEntry().Matches(text).Select(match => match.Groups))
        {
            fields.Add((field[1].Value, new(field[2].Value, false, ParseShape(field[3].Value), offset)));
            offset = (int)Math.Min(offset + fields[^1].Header.DataBytes, int.MaxValue);
        }

        return sizes.Length == 0 && offset == file.Length ? fields : throw HoldsRecords();
    }

    /// <summary>The header of version 1, padded so that the data starts at a multiple of 64.</summary>
    /// <param name="descr">A dtype, or a Python list of fields.</param>
    /// <param name="shape">As within a Python tuple.</param>
    public static byte[] Format(string descr, string shape, bool fortranOrder = false)
    {
        descr = descr.StartsWith('[') ? descr : $"'{descr}'";
        string text = $"{{'descr': {descr}, 'fortran_order': {fortranOrder}, 'shape': ({shape}), }}";
        text += new string(' ', 63 - ((Magic.Length + 4 + text.Length) % 64)) + "\n";
        return [.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    private static int[] ParseShape(string text)
    {
        string[] sizes = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return sizes.Length > MaxDimensions
            ? throw Damaged()
            // Python 2 wrote long integers as 3L.
            : [.. sizes.Select(size => int.TryParse(size.TrimEnd('L'), out int n) && n >= 0 ? n : throw Damaged())];
    }

    private static InvalidDataException HoldsRecords() => new("the array holds records; save a plain array of numbers");

    private static InvalidDataException Damaged() =>
        new("the .npy header is damaged or cut short; write the file again with numpy.save");

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([^'"]*)['"]""")]
    private static partial Regex DescrEntry();

    [GeneratedRegex(@"\('(\w+)', '([^']*)'(?:, \(([^)]*)\))?\)")]
    private static partial Regex FieldEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(([^)]*)\)""")]
    private static partial Regex ShapeEntry();
}
