using System.IO.Compression;

namespace Twin.Formats.Files;

/// <summary>Tells a NumPy <c>.npz</c> file from other zip archives.</summary>
internal static class NpzArchive
{
    private const string Extension = ".npy";

    public static IEnumerable<string> ArrayNames(this ZipArchive zip) => zip.Entries
        .Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal))
        .Select(entry => entry.FullName[..^Extension.Length]);
}
