using System.Buffers;
using System.Diagnostics;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Twin.Cli.Common;

/// <summary>Lines for programs on standard output, written in batches of whole lines.</summary>
internal sealed class OutputLines : IDisposable
{
    private const int BrokenPipe = 32;
    private const int BatchBytes = 64 * 1024;
    private static readonly TimeSpan LongestHeld = TimeSpan.FromMilliseconds(50);

    private readonly Stream console = Console.OpenStandardOutput();
    private readonly FileStream? pipe = OpenPipe();
    private readonly ArrayBufferWriter<byte> batch = new(2 * BatchBytes);
    private long flushedAt;

    /// <summary>The reader has gone, as <c>head</c> does when it has enough.</summary>
    public bool IsClosed { get; private set; }

    public void Write(string line)
    {
        Encoding.UTF8.GetBytes(line, batch);
        batch.Write("\n"u8);
        if (batch.WrittenCount >= BatchBytes || Stopwatch.GetElapsedTime(flushedAt) > LongestHeld)
        {
            Flush();
        }
    }

    /// <summary>For a line whose successor may be long in coming.</summary>
    /// <returns>False once the reader has gone.</returns>
    public bool TryWriteNow(string line)
    {
        Write(line);
        Flush();
        return !IsClosed;
    }

    public void Dispose()
    {
        Flush();
        pipe?.Dispose();
        console.Dispose();
    }

    private static FileStream? OpenPipe()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            return null;
        }

        var output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return output.CanSeek ? null : output;
    }

    private void Flush()
    {
        ReadOnlySpan<byte> lines = batch.WrittenSpan;
        batch.ResetWrittenCount();
        flushedAt = Stopwatch.GetTimestamp();
        if (pipe is null || lines.IsEmpty)
        {
            console.Write(lines);
            return;
        }

        // The console's stream waits for a full non-blocking pipe, but hides a closed one. A FileStream does neither,
        // so it writes just the last byte.
        console.Write(lines[..^1]);
        try
        {
            pipe.Write(lines[^1..]);
        }
        catch (IOException failure)
        {
            IsClosed = failure.HResult == BrokenPipe;
            console.Write(lines[^1..]);
        }
    }
}
