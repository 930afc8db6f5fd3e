using Twin.Analysis.Studies;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;

namespace Twin.Analysis.Tests.Studies;

public sealed class SweepTests
{
    private const string Small = """
        metasurface: {layers: 2, atoms_x: 4, atoms_y: 4}
        optimizer: {sweeps: 6}
        reference: {zero_forcing_antennas: 4}
        crowds: [{count: 3, area: {radius_m: 20}, motion: {random_walk: {}}}]

        """;

    [Fact]
    public void TheResultsDoNotDependOnTheThreads()
    {
        string Csv(int threads) => Run(
            Small, new(5) { Blocks = 8 }, threads, "radio.power_dbm=0..20:10", "optimizer.method=annealed,gradient")
                .ToCsv();

        Assert.Equal(Csv(1), Csv(5));
    }

    [Fact]
    public void TheFirstDrawIsTheScenariosOwnRunAndEveryMetricComesFromItsFrames()
    {
        Frame[] frames = Play.Start(Small).Run(14)[4..];
        double[] means = [.. frames.SelectMany(frame => frame.Users).GroupBy(user => user.Id)
            .Select(user => user.Average(block => block.RateBpsHz))];
        var expected = new Dictionary<string, double>
        {
            ["sum_rate_bps_hz"] = means.Sum(),
            ["planned_sum_rate_bps_hz"] = frames.Average(frame => frame.PlannedSumRateBpsHz),
            ["zero_forcing_rate_bps_hz"] = frames.Average(frame => frame.ZeroForcingRateBpsHz),
            ["throughput_bps"] = 1e7 * means.Sum(),
            ["min_user_rate_bps_hz"] = means.Min(),
            ["p5_user_rate_bps_hz"] = double.Lerp(means.Min(), means.Order().ElementAt(1), 0.1),
            ["mean_user_rate_bps_hz"] = means.Average(),
            ["fairness"] = Math.Pow(means.Average(), 2) / means.Average(mean => mean * mean),
            ["outage"] = frames.Average(frame => frame.Users.Count(user => user.RateBpsHz < 1)) / 3,
            ["served_users"] = frames.Average(frame => frame.Users.Count(user => user.RateBpsHz >= 1)),
            ["changed_atoms"] = frames.Average(frame => frame.ChangedAtoms),
            ["sweeps"] = frames.Average(frame => frame.Solver.Sweeps),
        };

        var sampling = new Sampling(2) { Blocks = 10, WarmUpBlocks = 4, Metrics = Metric.All };
        Trial trial = Run(Small, sampling, 1, "radio.power_dbm=10").Points.Single().Trial;

        Assert.All(expected, metric => Assert.Equal(metric.Value, trial[Metric.Named(metric.Key, "")][0], 1e-6));
        Assert.NotEqual(trial[Metric.SumRate][0], trial[Metric.SumRate][1]);
        Assert.Equal(["solve_time_us"], Metric.All.Select(metric => metric.Name).Except(expected.Keys));
    }

    [Fact]
    public void EveryPointSeesTheSameDrawsAndAnotherSeedSeesOthers()
    {
        Sweep sweep = Run(
            Small,
            new(4) { Blocks = 2, Metrics = [Metric.ZeroForcingRate] },
            2,
            "optimizer.method=annealed,refinement",
            "seed=1,2");

        var rates = sweep.Points.Select(point => point.Trial[Metric.ZeroForcingRate]).ToList();

        Assert.Equal(rates[0], rates[1]);
        Assert.Empty(rates[0].Intersect(rates[2]));
    }

    [Fact]
    public void WithOldCsiTheRateFallsWithSpeed()
    {
        Sweep sweep = Run(
            Small + "csi: {delay_blocks: 1}",
            new(8) { Blocks = 20, WarmUpBlocks = 2 },
            2,
            "crowds[0].motion.random_walk.speed_mps=4,0.01,1");

        double[] rates = [.. sweep.ToPlot(Metric.SumRate).Curves.Single().Points.Select(point => point.Y)];

        Assert.True(rates[0] > rates[1] && rates[1] > 2 * rates[2], string.Join(' ', rates));
    }

