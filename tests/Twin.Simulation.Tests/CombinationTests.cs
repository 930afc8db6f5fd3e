using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Simulation.Tests;

/// <summary>Scenarios drawn across channel models, cells, traffic, subbands, CSI, hardware and commands.</summary>
public sealed class CombinationTests
{
    private const int Blocks = 24;

    public static TheoryData<int> Batches => [.. Enumerable.Range(0, 4)];

    [Theory]
    [MemberData(nameof(Batches))]
    public void EachIsRefusedByNameOrRunsSoundly(int batch)
    {
        int draws = int.Parse(Environment.GetEnvironmentVariable("TWIN_COMBINATIONS") ?? "20"), ran = 0;
        foreach (int seed in Enumerable.Range(batch * draws, draws))
        {
            string yaml = Draw(new Random(seed));
            Simulator twin;
            try
            {
                twin = Play.Start(yaml);
            }
            catch (InputException refused)
            {
                Assert.All(refused.Errors, error => Assert.Matches("^[a-z].*: .*; ", Problems.Describe(error)));
                continue;
            }

            Exception? fault = Record.Exception(() => Judge(twin));
            Assert.True(fault is null, $"seed {seed}:\n{yaml}\n{fault}");
            ran++;
        }

        Assert.InRange(ran, draws / 3, draws - 1);
    }

    private static void Judge(Simulator twin)
    {
        var all = new StepOptions { Channels = true, Measurements = true };
        Frame[] early = twin.Run(Blocks / 2, all);
        ByteString saved = twin.Save();
        twin.PreviewCsi();
        Frame[] frames = [.. early, .. twin.Run(Blocks / 2, all)];
        Assert.All(frames, frame => Assert.DoesNotMatch("NaN|Infinity", $"{frame}"));

        long Sum(Func<UserFrame, ulong> bits) => frames.SelectMany(frame => frame.Users).Sum(user => (long)bits(user));
        Assert.Equal(
            Sum(user => user.ArrivedBits) - Sum(user => user.DeliveredBits) - Sum(user => user.DroppedBits),
            frames[^1].Users.Sum(user => (long)user.QueueBits) + frames.Sum(frame => (long)frame.AbandonedBits));

        // A restored twin, on other threads in another order.
        Simulator restored = Simulator.Restore(twin.Scenario, saved);
        Assert.Equal(frames[early.Length..], restored.Run(Blocks / 2, all with { Workers = new Backward() }));

        // A replay repeats what deadlines left time for.
        (Simulator paced, Simulator replayed, var time) = (new(twin.Scenario), new(twin.Scenario), new TickingClock());
        for (int block = 0; block < Blocks; block++)
        {
            Frame frame = paced.Run(1, new() { Time = time, DeadlineTimestamp = time.GetTimestamp() + (block * 2) })[0];
            Assert.Equal(frame.Users, replayed.Run(1, new() { Repeat = frame })[0].Users);
        }
    }

