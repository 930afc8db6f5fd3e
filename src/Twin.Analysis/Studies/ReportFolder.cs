using Twin.Formats;
using Twin.Formats.Files;

namespace Twin.Analysis.Studies;

/// <summary>
/// Where a study's files go. It is checked before the work starts, and other files in it are left alone.
/// </summary>
internal sealed class ReportFolder
{
    private readonly string path;
    private readonly bool overwrite;

    /// <summary>Creates the folder if need be.</summary>
    /// <param name="names">Of the files that will be written.</param>
    /// <exception cref="InputException">It cannot be written, or a file would be replaced unasked.</exception>
    public ReportFolder(string path, IEnumerable<string> names, bool overwrite)
    {
        (this.path, this.overwrite) = (path, overwrite);
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw InputException.InFile(path, 0, "this is not a folder; name a folder to write into");
        }

        try
        {
            Directory.CreateDirectory(path);
            File.Create(PathOf($".{Path.GetRandomFileName()}"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw InputException.InFile(path, 0, "this folder cannot be created or written; choose another");
        }

        foreach (string name in names)
        {
            OutputFiles.CheckTarget(PathOf(name), overwrite);
        }
    }

    public string PathOf(string name) => Path.Combine(path, name);

    public void Write(string name, string text) => WholeFile.Write(PathOf(name), overwrite, text);
}
