using MathNet.Numerics.Statistics;
using Twin.Analysis;
using Twin.Hosting;
using Twin.Scenarios;
using Twin.Simulation;
using Twin.Simulation.Statistics;
using static Twin.Benchmarks.Timing;

namespace Twin.Benchmarks;

/// <summary>Loaded hexagonal grids: what they cost, and what coordination brings.</summary>
internal static class NetworkReport
{
    private const double SpacingM = 200;

    public static void WriteCost()
    {
        Header(
            "Cells", "Subbands", "Solves, ms", "Everything else, ms", "Block, ms", "On all cores, ms", "Speed-up",
            "Memory, MB");
        foreach ((int sites, int subbands) in ((int, int)[])[(19, 1), (190, 1), (19, 4), (190, 4)])
        {
            ResolvedScenario grid = Grid(sites, $"radio: {{subbands: {subbands}}}");
            TimeSpan time = TimeSpan.FromSeconds(sites > 19 ? 4 : 1.5);

            // A busy host only ever adds time.
            var rounds = Enumerable.Range(0, 3).Select(_ => (
                One: BlockTimings.Measure(grid, new(), time),
                All: BlockTimings.Measure(grid, new(), time, PoolWorkers.AllCores))).ToArray();
            BlockTimings one = rounds.Select(round => round.One).MinBy(timings => timings.MedianBlockUs)!;
            double allUs = rounds.Min(round => round.All.MedianBlockUs);
            Row(
                3 * sites, subbands, $"{one.MedianSolveUs / 1000:F1}", $"{one.MedianRestUs / 1000:F1}",
                $"{one.MedianBlockUs / 1000:F1}", $"{allUs / 1000:F1}", $"{one.MedianBlockUs / allUs:F2}",
                $"{HeapBytes(grid) / 1e6:F0}");
        }
    }

    public static void WriteCoordination()
    {
        Header("Subbands", "Nulls", "5th percentile, bit/s/Hz", "Median", "Mean");
        foreach ((int subbands, int nulls) in ((int, int)[])[(1, 0), (1, 4), (4, 0), (4, 4)])
        {
            ResolvedScenario grid = Grid(19, $"radio: {{subbands: {subbands}}}\noptimizer: {{nulls: {nulls}}}");
            double[] rates = [.. Enumerable.Range(11, 2).SelectMany(seed => MeanRates(new(grid, (ulong)seed)))];
            Row(subbands, nulls, $"{rates.Percentile(5):F3}", $"{rates.Median():F3}", $"{rates.Average():F3}");
        }
    }

    /// <summary>The sites nearest the middle, with ten walkers for each cell on a disc of the same area.</summary>
    private static ResolvedScenario Grid(int sites, string yaml)
    {
        IEnumerable<string> cells =
            (from column in Enumerable.Range(-9, 19)
             from row in Enumerable.Range(-9, 19)
             orderby (column * column) + (column * row) + (row * row)
             select $"[{SpacingM * (column + (row / 2.0))}, {SpacingM * row * Math.Sqrt(0.75)}]")
            .Take(sites)
            .SelectMany(_ => (int[])[30, 150, 270], (place, deg) => $"{{position: {place}, azimuth_deg: {deg}}}");
        double radiusM = SpacingM * Math.Sqrt(sites * Math.Sqrt(0.75) / Math.PI);
        return BlockReport.Resolve($$$"""
            preset: street
            cells: [{{{string.Join(", ", cells)}}}]
            crowds: [{count: {{{30 * sites}}}, motion: {random_walk: {}}, area: {radius_m: {{{radiusM}}} }}]
            {{{yaml}}}
            """);
    }

    /// <summary>Each user's over 500 blocks, once fairness has settled.</summary>
    private static IEnumerable<double> MeanRates(Simulator twin)
    {
        var tally = new FrameTally(twin.BlockSeconds, keepsValues: false);
        for (int block = 0; block < 700; block++)
        {
            if (block == 200)
            {
                tally.Clear();
            }

            tally.Add(twin.Step(new() { Workers = PoolWorkers.AllCores }));
        }

        return tally.Take().Users.Select(user => user.RateBpsHz.Mean);
    }

    private static long HeapBytes(ResolvedScenario scenario)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var twin = new Simulator(scenario);
        for (int block = 0; block < 40; block++)
        {
            twin.Step(new() { Workers = PoolWorkers.AllCores });
        }

        long after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(twin);
        return after - before;
    }
}