    [Theory]
    [InlineData("", null, 0, 100)]
    [InlineData("", null, 5, 105)]
    [InlineData("clock: {duration_s: 0.25}", null, 5, 250)]
    [InlineData("clock: {duration_s: 0.25}", 20, 5, 25)]
    [InlineData("clock: {duration_s: 0.25}", 900, 0, 250)]
    public void ADrawEndsWithTheScenarioOrTheBlocksAskedFor(string yaml, int? blocks, int warmUp, int expected)
    {
        var study = new Study(new(1) { Blocks = (ulong?)blocks, WarmUpBlocks = (ulong)warmUp });

        Assert.Equal((ulong)expected, study.Add(ScenarioTemplate.FromText(yaml)).Blocks);
    }

    [Fact]
    public void APointThatACurveMakesTheSameRunsOnce()
    {
        var study = new Study(new(1));

        _ = Plan(study, "", "metasurface.phase_bits=1..3", "scenario={}, {metasurface: {phase_bits: 0}}");

        Assert.Equal(4, study.Trials.Count);
    }

    [Theory]
    [InlineData(
        "metasurface.phase_bits=2,0", "optimizer.method=refinement", "(at metasurface.phase_bits=0, optimizer.")]
    [InlineData("seed=1,2", "seed=3,4", "swept twice")]
    [InlineData("seed=1,2", "radio.power_dbm=1..41", "limit of 40")]
    [InlineData("seed=1..1000", "radio.power_dbm=1..3", "limit of 2,000,000")]
    [InlineData("clock.duration_s=0.002", "seed=1", "shorten the warm-up")]
    public void ASweepThatCannotRunIsRefusedBeforeItStarts(string x, string curves, string remedy)
    {
        var study = new Study(new(1000) { WarmUpBlocks = 2 });

        Assert.Contains(remedy, Assert.Throws<InputException>(() => Plan(study, "", x, curves)).Message);
    }

    [Fact]
    public void ACancelledStudyStops()
    {
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));
        var study = new Study(new(4) { Blocks = 1_000_000_000 });
        study.Add(ScenarioTemplate.FromText(Small));

        Assert.ThrowsAny<OperationCanceledException>(() => study.Run(new Workers(2, cancellation.Token)));
    }

    [Fact]
    public void AMeansIntervalIsStudents()
    {
        // The tables give t = 3.182 for three degrees of freedom, and the deviation is 2.582.
        Estimate mean = Estimate.Mean([2, 4, double.NaN, 6, 8]);

        Assert.Equal(5, mean.Value);
        Assert.Equal(3.182 * 2.582 / 2, mean.Margin, 0.002);
        Assert.Equal("3.0", Estimate.Mean([3]).Format("0.0"));
        Assert.Equal("-", Estimate.Mean([double.NaN]).Format("0.0"));
    }

    [Fact]
    public void TheIntervalOfAGainHoldsTheTruthNineteenTimesInTwenty()
    {
        var random = new Random(1);
        int held = Enumerable.Range(0, 2000).Count(_ =>
        {
            double[] baseline = [.. Enumerable.Range(0, 50).Select(_ => 2 + (4 * random.NextDouble()))];
            Estimate gain =
                Estimate.GainPercent([.. baseline.Select(draw => draw + (4 * random.NextDouble()))], baseline);
            return Math.Abs(gain.Value - 50) <= gain.Margin;
        });

        Assert.InRange(held / 2000.0, 0.935, 0.965);
    }

    private static Sweep Plan(Study study, string yaml, params string[] axes) => new(
        study,
        ScenarioTemplate.FromText(yaml),
        SweepAxis.Parse(axes[0], "--x"),
        [.. axes[1..].Select(axis => SweepAxis.Parse(axis, "--curves"))]);

    private static Sweep Run(string yaml, Sampling sampling, int threads, params string[] axes)
    {
        var study = new Study(sampling);
        Sweep sweep = Plan(study, yaml, axes);
        var workers = new Workers(threads);
        study.Run(workers);
        Assert.Equal(1, workers.Progress);
        return sweep;
    }
}
