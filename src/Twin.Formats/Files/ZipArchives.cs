using System.IO.Compression;

namespace Twin.Formats.Files;

/// <summary>What workbooks, <c>.npz</c> and <c>.kmz</c> files share.</summary>
internal static class ZipArchives
{
    /// <param name="seekable">Is left open.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static ZipArchive Open(Stream seekable)
    {
        try
        {
            var zip = new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true);

            // The directory is read at its first use.
            _ = zip.Entries;
            return zip;
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException("this zip archive is damaged or cut short; copy or save it again");
        }
    }

    /// <summary>An entry gives no more than its stated length, so the directory is enough to tell.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static void CheckGrowth(this ZipArchive zip, long packedBytes)
    {
        if (!GunzipStream.MayGrow(packedBytes, zip.Entries.Sum(entry => (double)(ulong)entry.Length)))
        {
            throw new InvalidDataException(GunzipStream.GrowsTooMuch);
        }
    }

    /// <summary>Of a <c>.npz</c> file; none in another archive.</summary>
    public static IEnumerable<string> ArrayNames(this ZipArchive zip) => zip.Entries
        .Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
        .Select(entry => entry.FullName[..^".npy".Length]);

    public static bool IsWorkbook(this ZipArchive zip) =>
        zip.Entries.Any(entry => entry.Name.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase));
}
