using Twin.Analysis;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using static Twin.Benchmarks.Timing;

namespace Twin.Benchmarks;

/// <summary>What a block costs besides its solve.</summary>
internal static class BlockReport
{
    public static ResolvedScenario Resolve(string yaml) =>
        ScenarioResolver.Resolve(MessageReader.Parse<Scenario>(yaml, "benchmark"));

    public static void WriteSubbands()
    {
        int[] counts = [1, 2, 4, 8, 16];
        const string Street = "preset: street\ncrowds: [{count: 12, motion: {random_walk: {}}}]\n";
        var rounds = Enumerable.Range(0, 4).SelectMany(_ => counts).ToLookup(count => count, count =>
            BlockTimings.Measure(Resolve(Street + $"radio: {{subbands: {count}}}"), new(), TimeSpan.FromSeconds(0.7)));

        BlockTimings Best(int count) => Quickest(rounds[count]);
        Header("Subbands", "Solve, us", "Block, us", "Solve over that of one", "Block over that of one");
        foreach (int count in counts)
        {
            Row(
                count, $"{Best(count).MedianSolveUs:F0}", $"{Best(count).MedianBlockUs:F0}",
                $"{Best(count).MedianSolveUs / Best(1).MedianSolveUs:F1}",
                $"{Best(count).MedianBlockUs / Best(1).MedianBlockUs:F1}");
        }
    }

    public static void Write()
    {
        static string Walkers(int count) => $"crowds: [{{count: {count}, motion: {{random_walk: {{}}}}}}]";
        static string Street(int count) =>
            Walkers(count) + "\npreset: street\nradio: {subbands: 1, position: [0, -60]}";
        (string Name, ResolvedScenario Scenario)[] cases =
        [
            ("4 walkers", ScenarioTemplate.Walkers.Resolve()),
            ("12 walkers: the scheduled and the candidates", Resolve(Walkers(12))),
            ("12 walkers, free_space", Resolve(Street(12) + "\nchannel: {model: free_space}")),
            ("12 walkers, tr38901", Resolve(Street(12))),
            ("1,000 walkers, tr38901", Resolve(Street(1000))),
            ("200 walkers", Resolve(Walkers(200))),
            ("1,000 walkers", Resolve(Walkers(1000))),
            ("4 walkers, pilots, delay and prediction",
                Resolve(Walkers(4) + "\ncsi: {delay_blocks: 1, prediction: true, pilots: {}}")),
        ];
        var rounds = Enumerable.Range(0, 5).SelectMany(_ => cases).ToLookup(
            one => one.Name, one => BlockTimings.Measure(one.Scenario, new(), TimeSpan.FromSeconds(1)));
        Header("On 4 antennas", "Solve, us", "Everything else, us", "99% of blocks, us", "Gen-2 collections");
        foreach ((string name, ResolvedScenario scenario) in cases)
        {
            GC.Collect();
            int collections = GC.CollectionCount(2);
            BlockTimings best =
                Quickest([.. rounds[name], BlockTimings.Measure(scenario, new(), TimeSpan.FromSeconds(2))]);
            Row(
                name, $"{best.MedianSolveUs:F0}", $"{best.MedianRestUs:F0}", $"{best.P99BlockUs:F0}",
                GC.CollectionCount(2) - collections);
        }
    }

    /// <summary>A busy host only ever adds time.</summary>
    private static BlockTimings Quickest(IEnumerable<BlockTimings> rounds) =>
        rounds.MinBy(timings => timings.MedianBlockUs)!;
}
