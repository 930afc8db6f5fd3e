using Grpc.Core;
using Twin.Hosting;
using Twin.Hosting.Storage;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class StorageTests
{
    private static readonly HostLimits NoPeriodicCheckpoints = new() { CheckpointInterval = TimeSpan.FromHours(1) };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ACrashAfterAnyAcknowledgedChangeLosesNothing(int seed)
    {
        var random = new Random(seed);
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        await server.CreateAsync("t", Given.Lockstep);
        for (int change = 0; change < 12; change++)
        {
            ulong later = (await server.GetAsync()).NextBlock + 4;
            Command command = random.Next(2) == 0 ? Given.NewUser($"g{change}") : Given.Weight("u0", change);
            await (random.Next(7) switch
            {
                0 => server.Api.ResetAsync(new() { Seed = (ulong)change }).ResponseAsync,
                1 => server.Api.SetClockAsync(new() { Clock = new() { Speed = change + 1 } }).ResponseAsync,
                2 => server.Api.ApplyAsync(new() { Commands = { command }, AtBlock = later }).ResponseAsync,
                3 => server.Api.ApplyAsync(Given.Apply(command)).ResponseAsync,
                _ => (Task)server.Api.StepAsync(new() { Commands = { command }, Blocks = 2 }).ResponseAsync,
            });
        }

        await using var restarted = await StartAsync(store.AfterCrash());

        TwinInfo before = await server.GetAsync();
        Assert.Equal(
            new(before) { Epoch = before.Epoch + 1, OldestBlock = before.NextBlock }, await restarted.GetAsync());
        Assert.Equal((await server.StepAsync(8)).Frames.Results(), (await restarted.StepAsync(8)).Frames.Results());
    }

    [Fact]
    public async Task AStepWhoseReplyWasLostInACrashCanBeRetried()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        await server.CreateAsync("t", Given.Lockstep);
        var step = new StepRequest { Blocks = 3, RequestId = "s", IncludeNextCsi = true };
        StepResponse first = await server.Api.StepAsync(step);

        await using var restarted = await StartAsync(store.AfterCrash());

        StepResponse again = await restarted.Api.StepAsync(step);
        Assert.True(again.Duplicate);
        Assert.Equal(first.Frames.Results(), again.Frames.Results());
        Assert.Equal(first.NextCsi, again.NextCsi);
    }

    [Fact]
    public async Task TheLastStepCanBeRetriedAfterACleanStop()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        await server.CreateAsync("t", Given.Lockstep);
        var step = new StepRequest { Blocks = 3, RequestId = "s" };
        StepResponse first = await server.Api.StepAsync(step);
        await server.StopAsync();

        await using var restarted = await StartAsync(store);

        Assert.Equal(new(first) { Duplicate = true }, await restarted.Api.StepAsync(step));
    }

    [Fact]
    public async Task ACleanStopWaitsLongerForTheDiskThanForABlock()
    {
        var store = new MemoryStore();
        var options =
            new ServerOptions { Store = store, Limits = NoPeriodicCheckpoints, StopTimeout = TimeSpan.FromSeconds(1) };
        await using var server = await ServerUnderTest.StartAsync(options);
        await server.CreateAsync("t", Given.Lockstep);
        await server.StepAsync(7);

        store.WriteTime = 1.2 * options.StopTimeout;
        await server.Server.Twins.StopAsync(options.StopTimeout);

        Assert.Equal(7u, (await store.LoadAsync("t")).ToSimulation().NextBlock);
    }

    [Fact]
    public async Task ATwinRunsOnWhileAChangeIsStoredAndARestartGivesTheSameReply()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        await server.CreateAsync("t", Given.RealTime);
        store.BeforeChange = async () =>
        {
            ulong block = (await server.GetAsync()).NextBlock;
            await server.UntilAsync(twin => twin.NextBlock > block + 2);
        };
        var request = new ApplyRequest { Commands = { Given.NewUser("guest") }, RequestId = "a" };
        ApplyResponse reply = await server.Api.ApplyAsync(request);

        await using var restarted = await StartAsync(store.AfterCrash());

        Assert.Equal(new(reply) { Duplicate = true }, await restarted.Api.ApplyAsync(request));
        Assert.Equal(3u, (await restarted.GetAsync()).UserCount);
    }

    [Fact]
    public async Task AChangeThatGoesStaleWhileItIsStoredIsTakenBack()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        await server.Api.CreateTwinAsync(new() { Scenario = Given.Scenario(), WaitForSubscriber = true });
        store.BeforeChange = async () =>
        {
            using Following stream = await server.SubscribeAsync();
            await stream.FramesAsync(3);
        };

        await Refused.WithAsync(
            StatusCode.OutOfRange, "at_block", server.Api.ApplyAsync(
                new() { Commands = { Given.NewUser("guest") }, AtBlock = 1 }));

        await using var restarted = await StartAsync(store.AfterCrash());
        TwinInfo twin = await restarted.UntilAsync(twin => twin.NextBlock > 2);
        Assert.Equal((0u, 2u), (twin.Revision, twin.UserCount));
    }

    [Fact]
    public async Task WhileTheStoreIsAwayTwinsRunAndChangesAreRefused()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store);
        server.ExpectError("StorageFailed");
        await server.CreateAsync("t", Given.RealTime);
        store.IsBroken = true;

        await Refused.WithAsync(StatusCode.Unavailable, "", server.Api.ApplyAsync(Given.Apply(Given.NewUser("guest"))));
        await Refused.WithAsync(StatusCode.Unavailable, "", server.Api.SetClockAsync(new() { Clock = Given.Paused }));
        await Refused.WithAsync(StatusCode.Unavailable, "", server.Api.ResetAsync(new()));
        await Refused.WithAsync(StatusCode.Unavailable, "", server.Api.DeleteTwinAsync(new() { TwinId = "t" }));
        Assert.Single(server.Logged("StorageFailed"));
        await Refused.WithAsync(StatusCode.Unavailable, "", server.CreateAsync("other", Given.Lockstep));

        TwinInfo twin = (await server.Api.ListTwinsAsync(new())).Twins.Single();
        Assert.Equal((1u, 0u, 2u), (twin.Epoch, twin.Revision, twin.UserCount));
        await server.UntilAsync(later => later.NextBlock > twin.NextBlock);
        store.IsBroken = false;
        await server.Api.ApplyAsync(Given.Apply(Given.NewUser("guest")));
        Assert.Single(server.Logged("StorageRecovered"));
    }

    [Fact]
    public async Task ATwinThatOnlyRunsIsCheckpointedNowAndThen()
    {
        var store = new MemoryStore();
        await using var server = await StartAsync(store, new() { CheckpointInterval = TimeSpan.FromMilliseconds(20) });
        await server.CreateAsync("t", Given.Lockstep);
        await server.StepAsync(7);
        await Eventually.GetAsync(() => store.LoadAsync("t"), stored => stored.ToSimulation().NextBlock == 7);
    }

    [Fact]
    public async Task ATwinMigratesWithoutABlockLostOrRepeated()
    {
        var store = new MemoryStore();
        await using var here = await StartAsync(store);
        await using var there = await StartAsync(store);
        await here.CreateAsync("t", Given.Lockstep);
        using Following stream = await here.SubscribeAsync();
        await here.StepAsync(4);
        await stream.FramesAsync(4);

        await here.Server.Twins.ReleaseAsync("t");
        await there.Server.Twins.RestoreAsync(await store.LoadAsync("t"), null, default);

        Cursor next = (await stream.ToEndAsync(EndReason.Unavailable, StatusCode.Unavailable))[^1].End.Next;
        using Following resumed = await there.SubscribeAsync(new() { Start = next });
        Discontinuity jump = (await resumed.FirstAsync(message => message.Discontinuity is not null)).Discontinuity;
        Assert.Equal((DiscontinuityReason.Restored, new Cursor { Epoch = 2, Block = 4 }), (jump.Reason, jump.Next));
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", here.GetAsync("t"));
    }

    [Fact]
    public async Task ADamagedOrNewerTwinIsReportedAndKeptWhileTheOthersComeBackInOrder()
    {
        using var folder = new TempFolder();
        using var store = new FolderStore(folder.Path);
        await using (var first = await StartAsync(store))
        {
            foreach (string id in new[] { "z", "flipped", "cut", "newer", "deleted", "a" })
            {
                await first.CreateAsync(id, Given.Lockstep);
            }

            await first.Api.DeleteTwinAsync(new() { TwinId = "deleted" });
        }

        byte[] damaged = File.ReadAllBytes(folder.PathOf("flipped.twin/checkpoint"));
        damaged[^3] ^= 1;
        File.WriteAllBytes(folder.PathOf("flipped.twin/checkpoint"), damaged);
        folder.Write("cut.twin/definition", "");
        await store.SaveAsync("newer", new Checkpoint { Version = StoredTwin.Version + 1 });

        await using var server = await StartAsync(store);

        server.ExpectError("StoredTwinUnreadable");
        Assert.Equal(3, server.Logged("StoredTwinUnreadable").Count());
        Assert.Equal(["z", "a"], (await server.Api.ListTwinsAsync(new())).Twins.Select(twin => twin.Id));
        await Refused.WithAsync(StatusCode.AlreadyExists, "twin_id", server.CreateAsync("flipped", Given.Lockstep));
        Assert.Equal(damaged, File.ReadAllBytes(folder.PathOf("flipped.twin/checkpoint")));
    }

    /// <summary>
    /// The fixture was left by a killed server. Every later release must restore it, so it is never remade.
    /// </summary>
    [Fact]
    public async Task AVersion1DataFolderIsRestored()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder.PathOf("cell.twin"));
        string fixture = Path.Combine(AppContext.BaseDirectory, "Fixtures", "data-v1", "cell.twin");
        foreach (string file in Directory.GetFiles(fixture))
        {
            File.Copy(file, folder.PathOf($"cell.twin/{Path.GetFileName(file)}"));
        }

        using var store = new FolderStore(folder.Path);
        await using var server = await StartAsync(store);

        TwinInfo twin = await server.GetAsync("cell");
        Assert.Equal((2u, 5u, 3u, 17.0), (twin.Epoch, twin.NextBlock, twin.Revision, twin.Settings.PowerDbm));
        var join = new ApplyRequest { Commands = { Given.NewUser("guest") }, RequestId = "join" };
        Assert.True((await server.Api.ApplyAsync(join)).Duplicate);
        Assert.Equal([1, 4], (await server.StepAsync(2)).Frames.Select(frame => frame.Users[2].Weight));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("optimizer: {method: annealed}", true)]
    [InlineData("optimizer: {method: gradient}", false)]
    [InlineData("scheduler: {max_correlation: 0.5}", false)]
    [InlineData("seed: 2", false)]
    public void AFileIsStillThatOfTheTwinThatTheFirstReleaseMadeOfIt(string edit, bool isSame)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "data-v1", "cell.twin", "definition");
        ResolvedScenario named = ScenarioResolver.Resolve(MessageReader.Parse<Scenario>(
            "radio: {antennas: 2}\nmetasurface: {layers: 2, atoms_x: 3, atoms_y: 3}\n" + edit, "test"));
        Assert.Equal(isSame, StoredTwin.IsOf(SealedFile.Read(path, TwinDefinition.Parser), named));

        var annealed = new TwinDefinition { Scenario = named.Scenario.Clone() };
        annealed.Scenario.Optimizer.Method = Method.Annealed;
        Assert.Equal(edit.Contains("annealed"), StoredTwin.IsOf(annealed, named));
    }

    private static async Task<ServerUnderTest> StartAsync(ITwinStore store, HostLimits? limits = null)
    {
        var server = await ServerUnderTest.StartAsync(
            new ServerOptions { Store = store, Limits = limits ?? NoPeriodicCheckpoints });
        await Restart.RestoreAllAsync(server.Server.Twins, _ => null, default);
        return server;
    }
}
