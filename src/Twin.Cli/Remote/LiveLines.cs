using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Twin.Cli.Remote;

/// <summary>Lines on standard output, each written at once, since the next may be long in coming.</summary>
internal sealed class LiveLines : IDisposable
{
    private const int BrokenPipe = 32;

    private readonly Stream console = Console.OpenStandardOutput();

    private readonly FileStream? descriptor =
        OperatingSystem.IsWindows() ? null : new(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);

    /// <returns>False once the reader has gone, as <c>head</c> does when it has enough.</returns>
    public bool TryWrite(string line)
    {
        // The console's stream waits for a full pipe but hides a closed one, so the line's end goes round it.
        console.Write(Encoding.UTF8.GetBytes(line));
        try
        {
            (descriptor is { CanSeek: false } ? descriptor : console).Write("\n"u8);
            return true;
        }
        catch (IOException failure)
        {
            console.Write("\n"u8);
            return failure.HResult != BrokenPipe;
        }
    }

    public void Dispose()
    {
        descriptor?.Dispose();
        console.Dispose();
    }
}
