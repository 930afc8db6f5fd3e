using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Calibrations;
using Twin.Simulation.Station;

namespace Twin.Simulation.Tests;

/// <summary>A cell with an aim, and channels made of paths.</summary>
public sealed class StreetTests
{
    private const string FacingNorth = "radio: {azimuth_deg: 90, downtilt_deg: 20, power_dbm: 15}\n";

    private const string Walkers = """
        preset: street
        crowds: [{count: 7, area: {center: [0, 30], radius_m: 20}, motion: {random_walk: {}}}]

        """;

    [Fact]
    public void TurningTheStackTowardAUserBehindItGainsThePatternsThirtyDecibels()
    {
        Simulator twin = Play.Start("""
            radio: {azimuth_deg: 0, downtilt_deg: 0, position: [5, 5]}
            channel: {model: free_space, user_height_m: 10}
            users: [{id: a, position: [-95, 5]}]
            """);
        UserFrame Step() => twin.Run(1, new() { Channels = true })[0].Users[0];
        static double GainDb(UserFrame user) =>
            20 * Math.Log10(double.Hypot(user.Channel.Real[0], user.Channel.Imag[0]));

        UserFrame behind = Step();
        twin.Send("set_aim: {azimuth_deg: 180}");
        UserFrame ahead = Step();

        Assert.Equal((101.39, true), (Math.Round(ahead.PathLossDb, 2), ahead.LineOfSight));
        Assert.Equal(-ahead.PathLossDb, GainDb(ahead), 1e-4);
        Assert.Equal(-behind.PathLossDb - 30, GainDb(behind), 1e-4);
        Assert.Equal((180, 0), (twin.DescribeSettings().AzimuthDeg, twin.DescribeSettings().DowntiltDeg));
    }

    [Fact]
    public void AnAimThatCouldChangeNothingIsRefused() => Assert.Contains(
        "set_aim: the channel model clarke is the same in all directions",
        Assert.Throws<InputException>(() => Play.Start().Send("set_aim: {azimuth_deg: 0}")).Message);

    [Theory]
    [InlineData("proportional_fair", 1)]
    [InlineData("proportional_fair", 0.5)]
    [InlineData("round_robin", 0.5)]
    public void NeighboursTakeTurnsAndStrangersShareABlock(string policy, double maxCorrelation)
    {
        // Four groups of three, each group on one bearing and at one depression.
        string users = string.Concat(Enumerable.Range(0, 12).Select(k =>
        {
            (double north, double east) = double.SinCosPi((45 + (30 * (k / 3)) + (k % 3)) / 180.0);
            return $"- {{id: g{k / 3}-{k % 3}, position: [{25 * east}, {25 * north}]}}\n";
        }));
        Frame[] Run(string scheduler) =>
            Play.Start(FacingNorth + $"channel: {{model: free_space}}\nscheduler: {{{scheduler}}}\nusers:\n{users}")
                .Run(90);

        Frame[] frames = Run($"policy: {policy}, candidates: 12, max_correlation: {maxCorrelation}");
        Assert.All(frames, frame => Assert.Equal(4, frame.Scheduled().Select(id => id[..2]).Distinct().Count()));
        int[] turns = [.. frames.SelectMany(frame => frame.Scheduled()).CountBy(id => id).Select(count => count.Value)];
        Assert.Equal(12, turns.Length);
        Assert.All(turns, count => Assert.InRange(count, 25, 35));
        Assert.True(frames.Sum(frame => frame.SumRateBpsHz)
            > 1.1 * Run("policy: round_robin").Sum(frame => frame.SumRateBpsHz));
    }

    [Fact]
    public void TwoInOnePlaceAlternateThoughAntennasAreFree()
    {
        Frame[] frames =
            Play.Start("preset: street\nusers: [{id: a, position: [0, 20]}, {id: b, position: [0, 20]}]").Run(40);

        Assert.All(frames, frame => Assert.True(frame.User(Assert.Single(frame.Scheduled())).RateBpsHz > 5));
        Assert.InRange(frames.Count(frame => frame.Scheduled() is ["a"]), 17, 23);
    }

