using System.IO.Compression;

namespace Twin.Formats.Files;

/// <summary>
/// Opens a user's file as text, whatever holds it: gzip or zip, and for a table also a workbook or Parquet. Give the
/// result to <see cref="TableLayout.Find(TextSource, Func{IReadOnlyList{ColumnName}, bool})"/> and then to a
/// <see cref="TableReader"/>.
/// </summary>
internal static class TableFile
{
    /// <summary>Of a format that must seek, when it comes gzipped or through a pipe.</summary>
    private const int MaxBufferedBytes = 512 << 20;

    /// <summary>
    /// Gives the names of a Parquet file's columns and then its rows. The program sets it, so that a server needs no
    /// Parquet library.
    /// </summary>
    public static Func<Stream, IEnumerable<IReadOnlyList<string>>>? ParquetRows { get; set; }

    public static bool IsContainer(FileKind? kind) =>
        kind == FileKind.Parquet || kind == FileKind.Zip || kind == FileKind.OldWorkbook;

    /// <param name="bytes">At its start. It need not seek, and is left open.</param>
    /// <param name="problems">Takes warnings and notes. Errors are thrown.</param>
    /// <param name="isHeader">Chooses among a workbook's sheets.</param>
    public static TextSource Open(
        Stream bytes, string name, Problems problems, Func<IReadOnlyList<ColumnName>, bool> isHeader)
    {
        Stream unpacked = GunzipStream.Unpack(bytes, name);
        try
        {
            var content = new PeekedStream(unpacked, FileKind.HeadBytes);
            FileKind? kind = FileKind.Of(content.Head);
            if (!IsContainer(kind))
            {
                return new TextSource(content, name, problems) { Owned = unpacked };
            }

            Stream seekable = bytes.CanSeek && unpacked is not GunzipStream ? bytes : Buffered(content);
            unpacked.Dispose();
            seekable.Position = 0;
            return kind == FileKind.Parquet ? OpenParquet(seekable, name, problems)
                : kind == FileKind.Zip && OpenZipped(seekable, name, problems) is { } zipped ? zipped
                : Workbook.Open(seekable, name, problems, isHeader);
        }
        catch (InvalidDataException refused)
        {
            throw InputException.InFile(name, 0, refused.Message);
        }
    }

    /// <summary>A library meets a damaged file with any kind of exception, at any row.</summary>
    public static IEnumerable<T> Guarded<T>(IEnumerable<T> items, string name, string format)
    {
        using IEnumerator<T> next = items.GetEnumerator();
        while (Advance())
        {
            yield return next.Current;
        }

        bool Advance()
        {
            try
            {
                return next.MoveNext();
            }
            catch (Exception failure) when (failure is not (InputException or OperationCanceledException))
            {
                string cause = Problems.Printable(failure.Message[..Math.Min(failure.Message.Length, 160)]);
                throw InputException.InFile(
                    name, 0, $"this {format} cannot be read ({cause.TrimEnd('.')}); save it again, or as CSV");
            }
        }
    }

    /// <returns>At its start.</returns>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static MemoryStream Buffered(Stream content, int maxBytes = MaxBufferedBytes)
    {
        var copy = new MemoryStream();
        byte[] chunk = new byte[64 * 1024];
        for (int count; (count = content.Read(chunk)) > 0;)
        {
            if (copy.Length + count > maxBytes)
            {
                throw new InvalidDataException($"it unpacks to more than the limit, {maxBytes >> 20} MiB");
            }

            copy.Write(chunk, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    private static TextSource OpenParquet(Stream seekable, string name, Problems problems) => TextSource.OfRows(
        Guarded(
            ParquetRows?.Invoke(seekable)
                ?? throw new InvalidDataException("this is a Parquet table, which only `twin` reads; save it as CSV"),
            name,
            "Parquet file"),
        "a Parquet table", name, problems, line => line > 1 ? $"row {line - 1}" : "");

    /// <returns>Null for a workbook.</returns>
    private static TextSource? OpenZipped(Stream seekable, string name, Problems problems)
    {
        using ZipArchive zip = ZipArchives.Open(seekable);
        zip.CheckGrowth(seekable.Length);
        if (zip.IsWorkbook())
        {
            return null;
        }

        // macOS adds a hidden companion to each file, and a .kmz has icons beside its document.
        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => entry.Name is [not '.', ..])];
        ZipArchiveEntry file = files is [var only] && !zip.ArrayNames().Any() ? only
            : Array.Find(files, entry => entry.Name.EndsWith(".kml", StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidDataException(
                zip.ArrayNames().Any() ? $"this is a NumPy .npz archive; {FileKind.Npy.Remedy}"
                : zip.GetEntry("content.xml") is not null || zip.GetEntry("xl/workbook.bin") is not null
                    ? "this is an OpenDocument or .xlsb workbook; save it as .xlsx or CSV"
                : $"this is a zip archive of {files.Length:N0} files; unpack it, and give one of them");
        using Stream content = file.Open();
        return new TextSource(Buffered(content), name, problems);
    }
}