    private static string Draw(Random random)
    {
        string Any(params string[] choices) => choices[random.Next(choices.Length)];
        string Seldom(params string[] choices) => random.Next(4) == 0 ? Any(choices) : "";
        string channel = Any("clarke", "block", "free_space", "tr38901", "tr38901", "paths");
        bool hasCells = random.Next(3) > 0;
        string Cell(string id) => hasCells ? $"cell: {id}," : "";
        string[] commands =
        [
            $"{Cell("b")} set_aim: {{azimuth_deg: 120}}", $"{Cell("a")} set_power_budget: {{power_dbm: 20}}",
            $"{Cell("b")} set_atom_faults: {{faults: [{{x: 1, known: true}}]}}",
            $"{Cell("a")} set_blockage: {{id: u0, loss_db: 40}}", "remove_user: {id: u1}",
            "add_user: {id: late, position: [35, 5]}", "move_user: {id: u2, position: [50, -3]}",
            $"{Cell("b")} impose: {{powers: [{{id: u5, power_w: 0.001}}]}}", "set_slice: {name: s, share: 0.5}",
            .. hasCells
                ? (string[])["cell: c, hand_over: {id: u0}", "cell: a, set_cell: {asleep: true}",
                    "cell: c, set_cell: {offset_db: 30}"]
                : [],
        ];
        string Event() => $"{{at_s: {random.Next(Blocks) / 1000.0}, command: {{{Any(commands)}}}}}";
        string Map(params string[] entries) => $"{{{string.Join(", ", entries.Where(entry => entry.Length > 0))}}}";
        string[] keys =
        [
            $"seed: {random.Next()}",
            "radio: " + Map(
                "antennas: 2, azimuth_deg: 0, downtilt_deg: 10, power_dbm: 30, bandwidth_mhz: 100",
                channel is "clarke" or "block" ? Seldom("subbands: 2") : Any("", "subbands: 2", "subbands: 3")),
            "metasurface: " + Map(
                "layers: 2, atoms_x: 4", "atoms_y: " + Any("3", "5"), "phase_bits: " + Any("2", "2", "0", "1", "5")),
            "channel: " + Map($"model: {channel}", channel == "paths" ? Grid(random) : "user_height_m: 1.5"),
            "optimizer: " + Map(
                "sweeps: 5", Any("", "", "", "method: annealed", "method: refinement", "method: zero_forcing"),
                Seldom("narrowband: true", "objective: proportional_fair", "change_cost_bps_hz: 0.01")),
            "scheduler: " + Map("policy: " + Any("proportional_fair", "round_robin", "max_rate", "queue_aware")),
            "csi: " + Map(Any("", "delay_blocks: 1", "delay_blocks: 3, prediction: true"), Seldom("pilots: {}")),
            "hardware: " + Map(
                Seldom("switching_time_us: 1300"), Seldom("alignment_error_wavelengths: 0.1", "dead_fraction: 0.2")),
            "link: " + Map("model: " + Any("shannon", "nr")),
            "crowds:\n- " + Map(
                "id_prefix: u, count: 7, area: {center: [30, 0], radius_m: 25}",
                Any("motion: {random_walk: {}}", "motion: {random_walk: {speed_mps: 200}}"),
                Any("", "traffic: {poisson: {rate_mbps: 200}, slice: s}", "traffic: {video: {}, deadline_ms: 4}")),
            $"events: [{Event()}, {Event()}, {Event()}]",
        ];
        string[] network =
        [
            "handover: {time_to_trigger_ms: 2, interruption_ms: 2, measurement_period_ms: 3, filter_ms: 2}",
            "cells:\n- " + Map("id: a", Any("", "", "optimizer: {nulls: 2}")),
            "- " + Map(
                "id: b, position: [60, 0], azimuth_deg: 180",
                Seldom("metasurface: {atoms_x: 6}", "radio: {antennas: 3}")),
            "- " + Map(
                "id: c, azimuth_deg: 60",
                Seldom("radio: {carrier_ghz: 28.2}", "optimizer: {method: relaxed, nulls: 3}")),
        ];
        return string.Join('\n', hasCells ? [.. keys, .. network] : keys);
    }

    /// <summary>Ray-traced paths on a coarse grid, some of whose points have none.</summary>
    private static string Grid(Random random)
    {
        int[] points = [.. Enumerable.Range(0, 72).Select(path => path / 2).Where(point => point % 7 > 0)];
        string List<T>(IEnumerable<T> values) => $"[{string.Join(", ", values)}]";
        string Each(double min, double max) => List(points.Select(_ => double.Lerp(min, max, random.NextDouble())));
        IEnumerable<int> all = Enumerable.Range(0, 36);
        return "paths: {transmitters: [{}], receivers: [{"
            + $"x_m: {List(all.Select(i => 5 + (10 * (i % 6))))}, y_m: {List(all.Select(i => (10 * (i / 6)) - 25))}, "
            + $"z_m: {List(all.Select(_ => 0))}, point: {List(points)}, delay_s: {Each(2e-7, 3e-7)}, "
            + $"gain_db: {Each(-115, -95)}, phase_rad: {Each(-3, 3)}, azimuth_deg: {Each(-70, 70)}, "
            + $"zenith_deg: {Each(95, 120)}"
            + "}]}";
    }

    private sealed class Backward : IWorkers
    {
        public int Count => 2;

        public void ForEach(int count, Action<int> work) => Parallel.For(0, count, index => work(count - 1 - index));
    }
}
