using Google.Protobuf;
using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

/// <summary>One cell's part of some frames.</summary>
/// <param name="index">Its place among the cells that its <see cref="FrameTally"/> has met.</param>
internal sealed class CellTally(ByteString id, int index)
{
    private (double Users, double RateBpsHz, double ThroughputBps) sums;

    public ByteString Id => id;

    public int Index => index;

    public KpiTally Kpis { get; } = new();

    /// <summary>It was in a frame or a handover.</summary>
    public bool IsPresent { get; set; }

    /// <param name="cell">A serialized <see cref="CellFrame"/>.</param>
    /// <param name="solves">Takes its solve.</param>
    /// <returns>Whether it had users.</returns>
    public bool Add(ReadOnlySpan<byte> cell, ref BlockSolves solves)
    {
        ulong users = 0;
        for (var field = new WireFields(cell); field.MoveNext();)
        {
            switch (field.Number)
            {
                case CellFrame.SolverFieldNumber: solves.Add(field.Content); break;
                case CellFrame.SumRateBpsHzFieldNumber: sums.RateBpsHz += field.Real; break;
                case CellFrame.ThroughputBpsFieldNumber: sums.ThroughputBps += field.Real; break;
                case CellFrame.UserCountFieldNumber: users = field.Integer; break;
            }
        }

        sums.Users += users;
        return users > 0;
    }

    public CellStatistics Describe(in KpiPeriod period) => new()
    {
        Id = id.ToStringUtf8(),
        MeanUsers = sums.Users / period.Blocks,
        MeanSumRateBpsHz = sums.RateBpsHz / period.Blocks,
        MeanThroughputBps = sums.ThroughputBps / period.Blocks,
        Kpis = Kpis.Describe(period with { CellBlocks = period.Blocks }),
    };

    public void Clear()
    {
        Kpis.Clear();
        (sums, IsPresent) = (default, false);
    }
}
