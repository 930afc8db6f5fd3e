using Grpc.Core;
using Grpc.Net.Client;
using Twin.Hosting;
using Twin.Hosting.Feeds;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class TwinLifeTests
{
    [Fact]
    public async Task TwinsAreCreatedListedOldestFirstAndDeleted()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", server.GetAsync());

        TwinInfo created = await server.CreateAsync("zebra", Given.Lockstep);
        TwinInfo unnamed = (await server.Api.CreateTwinAsync(new() { Clock = Given.Paused })).Twin;

        Assert.Equal(
            (1u, 0u, 2u, TwinStatus.Running), (created.Epoch, created.NextBlock, created.UserCount, created.Status));
        Assert.Equal(28, created.Scenario.Radio.CarrierGhz);
        Assert.Equal(new ClockState { Mode = ClockMode.RealTime, Paused = true, Speed = 1 }, unnamed.Clock);
        Assert.Equal(created, await server.GetAsync());
        var listed = (await server.Api.ListTwinsAsync(new())).Twins;
        Assert.Equal(["zebra", unnamed.Id], listed.Select(twin => twin.Id));
        Assert.Equal(created.Scenario.Metasurface, listed[0].Scenario.Metasurface);
        Assert.Null(listed[0].Scenario.Optimizer);

        using Following stream = await server.SubscribeAsync();
        await Refused.WithAsync(StatusCode.InvalidArgument, "twin_id", server.Api.DeleteTwinAsync(new()));
        await server.Api.DeleteTwinAsync(new() { TwinId = "zebra" });
        await stream.ToEndAsync(EndReason.Deleted);
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", server.GetAsync("zebra"));
        Assert.Equal(unnamed.Id, (await server.GetAsync()).Id);
    }

    [Fact]
    public async Task BadCreationsAreRefusedByFieldAndLeaveNothing()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { Twins = 2, WorkPerBlock = 1e5 });
        await server.CreateAsync("taken", Given.Lockstep);
        static CreateTwinRequest Of(Scenario scenario) => new() { Scenario = scenario };
        (StatusCode, string, CreateTwinRequest)[] cases =
        [
            (StatusCode.AlreadyExists, "twin_id", new() { TwinId = "taken" }),
            (StatusCode.InvalidArgument, "twin_id", new() { TwinId = "../up" }),
            (StatusCode.InvalidArgument, "twin_id", new() { TwinId = new string('a', 65) }),
            (StatusCode.NotFound, "fork_of", new() { ForkOf = "nobody" }),
            (StatusCode.InvalidArgument, "clock.speed", new() { Clock = new() { Speed = double.NaN } }),
            (StatusCode.InvalidArgument, "clock.mode", new() { Clock = new() { Mode = (ClockMode)9 } }),
            (StatusCode.InvalidArgument, "scenario.radio.power_dbm", Of(new() { Radio = new() { PowerDbm = 1e9 } })),
            (StatusCode.InvalidArgument, "scenario.channel.file", Of(new() { Channel = new() { File = "h.npy" } })),
            (StatusCode.InvalidArgument, "scenario.trace.file", Of(new() { Trace = new() { File = "t.csv" } })),
            (StatusCode.ResourceExhausted, "scenario", new() { Clock = Given.Lockstep }),
        ];
        foreach ((StatusCode code, string field, CreateTwinRequest request) in cases)
        {
            await Refused.WithAsync(code, field, server.Api.CreateTwinAsync(request));
        }

        await server.CreateAsync("second", Given.Lockstep);
        await Refused.WithAsync(StatusCode.ResourceExhausted, "twin_id", server.CreateAsync("third", Given.Lockstep));
    }

    [Fact]
    public async Task ARefusalListsItsFieldsInItsDetails()
    {
        await using var server = await ServerUnderTest.StartAsync();
        var scenario = new Scenario { Radio = new() { Antennas = 0 }, Metasurface = new() { Layers = 0 } };

        RpcException refusal = await Refused.WithAsync(
            StatusCode.InvalidArgument, "scenario.", server.CreateAsync("t", Given.Lockstep, scenario));

        Google.Rpc.Status status = refusal.GetRpcStatus()!;
        var violations = status.GetDetail<Google.Rpc.BadRequest>().FieldViolations;
        Assert.Equal((3, refusal.Status.Detail), (status.Code, status.Message));
        Assert.Equal(
            ["scenario.metasurface.layers", "scenario.radio.antennas"], violations.Select(v => v.Field).Order());
        Assert.Equal(status.Message.Split('\n'), violations.Select(v => $"{v.Field}: {v.Description}"));
    }

    [Fact]
    public async Task ManyErrorsStillFitAHeader()
    {
        await using var server = await ServerUnderTest.StartAsync();
        var scenario =
            new Scenario { Users = { Given.Blocks(0, 500).Select(n => new User { Id = $"ü{n}", Weight = -1 }) } };
        RpcException refusal = await Refused.WithAsync(
            StatusCode.InvalidArgument, "scenario.users[0].weight", server.CreateAsync("t", Given.Lockstep, scenario));
        Assert.InRange(refusal.Status.Detail.Length, 100, 2100);
    }

    [Fact]
    public async Task ADescriptionFitsAStockClientHoweverLargeTheScenario()
    {
        await using var server = await ServerUnderTest.StartAsync();
        using var channel = GrpcChannel.ForAddress(
            server.Server.GrpcAddress, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var stock = new TwinService.TwinServiceClient(channel);
        string id = new('u', 40);
        Scenario scenario = Given.Scenario();
        scenario.Users.Add(new User { Id = id, Position = new() { XM = 5 } });
        scenario.Events.Add(new Event { AtS = 0.01, Command = Given.Weight(id, 2) });
        TwinInfo small = await server.CreateAsync("small", Given.Lockstep, scenario);
        scenario.Events.Add(Enumerable.Repeat(new Event { AtS = 9, Command = Given.Weight(id, 3) }, 99_999));
        scenario.Name = new('n', 5_000_000);

        TwinInfo large =
            (await stock.CreateTwinAsync(new() { TwinId = "large", Scenario = scenario, Clock = Given.Lockstep })).Twin;

        Assert.Equal((1, 0), (small.Scenario.Events.Count, small.OmittedFields.Count));
        Assert.Equal(["name", "events"], large.OmittedFields);
        Assert.Equal(small.Scenario.Users, large.Scenario.Users);
        using Following stream = await Following.StartAsync(stock, new() { TwinId = "large" });
        Assert.Equal(large, stream.First);
        Assert.Equal(2, (await stock.ListTwinsAsync(new())).Twins.Count);
        Assert.Equal(2, (await server.StepAsync(2, "large")).Frames[1].Users.Single(user => user.Id == id).Weight);
    }

    [Fact]
    public void AFeedsCopyOfADescriptionHasEveryField()
    {
        var messages = new RandomMessages(seed: 1);
        for (int round = 0; round < 20; round++)
        {
            var twin = (TwinInfo)messages.Of(TwinInfo.Descriptor);
            twin.OldestBlock = twin.NextBlock;
            Assert.Equal(twin, new TwinFeed(twin, new(), TimeProvider.System).Describe());
        }
    }

    [Fact]
    public async Task AForkGoesOnAsItsOriginalDoesWithItsQueuedCommands()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("original", Given.Lockstep);
        await server.Api.ResetAsync(new() { Seed = 7 });
        await server.StepAsync(5);
        await server.Api.ApplyAsync(new() { Commands = { Given.Weight("u1", 9) }, AtBlock = 8 });

        TwinInfo fork =
            (await server.Api.CreateTwinAsync(new() { TwinId = "fork", ForkOf = "", Clock = Given.Lockstep })).Twin;

        Assert.Equal((1u, 5u, 5u), (fork.Epoch, fork.NextBlock, fork.OldestBlock));
        var frames = (await server.StepAsync(6, "fork")).Frames;
        Assert.Equal((await server.StepAsync(6, "original")).Frames.Results(), frames.Results());
        Assert.Equal(9, frames[^1].Users[1].Weight);
    }

    [Fact]
    public async Task ResetUndoesCommandsAndRepeatsTheRunInANewEpoch()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Scenario(blocks: 4));
        StepResponse first = await server.StepAsync(3);
        await server.Api.ApplyAsync(Given.Apply(Given.NewUser("guest")));
        StepResponse last = await server.StepAsync(10);
        Assert.Equal((1, true), (last.Frames.Count, last.Finished));
        Assert.Equal(TwinStatus.Finished, (await server.GetAsync()).Status);
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "", server.Api.ApplyAsync(Given.Apply(Given.Weight("u0", 2))));

        TwinInfo reset = (await server.Api.ResetAsync(new() { RequestId = "again" })).Twin;

        Assert.Equal((2u, 0u, 2u, 2u), (reset.Epoch, reset.NextBlock, reset.Revision, reset.UserCount));
        Assert.Equal(first.Frames.Results(), (await server.StepAsync(3)).Frames.Results());
        Assert.Equal(reset, (await server.Api.ResetAsync(new() { RequestId = "again" })).Twin);
        Assert.Equal(3u, (await server.GetAsync()).NextBlock);
        Assert.Equal(5u, (await server.Api.ResetAsync(new() { Seed = 5 })).Twin.Settings.Seed);
        Assert.NotEqual(first.Frames.Results(), (await server.StepAsync(3)).Frames.Results());
    }

    [Fact]
    public async Task AFaultStopsOneTwinAloneUntilItIsReset()
    {
        await using var server = await ServerUnderTest.StartAsync();
        server.ExpectError("TwinFailed");
        var source =
            new ScriptedSource { Shape = (frame, _) => ArgumentOutOfRangeException.ThrowIfEqual(frame.Block, 3u) };
        await server.AddAsync("doomed", Given.Lockstep, source);
        await server.AddAsync("healthy", Given.Lockstep, new ScriptedSource());
        using Following stream = await server.SubscribeAsync();

        await Refused.WithAsync(StatusCode.Internal, "the twin failed", server.StepAsync(5));

        Assert.Equal(
            Given.Blocks(0, 3), (await stream.ToEndAsync(EndReason.Failed, StatusCode.Internal)).Frames().Blocks());
        Assert.Contains("ArgumentOutOfRange", (await server.GetAsync()).Failure);
        await Refused.WithAsync(StatusCode.FailedPrecondition, "twin_id", server.StepAsync(1));
        Assert.Equal(5, (await server.StepAsync(5, "healthy")).Frames.Count);
        TwinInfo reset = (await server.Api.ResetAsync(new())).Twin;
        Assert.Equal((TwinStatus.Running, ""), (reset.Status, reset.Failure));
        Assert.Equal(2, (await server.StepAsync(2)).Frames.Count);
    }

    [Fact]
    public async Task DeletingATwinInterruptsItsStep()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource { Shape = (_, _) => Thread.Sleep(50) });
        Task step = server.StepAsync(10_000);
        await server.UntilAsync(twin => twin.NextBlock > 0);
        Task queued = server.StepAsync(1, "t");

        await server.Api.DeleteTwinAsync(new() { TwinId = "t" });

        await Refused.WithAsync(StatusCode.NotFound, "twin_id", step);
        await Refused.WithAsync(StatusCode.NotFound, "twin_id", queued);
    }

    [Fact]
    public async Task AReplaySeeksPausesAtItsEndAndTakesNoCommands()
    {
        await using var server = await ServerUnderTest.StartAsync();
        var source = new ScriptedSource { BlockCount = 10, Replay = new() { EndS = 0.009 } };
        await server.AddAsync("replay", Given.Unpaced, source, waits: true);
        using Following stream = await server.SubscribeAsync();
        Assert.Equal(Given.Blocks(0, 10), (await stream.FramesAsync(10)).Blocks());
        await server.UntilAsync(twin => twin.Status == TwinStatus.Paused);

        Assert.Equal(0u, (await server.Api.SeekAsync(new() { TimeS = -5 })).Twin.NextBlock);
        await server.Api.SeekAsync(new() { TimeS = 0.007 });
        await server.Api.SetClockAsync(new() { Clock = new() { Paused = false } });

        Discontinuity moved =
            (await stream.FirstAsync(message => message.Discontinuity?.Next.Epoch == 3)).Discontinuity;
        Assert.Equal((DiscontinuityReason.Seek, 7u), (moved.Reason, moved.Next.Block));
        Assert.Equal(Given.Blocks(7, 3), (await stream.FramesAsync(3)).Blocks());
        await Refused.WithAsync(
            StatusCode.InvalidArgument, "time_s", server.Api.SeekAsync(new() { TimeS = double.NaN }));
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "twin_id", server.Api.ApplyAsync(Given.Apply(Given.Weight("u0", 1))));
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "", server.Api.CreateTwinAsync(new() { ForkOf = "replay" }));
        await server.CreateAsync("live", Given.Lockstep);
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "twin_id", server.Api.SeekAsync(new() { TwinId = "live" }));
    }

    [Theory]
    [InlineData("traces/city.fcd.xml", "city.fcd")]
    [InlineData("_my café (2).yaml", "my-caf---2-")]
    [InlineData("東京.yaml", "twin")]
    public void AFileNameBecomesALegalId(string path, string id) => Assert.Equal(id, TwinIds.FromFileName(path));
}
