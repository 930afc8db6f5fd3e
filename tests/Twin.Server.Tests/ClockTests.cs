using Grpc.Core;
using Microsoft.Extensions.Time.Testing;
using Twin.Hosting;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class ClockTests
{
    [Fact]
    public async Task NoBlockRunsAfterTheReplyToAPauseExceptByStep()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.Unpaced, new ScriptedSource());
        await Refused.WithAsync(StatusCode.FailedPrecondition, "twin_id", server.StepAsync(1));
        using Following stream = await server.SubscribeAsync(new() { Delivery = Delivery.Latest, MaxRateHz = 10 });

        TwinInfo paused = (await server.Api.SetClockAsync(new() { Clock = Given.Paused })).Twin;

        await stream.FirstAsync(message => message.Twin?.Status == TwinStatus.Paused);
        Assert.Equal(paused.NextBlock, (await server.StepAsync(1)).Frames.Single().Block);
        Assert.Equal(
            ClockMode.Unpaced,
            (await server.Api.SetClockAsync(new() { Clock = new() { Paused = false } })).Twin.Clock.Mode);
        await server.UntilAsync(twin => twin.NextBlock > paused.NextBlock + 10);
    }

    [Fact]
    public async Task AWaitingTwinStartsWithItsFirstSubscriberOrOnRequest()
    {
        await using var server = await ServerUnderTest.StartAsync();
        foreach (string id in new[] { "watched", "resumed" })
        {
            await server.Api.CreateTwinAsync(
                new() { TwinId = id, Scenario = Given.Scenario(blocks: 5), WaitForSubscriber = true });
        }

        await server.Api.SetClockAsync(new() { TwinId = "resumed", Clock = new() { Paused = false } });
        await server.UntilAsync(twin => twin.Status == TwinStatus.Finished, "resumed");
        Assert.Equal(TwinStatus.Waiting, (await server.GetAsync()).Status);
        using Following stream = await server.SubscribeAsync();
        Assert.Equal(Given.Blocks(0, 5), (await stream.ToEndAsync(EndReason.Finished)).Frames().Blocks());
    }

    [Fact]
    public async Task RealTimeKeepsToOneScheduleAndReportsEveryLag()
    {
        var time = new FakeTimeProvider();
        await using var server = await ServerUnderTest.StartAsync(new HostLimits(), time);
        long origin = time.GetTimestamp();
        double Ms(long timestamp) => Math.Round(time.GetElapsedTime(origin, timestamp).TotalMilliseconds, 3);
        List<(double CalledMs, double DeadlineMs)> steps = [];
        var source = new ScriptedSource
        {
            BlockSeconds = 0.02,
            BlockCount = 25,
            Shape = (frame, options) =>
            {
                steps.Add((Ms(time.GetTimestamp()), Ms(options.DeadlineTimestamp!.Value)));
                time.Advance(TimeSpan.FromMilliseconds(frame.Block == 10 ? 95 : 0));
            },
        };
        await server.AddAsync("t", new() { Speed = 2 }, source, waits: true);
        using Following stream = await server.SubscribeAsync();

        // Half a period at a time, and only while no block is due.
        await Eventually.GetAsync(server.GetBetweenBlocksAsync, twin =>
        {
            time.Advance(TimeSpan.FromMilliseconds(twin.NextBlock * 10 > Ms(time.GetTimestamp()) ? 5 : 0));
            return twin.Status == TwinStatus.Finished;
        });

        // Block 10 ends at 195 ms. Those that were due by then run at once, and no deadline moves.
        IEnumerable<int> blocks = Enumerable.Range(0, 25);
        Assert.Equal(blocks.Select(block => (block is > 10 and < 20 ? 195 : 10.0 * block, (10.0 * block) + 9)), steps);
        Assert.Equal(
            blocks.Select(block => block is >= 10 and < 19 ? (true, (185 - (10 * block)) * 1000.0) : (false, 0)),
            (await stream.ToEndAsync(EndReason.Finished)).Frames().Select(one => (one.Late, Math.Round(one.LagUs))));
    }

    [Fact]
    public async Task ARequestDoesNotWaitForASlowBlocksEnd()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.RealTime, new ScriptedSource { BlockSeconds = 3600 });
        await server.UntilAsync(twin => twin.NextBlock == 1);
        Assert.Equal(1u, (await server.Api.SetClockAsync(new() { Clock = Given.Paused })).Twin.NextBlock);
    }

    [Fact]
    public async Task WhatTheMachineCannotSustainIsRefusedAndChangesNothing()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits(), new WorkClock());
        const StatusCode Exhausted = StatusCode.ResourceExhausted;
        await Refused.WithAsync(Exhausted, "clock", server.CreateAsync("t", new() { Speed = 1000 }, new Scenario()));

        await server.CreateAsync("t", new() { Speed = 1000, Paused = true }, new Scenario());
        await Refused.WithAsync(Exhausted, "clock", server.Api.SetClockAsync(new() { Clock = Given.RealTime }));
        await server.Api.SetClockAsync(new() { Clock = new() { Speed = 0.005, Paused = false } });
        await Refused.WithAsync(Exhausted, "clock", server.Api.SetClockAsync(new() { Clock = new() { Speed = 1000 } }));

        TwinInfo twin = await server.GetAsync();
        Assert.Equal((0.005, TwinStatus.Running), (twin.Clock.Speed, twin.Status));
    }

    [Fact]
    public async Task AnOptimizerThatTheMachineCannotSustainIsRefused()
    {
        // A solve with a deadline reads the clock before each sweep, so 5,000 take half a second of it.
        await using var server = await ServerUnderTest.StartAsync(new HostLimits(), new WorkClock());
        await server.CreateAsync("t", Given.RealTime, Given.Scenario(blockMs: 100));
        var costly = new Command { SetOptimizer = new() { Method = Method.Annealed, Sweeps = 5000 } };

        await Refused.WithAsync(
            StatusCode.ResourceExhausted, "commands: this machine", server.Api.ApplyAsync(Given.Apply(costly)));

        Assert.Equal(0u, (await server.GetAsync()).Revision);
        await server.Api.ApplyAsync(Given.Apply(new Command { SetOptimizer = new() { Sweeps = 5 } }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AMethodThatNeedsAnEarlierReleaseIsAdmitted(bool isForLater)
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits(), new WorkClock());
        await server.CreateAsync("t", Given.RealTime, Given.Scenario(blockMs: 1000));
        var impose = new Impose { Configuration = new() { PhaseIndices = { new uint[18] } } };
        await server.Api.ApplyAsync(Given.Apply(new Command { Impose = impose }));

        Command release = new() { Release = new() }, digital = new() { SetOptimizer = new() };
        digital.SetOptimizer.Method = Method.ZeroForcing;
        ApplyRequest[] requests = isForLater
            ? [new(Given.Apply(release)) { AtBlock = 1 << 20 }, new(Given.Apply(digital)) { AtBlock = 1 << 21 }]
            : [Given.Apply(release, digital)];
        foreach (ApplyRequest request in requests)
        {
            await server.Api.ApplyAsync(request);
        }

        Method now = (await server.GetAsync()).Settings.Optimizer.Method;
        Assert.Equal(isForLater ? Method.Relaxed : Method.ZeroForcing, now);
    }

    [Theory]
    [InlineData(1, 0.6, true)]
    [InlineData(1, 1.1, false)]
    [InlineData(4, 1.1, true)]
    [InlineData(4, 4, false)]
    public async Task OnlySeveralBusyCellsMayHaveMoreThanOneCore(int busyCells, double cores, bool fits)
    {
        await using var server =
            await ServerUnderTest.StartAsync(new HostLimits { RealTimeCores = 9 }, new WorkClock());

        // Each busy cell takes 0.1 s of this clock.
        Scenario scenario = Given.Scenario(blockMs: 100 * busyCells / cores);
        scenario.Optimizer = new() { Method = Method.Annealed, Sweeps = 1000 };
        scenario.Cells.AddRange(
            Enumerable.Range(0, 4).Select(i => new CellSettings { Position = new() { XM = 900 * i } }));
        scenario.Users.AddRange(Enumerable.Range(0, 2 * busyCells)
            .Select(i => new User { Id = $"u{i}", Position = new() { XM = 900 * (i / 2), YM = i } }));

        Task<TwinInfo> creation = server.CreateAsync("t", Given.RealTime, scenario);

        if (fits && cores < Environment.ProcessorCount)
        {
            await creation;
            Assert.Equal(cores, server.Server.Twins.Context.Budget.UsedCores, 0.1);
        }
        else
        {
            await Refused.WithAsync(StatusCode.ResourceExhausted, "clock: this machine", creation);
        }
    }

    [Fact]
    public async Task AGuaranteedTwinAlwaysRunsAndHoldsItsCoresUntilItIsPaused()
    {
        await using var server =
            await ServerUnderTest.StartAsync(new HostLimits { RealTimeCores = 0.05 }, new WorkClock());
        var scenario = ScenarioResolver.Resolve(Given.Scenario(blockMs: 1));
        var named = new NewTwin("named", () => new LiveSource(new(scenario))) { IsGuaranteed = true };
        await server.Server.Twins.AddAsync(named, default);
        Assert.Single(server.Logged("TwinOverloaded"));
        Scenario cheap = Given.Scenario(blockMs: 1000);

        await Refused.WithAsync(
            StatusCode.ResourceExhausted, "clock", server.CreateAsync("late", Given.RealTime, cheap));
        await server.Api.SetClockAsync(new() { Clock = Given.Paused });
        await server.CreateAsync("late", Given.RealTime, cheap);

        Assert.Equal(
            TwinStatus.Running, (await server.Api.SetClockAsync(new() { Clock = Given.RealTime })).Twin.Status);
    }

    /// <summary>Moves 0.1 ms when a thread reads it, for that thread, so a block costs the same anywhere.</summary>
    private sealed class WorkClock : TimeProvider
    {
        private readonly long origin = System.GetTimestamp();

        [ThreadStatic]
        private static long reads;

        public override long GetTimestamp() => origin + (++reads * TimestampFrequency / 10_000);
    }
}
