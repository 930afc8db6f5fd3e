using Grpc.Core;
using Twin.Protocol;

namespace Twin.Cluster.Tests;

[Trait("Category", "Slow")]
public sealed class RedisOutageTests
{
    [Fact]
    public async Task WhileRedisIsAwayTwinsRunOnAndRefuseChanges()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        ServeProcess[] nodes = await cluster.AddEmptyNodesAsync(8, 4);
        (var direct, var forwarded) = (nodes[0].Api, nodes[1].Api);
        await direct.CreateAsync("gone", Given.Lockstep);
        Assert.Equal(await direct.ListAsync(), await forwarded.ListAsync());

        // Redis goes before the nodes would have read its list again by themselves.
        await direct.CreateAsync("cell", Given.RealTime);
        await direct.DeleteTwinAsync(new() { TwinId = "gone" });
        cluster.Redis.Kill();

        await Refused.WithAsync(StatusCode.Unavailable, "", direct.ApplyAsync(Ask.AddUser("cell", "refused")));
        await Refused.WithAsync(StatusCode.Unavailable, "", forwarded.ApplyAsync(Ask.AddUser("cell", "refused")));
        await Refused.WithAsync(StatusCode.Unavailable, "", forwarded.ResetAsync(new()));
        await Refused.WithAsync(StatusCode.Unavailable, "", forwarded.DeleteTwinAsync(new() { TwinId = "cell" }));
        await Refused.WithAsync(StatusCode.Unavailable, "", forwarded.CreateAsync("new", Given.Lockstep));
        Assert.Equal("cell", Assert.Single(await forwarded.ListAsync()));
        Assert.Equal(("cell", "cell"), ((await direct.GetAsync("")).Id, (await forwarded.GetAsync("")).Id));

        // For longer than a lease, and through a node that has not called this twin before the outage.
        using Following following = await Following.StartAsync(forwarded, new());
        List<Frame> frames = await following.FramesAsync(80);
        Assert.Equal(Given.Blocks((int)frames[0].Block, 80), frames.Blocks());
        Assert.All(frames, frame => Assert.Equal((1ul, 0ul), (frame.Epoch, frame.Revision)));

        await cluster.Redis.StartAsync();
        Assert.Equal(
            1ul, (await Ask.OnceAvailableAsync(() => forwarded.ApplyAsync(Ask.AddUser("cell", "first")))).Revision);
        await Eventually.HoldsAsync(() => nodes[0].LogSoFar.Contains("Redis is back"));

        // This write times out, and Redis makes it when it wakes. It must not come back with the next restore.
        ServeProcess.Signal(cluster.Redis.Process, "STOP");
        await Refused.WithAsync(StatusCode.Unavailable, "", direct.ApplyAsync(Ask.AddUser("cell", "timed-out")));
        ServeProcess.Signal(cluster.Redis.Process, "CONT");
        await Ask.OnceAvailableAsync(() => direct.ApplyAsync(Ask.AddUser("cell", "second")));
        await Ask.OnceAvailableAsync(() => forwarded.CreateTwinAsync(new() { TwinId = "new", Clock = Given.Lockstep }));
        await following.FirstAsync(message => message.Frame is { Epoch: 1, Revision: 2 });

        string log = await nodes[0].TerminateAsync();
        TwinInfo moved = (await Ask.OnceAvailableAsync(() => forwarded.GetTwinAsync(new() { TwinId = "cell" }))).Twin;
        Assert.Equal((2ul, 2ul, 4u), (moved.Epoch, moved.Revision, moved.UserCount));
        Assert.Matches("(?s)Redis is away.*Redis is back", log);
        Assert.DoesNotContain("hunter2", log + await nodes[1].TerminateAsync());
    }
}
