using System.Net;
using System.Net.Sockets;
using Twin.Cluster.Startup;

namespace Twin.Cluster.Tests;

public sealed class StartTests
{
    [Theory]
    [InlineData("redis://127.0.0.1", "127.0.0.1:6379", 0, false, null, null)]
    [InlineData("rediss://me:a%40b:c@localhost:7000/3", "localhost:7000", 3, true, "me", "a@b:c")]
    [InlineData("redis://:secret@[::1]:1/", "[::1]:1", 0, false, null, "secret")]
    [InlineData("redis://secret@localhost", "localhost:6379", 0, false, null, "secret")]
    public void ReadsRedisUrls(string url, string shown, int database, bool usesTls, string? user, string? password)
    {
        var address = RedisAddress.Parse(url);

        Assert.Equal(
            (shown, database, usesTls, user, password, true),
            ($"{address}", address.Database, address.UsesTls, address.User, address.Password, address.IsLoopback));
    }

    [Theory]
    [InlineData("")]
    [InlineData("127.0.0.1:6379,password=hunter2")]
    [InlineData("http://:hunter2@127.0.0.1")]
    [InlineData("redis://:hunter2/x@127.0.0.1")]
    [InlineData("redis://:hunter2@127.0.0.1:99999")]
    [InlineData("redis://127.0.0.1/?password=hunter2")]
    public void RefusesOtherUrlsWithoutRepeatingThem(string url)
    {
        string message = Assert.ThrowsAny<Exception>(() => RedisAddress.Parse(url)).Message;

        Assert.StartsWith("--cluster: must be redis://", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public async Task SaysWhatIsWrongWithFlagsAndRedis()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        (string url, int port) = (cluster.Redis.Url, cluster.Redis.Port);
        string password = cluster.Folder.Write("password", $"{RedisProcess.Password}\r\n");

        Assert.Contains("--silo-port: needs --cluster", await cluster.RefusalOfAsync());
        Assert.Contains("goes after --cluster", await cluster.RefusalOfAsync(url));
        Assert.Contains("--data: cannot go with", await cluster.RefusalOfAsync("--cluster", url, "--data", "twins"));
        Assert.Contains(
            "--advertise: must be", await cluster.RefusalOfAsync("--cluster", url, "--advertise", "0.0.0.0"));
        Assert.Contains(
            "password", await cluster.RefusalOfAsync("--cluster", $"redis://:hunter2-not@127.0.0.1:{port}"));
        await cluster.Redis.RunAsync("SET", "simtwin:format", "2");
        Assert.Contains(
            "has format '2'",
            await cluster.RefusalOfAsync(
                "--cluster", $"redis://127.0.0.1:{port}", "--redis-password-file", password, "--advertise", "auto"));
        cluster.Redis.Kill();
        Assert.Contains($"cannot reach Redis at 127.0.0.1:{port}", await cluster.RefusalOfAsync("--cluster", url));
    }

    [Fact]
    public async Task ANodeHoldsItsPortBeforeItListens()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        var silo = new IPEndPoint(IPAddress.Loopback, RedisProcess.FindFreePort());
        using ClusterNode node =
            await ClusterNode.ConnectAsync(new(RedisAddress.Parse(cluster.Redis.Url), silo), default);

        // With no protocol named, .NET does not ask to share the address, and neither does an outgoing connection.
        using var other = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Unspecified);
        SocketException refused = Assert.Throws<SocketException>(() => other.Bind(silo));
        Assert.Equal(SocketError.AddressAlreadyInUse, refused.SocketErrorCode);
    }

    [Fact]
    public async Task APlainServerLoadsNeitherOrleansNorRedis()
    {
        using ServeProcess server = await ServeProcess.StartAsync(null, "--paused");
        await server.Api.StepAsync(new());

        string loaded = await File.ReadAllTextAsync($"/proc/{server.ProcessId}/maps");

        Assert.Contains("/Twin.Server.dll", loaded);
        Assert.DoesNotMatch(@"/(Orleans[^/]*|[^/]*Redis[^/]*)\.dll", loaded);
    }
}
