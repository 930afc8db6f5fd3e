using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Grpc.Core;
using Grpc.Net.Client;
using Twin.Protocol;

namespace Twin.Cli.Tests;

public sealed class ServeTests
{
    [Fact]
    public async Task ABareServerRunsTheWalkersAndEndsItsStreamsOnSigterm()
    {
        using var server = await ServeProcess.StartAsync(null, "--wait", "--speed", "0.02", "--log-format", "json");
        using var call = server.Api.Subscribe(new());
        Assert.True(await call.ResponseStream.MoveNext());
        Assert.Equal(
            ("default", 4u), (call.ResponseStream.Current.Twin.Id, call.ResponseStream.Current.Twin.UserCount));
        Frame first = (await call.ResponseStream.ReadAllAsync().FirstAsync(message => message.Frame is not null)).Frame;
        Assert.Equal((0u, 343), (first.Block, first.Configuration.PhaseIndices.Count));

        string log = await server.TerminateAsync();

        // The status alone: on a busy machine the server's time to stop may run out before its last message is sent.
        RpcException ended =
            await Assert.ThrowsAsync<RpcException>(async () => await call.ResponseStream.ReadAllAsync().CountAsync());
        Assert.Equal(StatusCode.Unavailable, ended.StatusCode);
        Assert.StartsWith("http://127.0.0.1:", server.GrpcAddress);
        using var entry = JsonDocument.Parse(log.Split('\n')[0]);
        Assert.Equal("default", entry.RootElement.GetProperty("State").GetProperty("TwinId").GetString());
    }

    [Fact]
    public async Task TheDowntownExampleIsServedWithNoWarning()
    {
        using var server = await ServeProcess.StartAsync(null, "--example", "downtown", "--paused");
        TwinInfo twin = (await server.Api.GetTwinAsync(new())).Twin;
        Assert.Equal(("downtown", 4), (twin.Id, twin.Settings.Cells.Count));
        Assert.DoesNotContain(twin.Warnings, remark => remark.Severity == Severity.Warning);
    }

    [Fact]
    public async Task FilesBecomeTwinsInTheirOrderBehindTlsAndTokens()
    {
        using var folder = new TempFolder();
        using var key = RSA.Create(2048);
        using X509Certificate2 certificate =
            new CertificateRequest("CN=twin", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(folder.PathOf("token"), "s3cret\r\n", Encoding.Unicode);
        using var server = await ServeProcess.StartAsync(
            folder.Path,
            folder.Write("west cell.yaml", "seed: 3"),
            folder.Write("east.json", "{}"),
            "--clock=lockstep",
            "--reader-token-file=token",
            $"--tls-cert={folder.Write("cert.pem", certificate.ExportCertificatePem())}",
            $"--tls-key={folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem())}");
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, offered, _, _) => certificate.Equals(offered);
        using var channel = GrpcChannel.ForAddress(server.GrpcAddress, new() { HttpHandler = handler });
        var api = new TwinService.TwinServiceClient(channel);

        var twins = (await api.ListTwinsAsync(new(), new Metadata { { "authorization", "Bearer s3cret" } })).Twins;

        Assert.Equal(
            [("west-cell", ClockMode.Lockstep), ("east", ClockMode.Lockstep)],
            twins.Select(twin => (twin.Id, twin.Clock.Mode)));
        Assert.Equal(StatusCode.Unauthenticated, Assert.Throws<RpcException>(() => api.ListTwins(new())).StatusCode);
        Assert.StartsWith("https://", server.HttpAddress);
        Assert.DoesNotContain("s3cret", await server.TerminateAsync());
    }

    [Fact]
    public async Task ABusyPortIsAClearErrorThatLeavesNoRecording()
    {
        using var folder = new TempFolder();
        using var occupant = new TcpListener(IPAddress.Loopback, 0);
        occupant.Start();
        string port = $"{((IPEndPoint)occupant.LocalEndpoint).Port}";

        var result = await TwinProcess.RunAsync(
            folder.Path, "serve", "--paused", "--port", "0", "--http-port", port, "--record", "r.db");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains($"error: --http-port: 127.0.0.1:{port} is in use", result.Errors);
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    // The bad port makes sure that nothing listens beyond loopback, even if the check under test were broken.
    [Theory]
    [InlineData(
        "--host 0.0.0.0 --port 70000 --allow-origin *",
        "--allow-unauthenticated",
        "--port: must be",
        "--allow-origin: '*'")]
    [InlineData(
        "--reader-token-file empty --tls-cert token", "--reader-token-file: a token is", "--tls-cert: needs a PEM")]
    [InlineData("--reader-token-file token --controller-token-file token", "make them differ")]
    [InlineData("--empty --record r.db", "--record: a recording holds one twin")]
    [InlineData("--example dwontown", "did you mean 'downtown'?")]
    [InlineData("--speed NaN", "--speed: must be a number from")]
    [InlineData("--speed 0,5", "--speed: must be a number from 0.001 to 1000, not '0,5'")]
    [InlineData("--pasued", "--pasued: no such option")]
    public async Task BadFlagsAreRefusedWithTheirRemedies(string flags, params string[] expected)
    {
        using var folder = new TempFolder();
        folder.Write("empty", "\n");
        folder.Write("token", "same");

        var result = await TwinProcess.RunAsync(folder.Path, ["serve", .. flags.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.All(expected, text => Assert.Contains(text, result.Errors));
    }

    [Fact]
    public async Task ARecordingHoldsEveryServedFrameOfEveryEpoch()
    {
        using var folder = new TempFolder();
        using (var server = await ServeProcess.StartAsync(folder.Path, "--clock", "lockstep", "--record", "r.db"))
        {
            await server.Api.StepAsync(new() { Blocks = 3 });
            await server.Api.ResetAsync(new() { Seed = 9 });
            await server.Api.StepAsync(new() { Blocks = 2 });
            await server.TerminateAsync();
        }

        using var database =
            new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={folder.PathOf("r.db")};Pooling=false");
        database.Open();
        using var query = database.CreateCommand();
        query.CommandText = "SELECT group_concat(epoch || ':' || block, ' ') FROM frames";
        Assert.Equal("1:0 1:1 1:2 2:0 2:1", query.ExecuteScalar());
    }
}
