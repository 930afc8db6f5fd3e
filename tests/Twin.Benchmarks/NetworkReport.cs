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
            "Cells", "Subbands", "Solves, ms", "Everything else, ms", "Block, ms", "Over 57 cells", "Speed-up",
            "That of separate twins", "Memory, MB");
        foreach (int subbands in (int[])[4, 1])
        {
            WarmGrid[] grids = [new(19, subbands), new(190, subbands)];

            // The host's speed changes within seconds, so each ratio is of blocks that ran one after the other.
            Round[][] rounds = [.. Enumerable.Range(0, 21).Select(_ => Array.ConvertAll(grids, grid => grid.Time()))];
            foreach ((int i, WarmGrid grid) in grids.Index())
            {
                double Median(Func<Round, double> value) => rounds.Select(round => value(round[i])).Median();
                Row(
                    grid.Cells, subbands, $"{Median(round => round.One.MedianSolveUs) / 1000:F1}",
                    $"{Median(round => round.One.MedianRestUs) / 1000:F1}",
                    $"{Median(round => round.One.MedianBlockUs) / 1000:F1}",
                    $"{rounds.Select(round => round[i].One.MedianBlockUs / round[0].One.MedianBlockUs).Median():F1}",
                    $"{Median(round => round.One.MedianBlockUs / round.SharedUs):F2}",
                    $"{Median(round => round.One.MedianBlockUs / round.SeparateUs):F2}", $"{grid.HeapBytes / 1e6:F0}");
            }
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

    /// <param name="SharedUs">A block whose cells two threads share.</param>
    /// <param name="SeparateUs">For each block of two twins that run at once: the most that two cores give.</param>
    private sealed record Round(BlockTimings One, double SharedUs, double SeparateUs);

    /// <summary>Two equal twins, past their cold solves.</summary>
    private sealed class WarmGrid
    {
        private static readonly PoolWorkers Two = new(2);
        private readonly Simulator[] twins;

        public WarmGrid(int sites, int subbands)
        {
            ResolvedScenario scenario = Grid(sites, $"radio: {{subbands: {subbands}}}");
            long before = GC.GetTotalMemory(forceFullCollection: true);
            twins = [new(scenario), new(scenario)];
            Two.ForEach(2, twin => Enumerable.Range(0, 40).ToList().ForEach(_ => twins[twin].Step()));
            (Cells, HeapBytes) = (3 * sites, (GC.GetTotalMemory(forceFullCollection: true) - before) / 2);
        }

        public int Cells { get; }

        public long HeapBytes { get; }

        public Round Time()
        {
            double[] separateUs = new double[2];
            Two.ForEach(2, twin => separateUs[twin] = Time(twin).MedianBlockUs);
            return new(Time(0), Time(0, Two).MedianBlockUs, 1 / separateUs.Sum(us => 1 / us));
        }

        private BlockTimings Time(int twin, IWorkers? workers = null) =>
            BlockTimings.Measure(() => twins[twin], TimeSpan.FromSeconds(0.2), workers);
    }
}
