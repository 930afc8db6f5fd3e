namespace Twin.Formats.Files;

/// <summary>Guards the files that users ask the program to write.</summary>
internal static class OutputFiles
{
    /// <param name="inputs">What the command reads, which not even <paramref name="overwrite"/> gives up.</param>
    /// <exception cref="InputException">Writing would fail, or replace a file unasked.</exception>
    public static void CheckTarget(string path, bool overwrite, params string?[] inputs)
    {
        string? fault = string.IsNullOrWhiteSpace(path) ? "the name of the file to write is empty"
            : Directory.Exists(path) ? "this is a folder; name a file"
            : FolderOf(path) == "/dev" ? "this is a device; name a file"
            : !Directory.Exists(FolderOf(path)) ? "its folder does not exist; create it"
            : inputs.Any(input => File.Exists(input) && Path.GetFullPath(input) == Path.GetFullPath(path))
                ? "this is one of the inputs; choose another name"
            : File.Exists(path) && !overwrite ? "this file exists; choose another name, or add --overwrite"
            : null;
        if (fault is not null)
        {
            throw InputException.InFile(path, 0, fault);
        }
    }

    /// <returns>In lower case.</returns>
    /// <exception cref="InputException">It is none of those allowed.</exception>
    public static string ExtensionOf(string path, params string[] allowed)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        return allowed.Contains(extension) ? extension : throw InputException.InFile(
            path, 0, $"the extension chooses the format; use {string.Join(", ", allowed[..^1])} or {allowed[^1]}");
    }

    private static string? FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path));
}
