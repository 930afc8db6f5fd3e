using MathNet.Numerics.Statistics;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class WindowTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(3, 40)]
    public async Task WindowsAgreeWithStatisticsComputedFromTheFrames(int seed, int blocks)
    {
        await using var server = await ServerUnderTest.StartAsync();
        var random = new Random(seed);
        await server.AddAsync(
            "t", Given.Lockstep, new ScriptedSource { BlockCount = 135, Shape = (frame, _) => Fill(frame, random) });
        await server.StepAsync(3);
        var window = new WindowOptions { Blocks = (uint)blocks, OutageBelowBpsHz = 2 };
        using Following everything = await server.SubscribeAsync(new() { Window = window });
        using Following onlyOne =
            await server.SubscribeAsync(new() { Window = window, OmitFrames = true, UserIds = { "ü3" } });
        using Following latest = await server.SubscribeAsync(new() { Window = window, Delivery = Delivery.Latest });
        await server.StepAsync(200);

        List<SubscribeResponse> messages = await everything.ToEndAsync(EndReason.Finished);

        Frame[][] expected = [.. messages.Frames().SkipWhile(frame => frame.Block % (uint)blocks != 0).Chunk(blocks)];
        Assert.Equal(expected.Length, messages.Windows().Count);
        foreach ((Frame[] frames, WindowStatistics actual) in expected.Zip(messages.Windows()))
        {
            AssertWindow(frames, actual);
            Assert.Same(
                frames[^1], messages.TakeWhile(message => !ReferenceEquals(message.Window, actual)).Frames()[^1]);
        }

        Assert.Equal(messages.Windows(), (await latest.ToEndAsync(EndReason.Finished)).Windows());
        List<SubscribeResponse> narrow = await onlyOne.ToEndAsync(EndReason.Finished);
        Assert.Empty(narrow.Frames());
        Assert.Equal(
            messages.Windows().Select(all => (all.Fairness, all.Users.SingleOrDefault(user => user.Id == "ü3"))),
            narrow.Windows().Select(one => (one.Fairness, one.Users.SingleOrDefault())));
    }

    [Fact]
    public async Task AResetClosesAShortWindowBeforeTheDiscontinuity()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        using Following stream = await server.SubscribeAsync(new() { OmitFrames = true, Window = new() });
        await server.StepAsync(130);
        await server.Api.ResetAsync(new());
        await server.StepAsync(100);

        List<WindowStatistics> before =
            (await stream.ThroughAsync(message => message.Discontinuity is not null)).Windows();
        WindowStatistics after = (await stream.FirstAsync(message => message.Window is not null)).Window;

        Assert.Equal(
            [(1u, 0u, 100u), (1u, 100u, 30u)],
            before.Select(window => (window.Epoch, window.FirstBlock, window.Blocks)));
        Assert.Equal((2u, 0u, 100u, 0.0), (after.Epoch, after.FirstBlock, after.Blocks, after.Fairness));
    }

    private static void Fill(Frame frame, Random random)
    {
        foreach (int user in Enumerable.Range(0, 6).Where(_ => random.Next(5) > 0))
        {
            frame.Users.Add(random.Next(3) == 0 ? new UserFrame { Id = $"ü{user}" } : new UserFrame
            {
                Id = $"ü{user}",
                PowerW = random.NextDouble(),
                RateBpsHz = 5 * random.NextDouble(),
                SinrDb = random.Next(-2, 3),
                PlannedSinrDb = random.Next(-9, 9),
            });
        }

        frame.SumRateBpsHz = frame.Users.Sum(user => user.RateBpsHz);
        (frame.PlannedSumRateBpsHz, frame.ZeroForcingRateBpsHz) = (random.NextDouble(), random.Next(3));
        frame.Solver = new() { SolveTimeUs = random.Next(500), Outcome = (SolveOutcome)random.Next(1, 5) };
    }

    private static void AssertWindow(Frame[] frames, WindowStatistics actual)
    {
        Assert.Equal(
            (frames[0].Block, frames[0].TimeS, (uint)frames.Length), (actual.FirstBlock, actual.TimeS, actual.Blocks));
        AssertDistribution(frames.Select(frame => frame.SumRateBpsHz), actual.SumRateBpsHz);
        AssertDistribution(frames.Select(frame => frame.Solver.SolveTimeUs), actual.SolveTimeUs);
        Assert.Equal(frames.Average(frame => frame.PlannedSumRateBpsHz), actual.MeanPlannedSumRateBpsHz, 1e-9);
        Assert.Equal(frames.Average(frame => frame.ZeroForcingRateBpsHz), actual.MeanZeroForcingRateBpsHz, 1e-9);
        Assert.Equal(frames.Count(frame => frame.Solver.Outcome == SolveOutcome.CutShort), (int)actual.CutShortBlocks);
        Assert.Equal(frames.Count(frame => frame.Solver.Outcome == SolveOutcome.Held), (int)actual.HeldBlocks);

        var users = frames.SelectMany(frame => frame.Users).GroupBy(user => user.Id).ToList();
        double[] means = [.. users.Select(user => user.Average(block => block.RateBpsHz))];
        Assert.Equal(means.Sum() > 0 ? Math.Pow(means.Mean() / means.RootMeanSquare(), 2) : 0, actual.Fairness, 1e-9);
        Assert.Equal(users.Select(user => user.Key), actual.Users.Select(user => user.Id));
        foreach ((IEnumerable<UserFrame> blocks, UserStatistics user) in users.Zip(actual.Users))
        {
            UserFrame[] powered = [.. blocks.Where(block => block.HasSinrDb)];
            Assert.Equal(
                (blocks.Count(), powered.Length, powered.Length > 0),
                ((int)user.Blocks, (int)user.PoweredBlocks, user.HasMeanSinrDb));
            AssertDistribution(blocks.Select(block => block.RateBpsHz), user.RateBpsHz);
            Assert.Equal(blocks.Average(block => block.RateBpsHz < 2 ? 1 : 0), user.Outage, 1e-9);
            Assert.Equal(blocks.Average(block => block.PowerW), user.MeanPowerW, 1e-9);
            Assert.Equal(powered.Average(block => (double?)block.SinrDb) ?? 0, user.MeanSinrDb, 1e-9);
            Assert.Equal(powered.Average(block => (double?)block.PlannedSinrDb) ?? 0, user.MeanPlannedSinrDb, 1e-9);
        }
    }

    private static void AssertDistribution(IEnumerable<double> values, Distribution actual)
    {
        Assert.Equal(values.Mean(), actual.Mean, 1e-9);
        (double, double)[] quantiles =
            [(0, actual.Min), (0.05, actual.P5), (0.5, actual.P50), (0.95, actual.P95), (1, actual.Max)];
        foreach ((double share, double value) in quantiles)
        {
            // R7 is NumPy's default.
            Assert.Equal(values.QuantileCustom(share, QuantileDefinition.R7), value, 1e-9);
        }
    }
}
