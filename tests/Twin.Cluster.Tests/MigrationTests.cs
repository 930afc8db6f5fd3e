using Grpc.Core;
using Twin.Protocol;

namespace Twin.Cluster.Tests;

public sealed class MigrationTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task TwinsOutliveEveryNodeThatIsStoppedCleanly()
    {
        using TestCluster cluster = await TestCluster.StartAsync();
        cluster.Folder.Write("cell.yaml", "{metasurface: {layers: 2, atoms_x: 3, atoms_y: 3}, clock: {block_ms: 100}}");

        // A twin from the command line runs even with no capacity, and moves once a node has some.
        ServeProcess first = await cluster.AddNodeAsync(0, "cell.yaml");
        ServeProcess second = await cluster.AddNodeAsync(4, "cell.yaml", "--paused");
        await second.UntilRunsAsync("cell");
        await first.Api.CreateTwinAsync(
            new() { TwinId = "stepped", Scenario = Given.Network(), Clock = Given.Lockstep });
        await first.Api.CreateAsync("damaged", Given.Lockstep);
        await first.Api.StepAsync(new() { TwinId = "stepped", Blocks = 7 });
        using Following following = await Following.StartAsync(second.Api, new() { TwinId = "cell" });
        Assert.Equal((2ul, TwinStatus.Running), (following.First.Epoch, following.First.Status));

        string log = await second.TerminateAsync();

        Assert.Contains("Twin stepped was migrated", log);
        Assert.True(await first.RunsAsync("cell") && await first.RunsAsync("stepped"));
        Cursor next = (await following.ToEndAsync(EndReason.Unavailable, StatusCode.Unavailable))[^1].End.Next;
        using Following resumed = await Following.StartAsync(first.Api, new() { TwinId = "cell", Start = next });
        Discontinuity jump = (await resumed.FirstAsync(message => message.Discontinuity is not null)).Discontinuity;
        Assert.Equal((DiscontinuityReason.Restored, 3ul), (jump.Reason, jump.Next.Epoch));

        // No block runs twice. On a busy machine the stream may end before the last one is sent.
        Assert.InRange(jump.Next.Block, next.Block, ulong.MaxValue);
        Assert.Equal(7ul, (await first.Api.GetAsync("stepped")).NextBlock);

        await first.Api.StepAsync(new() { TwinId = "stepped" });
        await first.TerminateAsync();
        await cluster.Redis.RunAsync("HSET", "simtwin:twin:damaged", "checkpoint", "nonsense");
        ServeProcess third = await cluster.AddNodeAsync(4);

        await third.UntilRunsAsync("stepped");
        Assert.Equal(8ul, (await third.Api.GetAsync("stepped")).NextBlock);

        // Its queues, measurements and timers came with it, so it goes on as a run that never moved.
        Frame[] moved = [.. (await third.Api.StepAsync(new() { TwinId = "stepped", Blocks = 40 })).Frames];
        await third.Api.ResetAsync(new() { TwinId = "stepped" });
        StepResponse unmoved = await third.Api.StepAsync(new() { TwinId = "stepped", Blocks = 48 });
        Assert.Equal(unmoved.Frames.Skip(8).Results(), moved.Results());
        Assert.NotEmpty(moved.SelectMany(frame => frame.Handovers));
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "twin_id: twin 'damaged' cannot", third.Api.GetAsync("damaged"));
        await third.Api.DeleteTwinAsync(new() { TwinId = "damaged" });
        Assert.Equal("cell stepped", string.Join(' ', await third.Api.ListAsync()));
    }
}
