using System.Text;

namespace Twin.Formats.Files;

/// <summary>Writes a file that appears whole or not at all, so that a failure leaves the old one as it was.</summary>
internal static class WholeFile
{
    public static void Write(string path, bool overwrite, string text) =>
        Write(path, overwrite, file => file.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, bool overwrite, Action<FileStream> write)
    {
        string draft = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".twin-draft-{Guid.NewGuid():N}");
        try
        {
            using (var file = new FileStream(draft, FileMode.CreateNew))
            {
                write(file);
            }

            File.Move(draft, path, overwrite);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            // The draft's name would mean nothing to the user.
            string reason = cause is IOException ? cause.Message.Split(" : '")[0] : "you may not write to its folder";
            throw InputException.InFile(path, 0, $"nothing was written: {reason}");
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
