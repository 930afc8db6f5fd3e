using System.Net;
using Twin.Cluster.Startup;
using Twin.Hosting;
using Twin.Server;

namespace Twin.Cluster.Tests.Support;

/// <summary>A node in the test's process, for limits that the command line does not offer.</summary>
internal sealed class InProcessNode(ClusterNode node, ServerUnderTest server) : IAsyncDisposable
{
    public ServerUnderTest Server => server;

    public static async Task<InProcessNode> StartAsync(string redisUrl, HostLimits limits)
    {
        var silo = new IPEndPoint(IPAddress.Loopback, RedisProcess.FindFreePort());
        ClusterNode node = await ClusterNode.ConnectAsync(new(RedisAddress.Parse(redisUrl), silo), default);
        var options = new ServerOptions { Limits = limits, AddServices = node.AddServices };
        ServerUnderTest server = await ServerUnderTest.StartAsync(options);
        await node.JoinAsync(server.Server, default);
        return new(node, server);
    }

    public async ValueTask DisposeAsync()
    {
        await node.LeaveAsync();
        await server.DisposeAsync();
        node.Dispose();
    }
}
