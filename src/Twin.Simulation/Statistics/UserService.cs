using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

/// <summary>What a serialized <see cref="UserFrame"/> says of the user's data, cell and coverage.</summary>
internal ref struct UserService
{
    public TrafficSums Sums;
    public ulong? QueueBits;
    public double PrbUsage;
    public bool GuaranteeUnmet;
    public bool OutOfCoverage;
    public ReadOnlySpan<byte> Slice;
    public ReadOnlySpan<byte> Cell;

    /// <summary>Packed varints.</summary>
    public ReadOnlySpan<byte> DelaysUs;

    public void Read(WireFields field)
    {
        switch (field.Number)
        {
            case UserFrame.QueueBitsFieldNumber: QueueBits = field.Integer; break;
            case UserFrame.ArrivedBitsFieldNumber: Sums.ArrivedBits = field.Integer; break;
            case UserFrame.DeliveredBitsFieldNumber: Sums.DeliveredBits = field.Integer; break;
            case UserFrame.DroppedBitsFieldNumber: Sums.DroppedBits = field.Integer; break;
            case UserFrame.BlockErrorFieldNumber: (Sums.Transmissions, Sums.Errors) = (1, field.Integer); break;
            case UserFrame.SliceFieldNumber: Slice = field.Content; break;
            case UserFrame.PrbUsageFieldNumber: PrbUsage = field.Real; break;
            case UserFrame.BurstShareFieldNumber: Sums.BurstBlocks = field.Real; break;
            case UserFrame.DelaysUsFieldNumber: DelaysUs = field.Content; break;
            case UserFrame.SentPacketsFieldNumber: Sums.SentPackets = field.Integer; break;
            case UserFrame.QueueDelayUsFieldNumber: Sums.QueueDelayUs = field.Integer; break;
            case UserFrame.DroppedPacketsFieldNumber: Sums.DroppedPackets = field.Integer; break;
            case UserFrame.LostPacketsFieldNumber: Sums.LostPackets = field.Integer; break;
            case UserFrame.DeadlinesMetFieldNumber: Sums.Met = field.Integer; break;
            case UserFrame.DeadlinesMissedFieldNumber: Sums.Missed = field.Integer; break;
            case UserFrame.GuaranteeUnmetFieldNumber: GuaranteeUnmet = true; break;
            case UserFrame.PowerShareFieldNumber: Sums.PowerShare = field.Real; break;
            case UserFrame.CellFieldNumber: Cell = field.Content; break;
            case UserFrame.OutOfCoverageFieldNumber: OutOfCoverage = true; break;
        }
    }
}

/// <summary>The counts that add up over users and blocks alike.</summary>
internal struct TrafficSums
{
    public ulong ArrivedBits, DeliveredBits, DroppedBits, Transmissions, Errors;
    public ulong SentPackets, QueueDelayUs, DroppedPackets, LostPackets, Met, Missed;
    public double BurstBlocks, PowerShare;

    public void Add(in TrafficSums more)
    {
        ArrivedBits += more.ArrivedBits;
        DeliveredBits += more.DeliveredBits;
        DroppedBits += more.DroppedBits;
        Transmissions += more.Transmissions;
        Errors += more.Errors;
        SentPackets += more.SentPackets;
        QueueDelayUs += more.QueueDelayUs;
        DroppedPackets += more.DroppedPackets;
        LostPackets += more.LostPackets;
        Met += more.Met;
        Missed += more.Missed;
        BurstBlocks += more.BurstBlocks;
        PowerShare += more.PowerShare;
    }
}
