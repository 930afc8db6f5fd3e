using System.Numerics;
using Google.Protobuf;
using MathNet.Numerics.LinearAlgebra;
using Twin.Formats;
using Twin.Protocol;
using Twin.Simulation.State;

namespace Twin.Simulation.Tests;

public class SimulatorTests
{
    private const string Busy = """
        optimizer: {sweeps: 6, objective: proportional_fair}
        channel: {rician_factor: 1}
        crowds:
          - {count: 5, motion: {gauss_markov: {}}}
          - {count: 4, motion: {group: {size: 2}}}
        users: [{id: a, motion: {random_walk: {turn_interval_s: 0.004}}}]
        trace: {loop: true, tracks: [{id: car, time_s: [0.005, 0.03], x_m: [0, 1], y_m: [3, 3]}]}
        events:
          - {at_s: 0.01, command: {set_blockage: {id: a, loss_db: 20, duration_s: 0.02}}}
          - {at_s: 0.025, command: {set_power_budget: {power_dbm: 3}}}
        """;

    [Fact]
    public void TheEmptyScenarioIsThePapersSetUp()
    {
        Frame frame = Play.Start().Step();
        Assert.Equal(
            [("u0", 0u, 0), ("u1", 1, 10), ("u2", 2, 20), ("u3", 3, 30.0)],
            frame.Users.Select(u => (u.Id, u.Antenna, u.Position.YM)));
        Assert.Equal(343, frame.Configuration.PhaseIndices.Count);
        Assert.Equal(0.01, frame.Users.Sum(user => user.PowerW), 1e-12);
        Assert.Equal(frame.SumRateBpsHz * 10e6, frame.ThroughputBps, 1e-3);
    }

    [Theory]
    [InlineData("")]
    [InlineData("metasurface: {phase_bits: 0, atoms_x: 4, layers: 3}\nradio: {antennas: 6}\nuser_line: {count: 3}")]
    [InlineData(Busy)]
    public void EveryFramesSinrsFollowFromItsOwnConfigurationAndChannels(string yaml)
    {
        Simulator simulation = Play.Start(yaml);
        var reference = new ReferenceStack(simulation.Model.Geometry);
        foreach (Frame frame in simulation.Run(30, new() { Channels = true }))
        {
            UserFrame[] served = [.. frame.Users.Where(user => user.HasAntenna)];
            double[] phases =
                [.. frame.Configuration.PhaseIndices.Select(i => i * Math.PI / 2), .. frame.Configuration.PhasesRad];
            var aperture = reference.Aperture(phases);
            var gains = Matrix<Complex>.Build.DenseOfRows(
                served.Select(u => u.Channel.Real.Zip(u.Channel.Imag, (re, im) => new Complex(re, im))))
                * Matrix<Complex>.Build.DenseOfColumnVectors(served.Select(user => aperture.Column((int)user.Antenna)));
            double[] sinrs = ReferenceStack.Sinrs(
                gains, [.. served.Select(user => user.PowerW * Math.Pow(10, (30 + 5 + 104) / 10.0))]);
            Assert.Equal(sinrs.Sum(sinr => Math.Log2(1 + sinr)), frame.SumRateBpsHz, 1e-3);
            Assert.All(
                served.Zip(sinrs),
                pair => Assert.Equal(pair.Second > 0 ? 10 * Math.Log10(pair.Second) : 0, pair.First.SinrDb, 0.01));
            Assert.All(frame.Users, user => Assert.Equal(user.PowerW > 0, user.HasSinrDb));
        }
    }

    [Theory]
    [InlineData("clarke", 0)]
    [InlineData("block", 0)]
    [InlineData("block", 3)]
    public void AChannelHasThePathLossAndTheRicianShare(string model, double rician)
    {
        Simulator simulation = Play.Start($$"""
            channel: {model: {{model}}, rician_factor: {{rician}}}
            optimizer: {sweeps: 1}
            users: [{id: a, position: {x_m: 20}, motion: {velocity: {y_mps: {{(rician > 0 ? 0 : 5)}} } } }]
            """);
        ComplexVector[] rows =
            [.. simulation.Run(400, new() { Channels = true }).Select(frame => frame.Users[0].Channel)];
        double wavelength = 299_792_458 / 28e9,
        expected = Math.Pow(wavelength / (4 * Math.PI), 2) * Math.Pow(double.Hypot(20, 10 - (5 * wavelength)), -3.5);
        Assert.Equal(1, rows.Average(row => row.Real.Concat(row.Imag).Sum(part => part * part)) / 49 / expected, 0.05);
        Complex Mean(int atom) => new(rows.Average(row => row.Real[atom]), rows.Average(row => row.Imag[atom]));
        Assert.Equal(
            rician / (1 + rician),
            Enumerable.Range(0, 49).Average(atom => Math.Pow(Mean(atom).Magnitude, 2)) / expected, 0.05);
        if (rician > 0)
        {
            // Half a wavelength toward the user shortens the path by its cosine.
            Assert.Equal(-Math.PI * 20 / double.Hypot(20, 9.95), (Mean(25) / Mean(24)).Phase, 0.1);
        }
    }

