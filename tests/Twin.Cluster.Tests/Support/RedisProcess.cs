using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Twin.Cluster.Tests.Support;

/// <summary>A redis-server on a free loopback port, set up as docs/deployment.md asks.</summary>
internal sealed class RedisProcess : IDisposable
{
    public const string Password = "hunter2@/:?#";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("twin-redis-");

    // It never listens, so Redis can bind beside it, and nobody else is given the port while Redis is down.
    private readonly Socket reservation = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private Process? process;

    public RedisProcess() => reservation.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public int Port => ((IPEndPoint)reservation.LocalEndPoint!).Port;

    public string Url => $"redis://:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}";

    public Process Process => process!;

    public static int FindFreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>With the data that it had, if it ran before.</summary>
    public async Task StartAsync()
    {
        process = Process.Start(
            "redis-server",
            [
                "--bind", "127.0.0.1", "--port", $"{Port}", "--requirepass", Password, "--dir", folder.FullName,
                "--appendonly", "yes", "--appendfsync", "always", "--save", "", "--logfile", "log",
            ]);
        while (await RunAsync("PING") != "PONG")
        {
            if (process.HasExited)
            {
                throw new IOException(await File.ReadAllTextAsync(Path.Combine(folder.FullName, "log")));
            }

            await Task.Delay(20);
        }
    }

    public async Task<string> RunAsync(params string[] command)
    {
        var start = new ProcessStartInfo("redis-cli", ["-h", "127.0.0.1", "-p", $"{Port}", .. command])
        {
            Environment = { ["REDISCLI_AUTH"] = Password },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process client = Process.Start(start)!;
        return (await client.StandardOutput.ReadToEndAsync()).Trim();
    }

    public void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    /// <summary>While it is stopped.</summary>
    public void Erase()
    {
        folder.Delete(recursive: true);
        folder.Create();
    }

    public void Dispose()
    {
        Kill();
        reservation.Dispose();
        folder.Delete(recursive: true);
    }
}
