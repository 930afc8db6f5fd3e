using System.Net;
using System.Text.RegularExpressions;
using Grpc.Core;

namespace Twin.Cluster.Tests;

[Trait("Category", "Slow")]
public sealed class RedisDataLossTests
{
    private const string Reason = "Redis has lost the cluster's data";

    [Fact]
    public async Task NodesWhoseRedisComesBackEmptyAreUnhealthyAndSayWhy()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        ServeProcess[] nodes = await cluster.AddEmptyNodesAsync(8, 4);
        await UntilHealthAsync(nodes, HttpStatusCode.OK, "^Healthy$");

        // Redis goes before the nodes have read its list again.
        await nodes[0].Api.CreateAsync("cell", Given.Lockstep);
        cluster.Redis.Kill();
        await Refused.WithAsync(StatusCode.Unavailable, "", nodes[0].Api.ResetAsync(new() { TwinId = "cell" }));
        cluster.Redis.Erase();
        await cluster.Redis.StartAsync();

        await UntilHealthAsync(nodes, HttpStatusCode.ServiceUnavailable, $"^Unhealthy: {Reason}; restore");
        foreach (ServeProcess node in nodes)
        {
            Assert.Equal("cell", Assert.Single(await node.Api.ListAsync()));
            Assert.Single((await node.Api.StepAsync(new() { TwinId = "cell" })).Frames);
            await Refused.WithAsync(StatusCode.Unavailable, "", node.Api.DeleteTwinAsync(new() { TwinId = "cell" }));
            RpcException refused =
                await Assert.ThrowsAsync<RpcException>(() => node.Api.CreateAsync("new", Given.Lockstep));
            Assert.Contains(Reason, refused.Status.Detail);
        }

        string[] logs = await Task.WhenAll(nodes.Select(node => node.TerminateAsync()));
        Assert.All(logs, log => Assert.Contains(Reason, log));
        ServeProcess restarted = await cluster.AddNodeAsync(8, "--empty");
        await restarted.Api.CreateAsync("cell", Given.Lockstep);
    }

    [Fact]
    public async Task ANodeIsUnhealthyUntilItsDataIsRestored()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        ServeProcess[] nodes = await cluster.AddEmptyNodesAsync(8);
        await nodes[0].Api.CreateAsync("cell", Given.Lockstep);
        string[][] lossesAndRestores =
        [
            ["SWAPDB", "0", "1"], ["SWAPDB", "0", "1"],
            ["RENAME", "simtwin:owners", "kept"], ["RENAME", "kept", "simtwin:owners"],
            ["RENAME", "simtwin:format", "kept"], ["RENAME", "kept", "simtwin:format"],
        ];
        foreach (string[][] commands in lossesAndRestores.Chunk(2))
        {
            await cluster.Redis.RunAsync(commands[0]);
            await UntilHealthAsync(nodes, HttpStatusCode.ServiceUnavailable, Reason);
            await cluster.Redis.RunAsync(commands[1]);
            await UntilHealthAsync(nodes, HttpStatusCode.OK, "^Healthy$");
            await Ask.OnceAvailableAsync(() => nodes[0].Api.ResetAsync(new() { TwinId = "cell" }));
        }

        Assert.Matches("(?s)Redis lacks twin cell.*Redis lacks the cluster's keys", await nodes[0].TerminateAsync());
    }

    private static async Task UntilHealthAsync(ServeProcess[] nodes, HttpStatusCode status, string pattern)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (ServeProcess node in nodes)
        {
            await Eventually.GetAsync(
                async () =>
                {
                    using HttpResponseMessage reply = await http.GetAsync($"{node.HttpAddress}/healthz");
                    return (reply.StatusCode, Text: await reply.Content.ReadAsStringAsync());
                },
                health => health.StatusCode == status && Regex.IsMatch(health.Text, pattern));
        }
    }
}