    [Fact]
    public void ARunIsAFunctionOfItsSeed()
    {
        Assert.Equal(Play.Start(Busy).Run(50), Play.Start(Busy).Run(50));
        Assert.NotEqual(Play.Start(Busy).Run(1), Play.Start(Busy + "\nseed: 2").Run(1));
    }

    [Fact]
    public void AnotherUserLeavesAUsersChannelAlone()
    {
        const string Walker = "{id: a, motion: {random_walk: {}}}";
        ComplexVector[] Channels(string users) =>
            [.. Play.Start($"users: [{users}]").Run(5, new() { Channels = true })
                .Select(frame => frame.User("a").Channel)];
        Assert.Equal(Channels(Walker), Channels("{id: b}, " + Walker));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(20)]
    [InlineData(33)]
    public void ARestoredTwinGoesOnExactlyAsTheSavedOne(int blocks)
    {
        Simulator original = Play.Start(Busy);
        original.Run(blocks);
        original.Submit(Play.Commands("move_user: {id: c0-1, motion: {random_waypoint: {}}}"), atBlock: 40);
        original.Send("set_weight: {id: a, weight: 3}", "remove_user: {id: c1-0}");
        Simulator restored = Simulator.Restore(original.Scenario, original.Save());
        Assert.Equal(original.Run(40), restored.Run(40));
    }

    [Fact]
    public void DamagedOrNewerStateIsRefusedPlainly()
    {
        Simulator simulation = Play.Start();
        string Refusal(ByteString state) =>
            Assert.Throws<InputException>(() => Simulator.Restore(simulation.Scenario, state)).Message;
        Assert.Contains("damaged", Refusal(ByteString.CopyFromUtf8("not a state")));
        Assert.Contains("newer release", Refusal(new SimulationState { FormatVersion = 3 }.ToByteString()));
    }

    [Fact]
    public void LookingChangesNothingAndShowsTheComingBlock()
    {
        const string Yaml = Busy + "\ncsi: {delay_blocks: 2, prediction: true}";
        Simulator watched = Play.Start(Yaml);
        foreach (Frame expected in Play.Start(Yaml).Run(40, new() { Channels = true }))
        {
            Csi preview = watched.PreviewCsi();
            watched.Evaluate(new EvaluateRequest());
            Assert.Equal(expected, watched.Run(1, new() { Channels = true })[0]);
            Assert.All(
                expected.Scheduled(),
                id => Assert.Equal(expected.User(id).BelievedChannel, preview.Users.Single(u => u.Id == id).Channel));
        }
    }

    [Fact]
    public void APassedDeadlineHoldsTheLastConfigurationAndSaysSo()
    {
        Simulator simulation = Play.Start("channel: {model: block}");
        Frame solved = simulation.Run(1)[0],
            held = simulation.Run(1, new() { Time = new TickingClock(), DeadlineTimestamp = 0 })[0];
        Assert.Equal(
            (SolveOutcome.Complete, SolveOutcome.Held, 0u),
            (solved.Solver.Outcome, held.Solver.Outcome, held.ChangedAtoms));
        Assert.Equal(solved.Configuration, held.Configuration);
        Assert.Equal(solved.Users.Select(user => user.PowerW), held.Users.Select(user => user.PowerW));
    }

    [Fact]
    public void ANetworkThatHoldingCannotKeepOnTimeIsSolvedInFullWhileThatLasts()
    {
        const string Network = """
            channel: {model: free_space}
            cells: [{}, {position: [90, 0]}]
            users: [{id: a, position: [0, 5]}, {id: b, position: [90, 5]}]
            """;
        var time = new TickingClock();
        SolveOutcome[] Outcomes(Simulator twin, long blockTicks) =>
            [.. twin.Run(50, new() { Time = time, DeadlineTimestamp = 0, BlockTicks = blockTicks })
                .Select(frame => frame.Solver.Outcome)];
        Simulator network = Play.Start(Network);

        Assert.Equal([SolveOutcome.Held], Outcomes(network, 1000).Distinct());
        Assert.Equal([SolveOutcome.Held, SolveOutcome.Complete], Outcomes(network, 1).Distinct());
        Assert.Equal([SolveOutcome.Complete, SolveOutcome.Held], Outcomes(network, 1000).Distinct());
        Assert.Equal([SolveOutcome.Held], Outcomes(Play.Start(""), 1).Distinct());
    }

    [Fact]
    public void SolvesThatADeadlineCutShortCanBeRepeatedExactly()
    {
        string yaml = Busy.Replace("sweeps: 6", "sweeps: 1000");
        Simulator paced = Play.Start(yaml), repeated = Play.Start(yaml);
        var time = new TickingClock();
        StepOptions Within(int ticks) => new() { Time = time, DeadlineTimestamp = time.GetTimestamp() + ticks };
        Frame[] frames = [.. Enumerable.Range(0, 60).Select(block => paced.Run(1, Within(block % 4 * 10))[0])];
        Assert.Equal(
            [SolveOutcome.CutShort, SolveOutcome.Held],
            frames.Select(frame => frame.Solver.Outcome).Distinct().Order().ToArray());
        Assert.All(frames, frame => Assert.Equal(frame, repeated.Run(1, new() { Repeat = frame })[0]));
    }