    [Fact]
    public void TheSelectionIsGreedyOnWhatAQrFactorizationLeaves()
    {
        var random = new Random(3);
        var selection = new SemiOrthogonalSelection(maxElements: 6, antennas: 4);
        for (int trial = 0; trial < 50; trial++)
        {
            var rows = Enumerable.Range(0, 9).ToDictionary(
                k => new UserContext(new() { Id = $"{k}" }),
                _ => CreateVector.Dense<Complex>(6, _ => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5)));
            selection.Reset(6);
            foreach (var (user, row) in rows)
            {
                row.ToArray().CopyTo(selection.Add(user, mustStay: false));
            }

            selection.Select(maxCorrelation: 0.7, (_, gain) => gain);

            List<UserContext> expected = [];
            double Left(UserContext user) =>
                CreateMatrix.DenseOfColumnVectors(expected.Append(user).Select(u => rows[u]))
                .QR().R[expected.Count, expected.Count].Magnitude;
            while (expected.Count < 4 && rows.Keys.Except(expected)
                .Where(user => Math.Pow(Left(user) / rows[user].L2Norm(), 2) >= 1 - 0.49).MaxBy(Left) is { } best)
            {
                expected.Add(best);
            }

            Assert.Equal(expected, selection.Chosen);
        }
    }

    [Fact]
    public void PilotsAndPredictionWorkOnPaths()
    {
        double Rate(string csi) => MeanRate(Walkers + $"radio: {{subbands: 1}}\ncsi: {{{csi}}}");
        double fresh = Rate(""), stale = Rate("delay_blocks: 2");

        Assert.InRange(stale / fresh, 0.3, 0.85);
        Assert.InRange(Rate("delay_blocks: 2, prediction: true") / fresh, 0.93, 1.05);
        Assert.InRange(Rate("pilots: {power_dbm: 50}") / fresh, 0.85, 1.05);
        Assert.InRange(Rate("pilots: {power_dbm: -10}") / fresh, 0.05, 0.7);
    }

    [Fact]
    public void CalibrationWinsBackWhatHardwareErrorsCostOnPaths()
    {
        const string Small = Walkers + "metasurface: {layers: 2, atoms_x: 5, atoms_y: 5, thickness_wavelengths: 2}\n";
        const string Flawed = Small + "hardware: {phase_error_rad: 0.4, alignment_error_wavelengths: 0.05}";
        var stack = StackSnapshot.Of(Play.Start(Flawed));
        ProbeMeasurements measured = StackProber.Measure(stack, new() { SnrDb = 60 }, double.MaxValue, default);
        var fit =
            new Command { SetCalibration = new Calibrator(stack, measured, double.MaxValue).Fit(default).Calibration };

        Assert.InRange(MeanRate(Flawed) / MeanRate(Small), 0.2, 0.8);
        Assert.InRange(MeanRate(Flawed, fit) / MeanRate(Small), 0.93, 1.07);
    }

    [Fact]
    public void ATwinRestoredAfterAnyBlockRemembersThePastThatItsStationHasYetToSee()
    {
        const string Yaml = Walkers + """
            metasurface: {layers: 2, atoms_x: 2, atoms_y: 1}
            radio: {subbands: 2}
            optimizer: {sweeps: 2}
            csi: {delay_blocks: 4, prediction: true, pilots: {}}
            trace: {tracks: [{id: car, time_s: [0, 1], x_m: [0, 9], y_m: [20, 20]}]}
            events:
              - {at_s: 0.010, command: {set_aim: {azimuth_deg: 60}}}
              - {at_s: 0.010, command: {set_aim: {azimuth_deg: 70}}}
              - {at_s: 0.012, command: {set_aim: {downtilt_deg: 5}}}
              - {at_s: 0.013, command: {move_user: {id: car, position: [5, 15]}}}
              - {at_s: 0.015, command: {set_blockage: {id: c0-1, loss_db: 9, duration_s: 0.002}}}
              - {at_s: 0.016, command: {move_user: {id: c0-1, position: [-5, 15]}}}
              - {at_s: 0.020, command: {supply_channel: {id: c0-2, channel: {real: [0, 1, 0, 0], imag: [0, 0, 0, 0]}}}}
              - {at_s: 0.090, command: {set_aim: {downtilt_deg: 25}}}
              - {at_s: 0.090, command: {move_user: {id: c0-1, position: [0, 15]}}}
            """;
        var parts = new StepOptions { Channels = true };
        Simulator twin = Play.Start(Yaml);
        foreach (Frame expected in Play.Start(Yaml).Run(100, parts))
        {
            twin = Simulator.Restore(twin.Scenario, twin.Save());
            Assert.Equal(expected, twin.Run(1, parts)[0]);
            Assert.All(expected.Commands, applied => Assert.Empty(applied.Error));
        }
    }

    private static double MeanRate(string yaml, params Command[] commands)
    {
        Simulator twin = Play.Start(yaml);
        twin.Submit(commands);
        return twin.Run(120)[30..].Average(frame => frame.SumRateBpsHz);
    }
}
