using System.Diagnostics;
using Grpc.Net.Client;
using Twin.Protocol;

namespace Twin.Cli.Tests;

/// <summary>A running <c>twin serve</c> on free loopback ports.</summary>
internal sealed class ServeProcess : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly Process process;
    private readonly Task<string> errors;
    private GrpcChannel? channel;

    private ServeProcess(Process process) => (this.process, errors) = (process, process.StandardError.ReadToEndAsync());

    public string GrpcAddress { get; private set; } = "";

    public string HttpAddress { get; private set; } = "";

    public TwinService.TwinServiceClient Api =>
        new(channel ??= GrpcChannel.ForAddress(
            GrpcAddress, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }));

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
        using (Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]))
        {
            await process.WaitForExitAsync().WaitAsync(Patience);
        }

        Assert.DoesNotContain("   at ", await errors);
        Assert.Equal(0, process.ExitCode);
        return await errors;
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

    private async Task<string> ReadAddressAsync(string label)
    {
        string line = await process.StandardOutput.ReadLineAsync().WaitAsync(Patience) ?? $"it ended: {await errors}";
        Assert.True(line.StartsWith(label, StringComparison.Ordinal), line);
        return line[label.Length..];
    }
}
