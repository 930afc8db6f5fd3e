using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Net.Client;
using Twin.Protocol;

namespace Twin.Cli.Tests;

/// <summary>A running <c>twin serve</c> on free loopback ports.</summary>
internal sealed class ServeProcess : IDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(90);

    private readonly Process process;
    private readonly ConcurrentQueue<string> log = [];
    private readonly Task<string> errors;
    private GrpcChannel? channel;

    private ServeProcess(Process process) => (this.process, errors) = (process, ReadLogAsync(process));

    public string GrpcAddress { get; private set; } = "";

    public string HttpAddress { get; private set; } = "";

    public TwinService.TwinServiceClient Api =>
        new(channel ??= GrpcChannel.ForAddress(
            GrpcAddress, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }));

    public int ProcessId => process.Id;

    public string LogSoFar => string.Concat(log);

    public static void Signal(Process target, string name)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -{name} {target.Id}"]);
        kill.WaitForExit();
    }

    public static async Task<ServeProcess> StartAsync(string? folder, params string[] arguments)
    {
        var server =
            new ServeProcess(TwinProcess.Start(folder, ["serve", "--port", "0", "--http-port", "0", .. arguments]));
        try
        {
            server.GrpcAddress = await server.ReadAddressAsync("gRPC: ");
            server.HttpAddress = await server.ReadAddressAsync("HTTP: ");
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>Sends SIGTERM, and requires a clean exit.</summary>
    /// <returns>Its log.</returns>
    public async Task<string> TerminateAsync()
    {
        Signal("TERM");
        TwinProcess.Finished end = await ExitAsync();
        Assert.True(end.ExitCode == 0, $"exit status {end.ExitCode}: {end.Errors}");
        return end.Errors;
    }

    /// <param name="name">Such as STOP.</param>
    public void Signal(string name) => Signal(process, name);

    /// <summary>For a server that ends by itself.</summary>
    public async Task<TwinProcess.Finished> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Timeout);
        Assert.DoesNotContain("   at ", await errors);
        return new(process.ExitCode, "", await errors);
    }

    /// <summary>Sends SIGKILL.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        channel?.Dispose();
        process.Dispose();
    }

    private async Task<string> ReadLogAsync(Process of)
    {
        while (await of.StandardError.ReadLineAsync() is { } line)
        {
            log.Enqueue($"{line}\n");
        }

        return LogSoFar;
    }

    private async Task<string> ReadAddressAsync(string label)
    {
        string line = await process.StandardOutput.ReadLineAsync().WaitAsync(Timeout) ?? $"it ended: {await errors}";
        Assert.True(line.StartsWith(label, StringComparison.Ordinal), line);
        return line[label.Length..];
    }
}