    [Theory]
    [InlineData(true, true, true)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    public void SpareTimeIsUsedWhereItIsAllowedAndCanBeRepeatedExactly(bool asked, bool hasCore, bool isUsed)
    {
        string yaml = Busy.Replace("sweeps: 6", $"sweeps: 6, use_spare_time: {(asked ? "true" : "false")}");
        Simulator paced = Play.Start(yaml), repeated = Play.Start(yaml);
        var time = new TickingClock();
        Frame[] frames = [.. Enumerable.Range(0, 20).Select(_ => paced.Run(
            1, new() { Time = time, DeadlineTimestamp = time.GetTimestamp() + 100, HasSpareCore = hasCore })[0])];
        Assert.All(frames[2..], frame => Assert.InRange(frame.Solver.Sweeps, isUsed ? 60u : 6, isUsed ? 100u : 6));
        Assert.All(frames, frame => Assert.Equal(SolveOutcome.Complete, frame.Solver.Outcome));
        Assert.All(frames, frame => Assert.Equal(frame, repeated.Run(1, new() { Repeat = frame })[0]));
    }

    [Theory]
    [InlineData("metasurface: {atoms_x: 64, atoms_y: 64, layers: 2}\nhardware: {alignment_error_wavelengths: 0.01}")]
    [InlineData("metasurface: {atoms_x: 21, atoms_y: 20, layers: 2}\ncsi: {pilots: {power_dbm: 40}}")]
    public void AStackPastTheSizeOfMatricesServesItsUsers(string yaml) =>
        Assert.InRange(Play.Start(yaml).Run(2)[1].SumRateBpsHz, 12, 70);

    [Theory]
    [InlineData("sweeps: 1000")]
    [InlineData("method: refinement")]
    [InlineData("method: gradient")]
    [InlineData("method: codebook")]
    public void ACancelledSolveEndsAtOnceAndTheRewoundRunIsTheSame(string optimizer)
    {
        string yaml = Busy.Replace("sweeps: 6", optimizer);
        Simulator cancelled = Play.Start(yaml), undisturbed = Play.Start(yaml);
        Assert.Equal(undisturbed.Run(2), cancelled.Run(2));
        ByteString saved = cancelled.Save();
        using var cancellation = new CancellationTokenSource();
        var time = new TickingClock { AtFourthReading = cancellation.Cancel };
        Assert.Throws<OperationCanceledException>(() => cancelled.Step(
            new() { Time = time, DeadlineTimestamp = int.MaxValue, Cancellation = cancellation.Token }));
        Assert.Equal(5, time.GetTimestamp());
        Assert.Equal(undisturbed.Run(2), cancelled.Rewind(saved).Run(2));
    }

    [Fact]
    public void TraceUsersComeAndGoAsTheirTracksAndTheCellSay()
    {
        Frame[] frames = Play.Start("""
            clock: {block_ms: 1000}
            trace:
              loop: true
              cell_radius_m: 25
              tracks:
                - {id: a, time_s: [1, 2], x_m: [0, 4], y_m: [0, 0]}
                - {id: a, time_s: [4, 4.5], x_m: [9, 9], y_m: [0, 0]}
                - {id: b, time_s: [2, 6], x_m: [0, 0], y_m: [0, 40], always_present: true}
            """).Run(8);
        Assert.Equal(
            ["b", "ba", "ba", "b", "ba", "", "b", "ba"],
            frames.Select(frame => string.Concat(frame.Users.Select(user => user.Id))));
        Assert.Equal([4, 10, 0], new[]
        {
            frames[2].User("a").Position.XM, frames[3].User("b").Position.YM, frames[7].User("a").Position.XM,
        });
        Assert.Equal((SolveOutcome.Idle, 0), (frames[5].Solver.Outcome, frames[5].SumRateBpsHz));
    }

    [Fact]
    public void ARunEndsAfterItsDuration()
    {
        Simulator simulation = Play.Start("clock: {block_ms: 0.1, duration_s: 0.0003}");
        simulation.Run(3);
        Assert.True(simulation.HasEnded);
        Assert.Equal(Refusal.FailedPrecondition, Assert.Throws<InputException>(() => simulation.Step()).Refusal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("preset: street\nchannel: {line_of_sight: always}\nscheduler: {candidates: 50}\n"
        + "radio: {position: [0, -50]}\n")]
    public void AWarmedUpBlockAllocatesNothing(string more)
    {
        Simulator simulation = Play.Start(more + "crowds: [{count: 50, motion: {velocity: {x_mps: 1}}}]");
        simulation.Run(20);
        long before = GC.GetAllocatedBytesForCurrentThread();
        simulation.Step();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
