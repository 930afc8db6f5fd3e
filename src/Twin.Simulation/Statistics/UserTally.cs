using Google.Protobuf;
using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

internal sealed record SliceTally(ByteString Name, KpiTally Kpis);

/// <summary>One user's part of some frames.</summary>
internal sealed class UserTally(ByteString id, bool keepsValues, double outageBelowBpsHz)
{
    private Sums sums;
    private KpiTally? kpis;
    private long lastBlock;

    public ByteString Id => id;

    /// <summary>In its last block, as is the next.</summary>
    public SliceTally? Slice { get; set; }

    public CellTally? Cell { get; set; }

    public KpiTally Kpis => kpis ??= new();

    public Samples Rates { get; } = new(keepsValues, outageBelowBpsHz);

    /// <param name="user">A serialized <see cref="UserFrame"/>.</param>
    /// <param name="block">Its place in the window.</param>
    /// <returns>What counts for its slice, its cell and everybody too.</returns>
    public UserService Add(ReadOnlySpan<byte> user, long block)
    {
        UserService service = default;
        double rate = 0;
        for (var field = new WireFields(user); field.MoveNext();)
        {
            switch (field.Number)
            {
                case UserFrame.RateBpsHzFieldNumber:
                    rate = field.Real;
                    break;
                case UserFrame.PowerWFieldNumber:
                    sums.PowerW += field.Real;
                    break;
                case UserFrame.SinrDbFieldNumber:
                    sums.SinrDb += field.Real;
                    sums.PoweredBlocks++;
                    break;
                case UserFrame.PlannedSinrDbFieldNumber:
                    sums.PlannedSinrDb += field.Real;
                    sums.PlannedBlocks++;
                    break;
                case >= UserFrame.QueueBitsFieldNumber:
                    service.Read(field);
                    break;
            }
        }

        Rates.Add(rate);
        lastBlock = block;
        if (service.QueueBits is not null || service.OutOfCoverage)
        {
            Kpis.Add(service, block);
        }

        return service;
    }

    public UserStatistics Describe(in KpiPeriod window)
    {
        KpiPeriod own = window with { Blocks = Rates.Count, CellBlocks = Rates.Count, LastBlock = lastBlock };
        var statistics = new UserStatistics
        {
            Id = id.ToStringUtf8(),
            Blocks = (uint)Rates.Count,
            PoweredBlocks = (uint)sums.PoweredBlocks,
            RateBpsHz = Rates.Describe(),
            Outage = Rates.Outage,
            MeanPowerW = sums.PowerW / Rates.Count,
            Kpis = window.HasTraffic || window.HasCoverage ? Kpis.Describe(own) : null,
            Slice = Slice?.Name.ToStringUtf8() ?? "",
            Cell = Cell?.Id.ToStringUtf8() ?? "",
        };
        if (sums.PoweredBlocks > 0)
        {
            statistics.MeanSinrDb = sums.SinrDb / sums.PoweredBlocks;
        }

        if (sums.PlannedBlocks > 0)
        {
            statistics.MeanPlannedSinrDb = sums.PlannedSinrDb / sums.PlannedBlocks;
        }

        return statistics;
    }

    public void Clear()
    {
        Rates.Clear();
        kpis?.Clear();
        sums = default;
    }

    private record struct Sums(
        double PowerW, double SinrDb, double PlannedSinrDb, int PoweredBlocks, int PlannedBlocks);
}
