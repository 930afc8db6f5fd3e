namespace Twin.Formats.Files;

/// <summary>A binary format that people give where another is meant, so that a refusal can name it.</summary>
/// <param name="Name">Follows "this is".</param>
/// <param name="Remedy">For one who gave it in place of text.</param>
internal sealed record FileKind(string Name, string Remedy)
{
    public const int HeadBytes = 16;
    private const string AsCsv = "save it as CSV";

    private const string ForArrays =
        "if it holds channels, give `--set channel.file=FILE` in its place (in a scenario, `channel: {file: FILE}`) "
        + $"or use `twin solve`, and if it holds a table, {AsCsv}";

    public static FileKind Gzip { get; } = new("gzip-compressed", "unpack it");

    public static FileKind Zip { get; } = new("a workbook or a zip archive", $"{AsCsv}, or unpack it");

    public static FileKind OldWorkbook { get; } = new("an Excel workbook", AsCsv);

    public static FileKind Parquet { get; } = new("a Parquet table", AsCsv);

    public static FileKind Npy { get; } = new("a NumPy array", ForArrays);

    public static FileKind Matlab { get; } = new("a MATLAB file", ForArrays);

    /// <returns>Null for text, and for a format that is not listed.</returns>
    public static FileKind? Of(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => Gzip,
        [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => Zip,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => OldWorkbook,
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20 and not (9 or 10 or 13), ..] => Parquet,
        [0x93, .. var rest] when rest.StartsWith("NUMPY"u8) => Npy,
        [0x89, .. var rest] when rest.StartsWith("HDF"u8) =>
            new("an HDF5 file", "load it with h5py, and save channels with numpy.save or a table as CSV"),
        [0x80, >= 2 and <= 5, ..] => new("a Python pickle", "save channels with numpy.save, or a table as CSV"),
        [0xFD, (byte)'7', (byte)'z', ..] or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] =>
            new("compressed with xz, 7-Zip, zstd or bzip2", "unpack it, or pack it with gzip"),
        [_, _, _, _, _, _, _, _, _, _, .. var rest] when head.StartsWith("MATLAB "u8) && rest.StartsWith(" MAT-"u8) =>
            Matlab,
        _ when head.StartsWith("ARROW1\0"u8) => new("an Arrow or Feather table", "save it as Parquet or CSV"),
        _ when head.StartsWith("SQLite format 3\0"u8) => new(
            "a database, not text", "for a recording use `twin replay` or `twin export`, and save a table as CSV"),
        _ => null,
    };

    /// <summary>Leaves the stream where it was.</summary>
    public static FileKind? Of(Stream seekable)
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        int count = seekable.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
        seekable.Position -= count;
        return Of(head[..count]);
    }

    public override string ToString() => $"this is {Name}; {Remedy}";
}
