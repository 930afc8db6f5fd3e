using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

/// <summary>The blocks that some KPIs cover, and what was measured in them.</summary>
/// <param name="CellBlocks">The cells that had users, added up over the blocks; at least one in each.</param>
/// <param name="LastBlock">Its place in the window.</param>
internal readonly record struct KpiPeriod(
    long Blocks, long CellBlocks, long LastBlock, double BlockS, bool HasTraffic, bool HasCells, bool HasCoverage);

/// <summary>The KPIs of a user, a slice, a cell or everybody over some blocks.</summary>
internal sealed class KpiTally
{
    private readonly DelayHistogram delays = new();
    private TrafficSums sums;
    private Counts counts;
    private Block last = new() { Index = -1 };

    // For each cell, the most that one of these users had of its resource blocks, in the last block in which any had.
    private (long Block, double Usage)[] prbPeaks = [];

    public bool IsEmpty => last.Index < 0;

    /// <param name="block">Its place in the window. Never lower than in the call before.</param>
    /// <param name="cell">Tells the users' cells apart, where they may differ within a block.</param>
    public void Add(in UserService user, long block, int cell = 0)
    {
        if (block != last.Index)
        {
            last = new() { Index = block };
        }

        counts.UncoveredBlocks += user.OutOfCoverage ? 1 : 0;
        if (user.QueueBits is not { } queueBits)
        {
            return;
        }

        sums.Add(user.Sums);
        last.QueueBits += queueBits;
        counts.UnmetBlocks += user.GuaranteeUnmet && !last.IsUnmet ? 1 : 0;
        last.IsUnmet |= user.GuaranteeUnmet;
        AddPrbUsage(user.PrbUsage, block, cell);
        for (var packed = new WireFields(user.DelaysUs); packed.TryReadPacked(out ulong delayUs);)
        {
            delays.Add((uint)delayUs);
        }
    }

    public void AddHandover(bool isPingPong) =>
        (counts.Handovers, counts.PingPongs) = (counts.Handovers + 1, counts.PingPongs + (isPingPong ? 1u : 0));

    public Kpis Describe(in KpiPeriod period)
    {
        Kpis kpis = period.HasTraffic ? DescribeTraffic(period) : new() { NoTraffic = true };
        if (period.HasCells)
        {
            (kpis.Handovers, kpis.PingPongs) = (counts.Handovers, counts.PingPongs);
        }

        if (period.HasCoverage)
        {
            kpis.OutOfCoverageS = counts.UncoveredBlocks * period.BlockS;
        }

        return kpis;
    }

    public void Clear()
    {
        delays.Clear();
        Array.Clear(prbPeaks);
        (sums, counts, last) = (default, default, new() { Index = -1 });
    }

    private static void SetRatio(double part, double whole, Action<double> set)
    {
        if (whole > 0)
        {
            set(part / whole);
        }
    }

    /// <summary>A cell's streams share resource blocks, each from the first one on.</summary>
    private void AddPrbUsage(double usage, long block, int cell)
    {
        if (cell >= prbPeaks.Length)
        {
            Array.Resize(ref prbPeaks, (2 * cell) + 1);
        }

        ref (long Block, double Usage) peak = ref prbPeaks[cell];
        counts.EarlierPrbUsage += peak.Block == block ? 0 : peak.Usage;
        peak = (block, peak.Block == block ? Math.Max(peak.Usage, usage) : usage);
    }

    private Kpis DescribeTraffic(in KpiPeriod period)
    {
        (long blocks, double blockS) = (period.Blocks, period.BlockS);
        double decided = (ulong)delays.Count + sums.DroppedPackets + sums.LostPackets;
        var kpis = new Kpis
        {
            ArrivedBits = sums.ArrivedBits,
            DeliveredBits = sums.DeliveredBits,
            DroppedBits = sums.DroppedBits,

            // Users who have gone took their queues with them.
            QueueBits = last.Index == period.LastBlock ? last.QueueBits : 0,
            DeliveredBps = sums.DeliveredBits / (blocks * blockS),
            DeliveredPackets = (ulong)delays.Count,
            PrbUsage = (counts.EarlierPrbUsage + prbPeaks.Sum(peak => peak.Usage)) / period.CellBlocks,
            PowerShare = sums.PowerShare / period.CellBlocks,
            GuaranteeUnmet = (double)counts.UnmetBlocks / blocks,
        };
        SetRatio(sums.DeliveredBits, sums.BurstBlocks * blockS, ratio => kpis.UeThroughputBps = ratio);
        SetRatio(sums.QueueDelayUs / 1000.0, sums.SentPackets, ratio => kpis.QueueDelayMs = ratio);
        SetRatio(sums.DroppedPackets, decided, ratio => kpis.DropRate = ratio);
        SetRatio(sums.LostPackets, decided, ratio => kpis.LossRate = ratio);
        SetRatio(sums.Met, sums.Met + sums.Missed, ratio => kpis.DeadlinesMet = ratio);
        SetRatio(sums.Errors, sums.Transmissions, ratio => kpis.Bler = ratio);
        if (delays.Count > 0)
        {
            (kpis.DelayMeanMs, kpis.DelayMaxMs) = (delays.MeanMs, delays.MaxMs);
            (kpis.DelayP50Ms, kpis.DelayP95Ms, kpis.DelayP99Ms) =
                (delays.QuantileMs(0.5), delays.QuantileMs(0.95), delays.QuantileMs(0.99));
        }

        return kpis;
    }

    private record struct Block(long Index, ulong QueueBits, bool IsUnmet);

    private record struct Counts(
        double EarlierPrbUsage, long UnmetBlocks, long UncoveredBlocks, ulong Handovers, ulong PingPongs);
}
