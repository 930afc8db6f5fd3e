using System.Buffers;
using Google.Protobuf;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

/// <summary>
/// The statistics of consecutive frames, for a window, a run and a sweep alike. It reads them serialized, as a twin's
/// history holds them, and reuses its memory.
/// </summary>
/// <param name="keepsValues">For percentiles, at a cost in memory that grows with the frames.</param>
/// <param name="outageBelowBpsHz">A user's rate below this is an outage.</param>
internal sealed class FrameTally(
    double blockS, bool keepsValues, double outageBelowBpsHz = FrameTally.DefaultOutageBelowBpsHz)
{
    public const double DefaultOutageBelowBpsHz = 1;

    private readonly ArrayBufferWriter<byte> serialized = new();
    private readonly Dictionary<ByteString, UserTally> known = new(Utf8Ids.Comparer);
    private readonly List<UserTally> present = [];
    private readonly Dictionary<ByteString, SliceTally> slices = new(Utf8Ids.Comparer);
    private readonly Dictionary<ByteString, CellTally> cells = new(Utf8Ids.Comparer);
    private readonly List<CellTally> presentCells = [];
    private readonly KpiTally everybody = new();
    private readonly Samples sumRates = new(keepsValues);
    private readonly Samples solveTimesUs = new(keepsValues);
    private WindowStatistics window = new();
    private double plannedRateSum;
    private double zeroForcingRateSum;
    private int zeroForcingBlocks;
    private (double ThroughputBps, double ChangedAtoms, double Sweeps) sums;
    private long cellBlocks;
    private bool hasTraffic;

    public bool IsEmpty => window.Blocks == 0;

    /// <summary>Frames without cells cannot show that coverage was measured and nobody lacked it.</summary>
    private bool MeasuresCoverage { get; init; }

    public static FrameTally For(
        Scenario resolved, bool keepsValues = false, double outageBelowBpsHz = DefaultOutageBelowBpsHz) =>
        new(resolved.Clock.BlockMs / 1000, keepsValues, outageBelowBpsHz)
        {
            MeasuresCoverage = KpiScope.HasCoverage(resolved),
        };

    public void Add(Frame frame)
    {
        serialized.ResetWrittenCount();
        frame.WriteTo(serialized);
        Add(serialized.WrittenSpan);
    }

    public FrameTally Add(ReadOnlySpan<byte> frame)
    {
        double sumRate = 0;
        int userIndex = 0, cellCount = 0, busyCells = 0;
        BlockSolves ofFirstCell = default, ofCells = default;
        for (var field = new WireFields(frame); field.MoveNext();)
        {
            switch (field.Number)
            {
                case Frame.UsersFieldNumber:
                    AddUser(field.Content, userIndex++);
                    break;
                case Frame.BlockFieldNumber when IsEmpty:
                    window.FirstBlock = field.Integer;
                    break;
                case Frame.TimeSFieldNumber when IsEmpty:
                    window.TimeS = field.Real;
                    break;
                case Frame.EpochFieldNumber:
                    window.Epoch = field.Integer;
                    break;
                case Frame.LateFieldNumber:
                    window.LateBlocks++;
                    break;
                case Frame.SumRateBpsHzFieldNumber:
                    sumRate = field.Real;
                    break;
                case Frame.PlannedSumRateBpsHzFieldNumber:
                    plannedRateSum += field.Real;
                    break;
                case Frame.ZeroForcingRateBpsHzFieldNumber:
                    zeroForcingRateSum += field.Real;
                    zeroForcingBlocks++;
                    break;
                case Frame.ThroughputBpsFieldNumber:
                    sums.ThroughputBps += field.Real;
                    break;
                case Frame.ChangedAtomsFieldNumber:
                    sums.ChangedAtoms += field.Integer;
                    break;
                case Frame.SolverFieldNumber:
                    ofFirstCell.Add(field.Content);
                    break;
                case Frame.CellsFieldNumber:
                    busyCells += Present(CellOf(Utf8Ids.Of(field.Content))).Add(field.Content, ref ofCells) ? 1 : 0;
                    cellCount++;
                    break;
                case Frame.HandoversFieldNumber:
                    AddHandover(field.Content);
                    break;
            }
        }

        sumRates.Add(sumRate);
        AddSolves(cellCount > 0 ? ofCells : ofFirstCell);
        cellBlocks += Math.Max(busyCells, 1);
        window.Blocks++;
        return this;
    }

    /// <summary>The window so far. The next one starts empty.</summary>
    /// <param name="keepsUser">Which users to list, by their ids. Default: all.</param>
    /// <param name="keepsCell">Which cells to list, and the users who were last in them. Default: all.</param>
    public WindowStatistics Take(Func<ByteString, bool>? keepsUser = null, Func<ByteString, bool>? keepsCell = null)
    {
        WindowStatistics taken = window;
        taken.SumRateBpsHz = sumRates.Describe();
        taken.SolveTimeUs = solveTimesUs.Describe();
        taken.MeanPlannedSumRateBpsHz = plannedRateSum / taken.Blocks;
        taken.MeanThroughputBps = sums.ThroughputBps / taken.Blocks;
        taken.MeanChangedAtoms = sums.ChangedAtoms / taken.Blocks;
        taken.MeanSweeps = sums.Sweeps / taken.Blocks;
        if (zeroForcingBlocks > 0)
        {
            taken.MeanZeroForcingRateBpsHz = zeroForcingRateSum / zeroForcingBlocks;
        }

        double sum = present.Sum(user => user.Rates.Mean);
        double sumOfSquares = present.Sum(user => Math.Pow(user.Rates.Mean, 2));
        taken.Fairness = sumOfSquares > 0 ? Math.Min(1, sum * sum / (present.Count * sumOfSquares)) : 0;
        bool hasCells = presentCells.Count > 0;
        var period = new KpiPeriod(
            taken.Blocks, cellBlocks, taken.Blocks - 1L, blockS, hasTraffic, hasCells, hasCells || MeasuresCoverage);
        bool IsKept(CellTally? cell) => cell is null || keepsCell?.Invoke(cell.Id) != false;
        taken.Users.AddRange(present.Where(user => keepsUser?.Invoke(user.Id) != false && IsKept(user.Cell))
            .Select(user => user.Describe(period)));
        taken.Cells.AddRange(presentCells.Where(IsKept).Select(cell => cell.Describe(period)));
        taken.Kpis = period.HasTraffic || period.HasCoverage ? everybody.Describe(period) : null;
        taken.Slices.AddRange(slices.Values.Where(slice => !slice.Kpis.IsEmpty)
            .Select(slice => new SliceStatistics
            {
                Name = slice.Name.ToStringUtf8(),
                Kpis = slice.Kpis.Describe(period),
            })
            .OrderBy(slice => slice.Name, StringComparer.Ordinal));
        Clear();
        return taken;
    }

    public void Clear()
    {
        foreach ((ByteString id, UserTally user) in known)
        {
            if (user.Rates.Count == 0)
            {
                known.Remove(id);
            }

            user.Clear();
        }

        foreach (SliceTally slice in slices.Values)
        {
            slice.Kpis.Clear();
        }

        presentCells.ForEach(cell => cell.Clear());
        presentCells.Clear();
        everybody.Clear();
        present.Clear();
        sumRates.Clear();
        solveTimesUs.Clear();
        (window, plannedRateSum, zeroForcingRateSum, zeroForcingBlocks, sums) = (new(), 0, 0, 0, default);
        (cellBlocks, hasTraffic) = (0, false);
    }

    private void AddUser(ReadOnlySpan<byte> part, int index)
    {
        UserTally user = TallyOf(Utf8Ids.Of(part), index);
        UserService service = user.Add(part, window.Blocks);
        if (!service.Slice.SequenceEqual(user.Slice is { } before ? before.Name.Span : []))
        {
            ByteString name = ByteString.CopyFrom(service.Slice);
            user.Slice = name.IsEmpty ? null : slices.GetValueOrDefault(name) ?? (slices[name] = new(name, new()));
        }

        if (!service.Cell.SequenceEqual(user.Cell is { } last ? last.Id.Span : []))
        {
            user.Cell = CellOf(service.Cell);
        }

        if (service.QueueBits is not null || service.OutOfCoverage)
        {
            hasTraffic |= service.QueueBits is not null;
            everybody.Add(service, window.Blocks, user.Cell?.Index ?? 0);
            user.Slice?.Kpis.Add(service, window.Blocks, user.Cell?.Index ?? 0);
            user.Cell?.Kpis.Add(service, window.Blocks);
        }
    }

    /// <summary>They come after the frame's users and cells.</summary>
    private void AddHandover(ReadOnlySpan<byte> serializedEvent)
    {
        var handover = new HandoverFields(serializedEvent);
        everybody.AddHandover(handover.IsPingPong);
        Present(CellOf(handover.From)).Kpis.AddHandover(handover.IsPingPong);
        Present(CellOf(handover.To));
        if (known.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(handover.User, out UserTally? user))
        {
            user.Kpis.AddHandover(handover.IsPingPong);
            user.Slice?.Kpis.AddHandover(handover.IsPingPong);
        }
    }

    private void AddSolves(in BlockSolves solves)
    {
        solveTimesUs.Add(solves.TimeUs);
        sums.Sweeps += solves.Sweeps;
        window.CutShortBlocks += solves.IsCutShort ? 1u : 0;
        window.HeldBlocks += solves.IsHeld ? 1u : 0;
    }

    private CellTally CellOf(ReadOnlySpan<byte> id)
    {
        if (!cells.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(id, out CellTally? cell))
        {
            cell = new CellTally(ByteString.CopyFrom(id), cells.Count);
            cells.Add(cell.Id, cell);
        }

        return cell;
    }

    private CellTally Present(CellTally cell)
    {
        if (!cell.IsPresent)
        {
            cell.IsPresent = true;
            presentCells.Add(cell);
        }

        return cell;
    }

    private UserTally TallyOf(ReadOnlySpan<byte> id, int likelyIndex)
    {
        // Users keep their order from frame to frame, which mostly saves the hashing.
        if (likelyIndex < present.Count && id.SequenceEqual(present[likelyIndex].Id.Span))
        {
            return present[likelyIndex];
        }

        if (!known.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(id, out UserTally? user))
        {
            user = new UserTally(ByteString.CopyFrom(id), keepsValues, outageBelowBpsHz);
            known.Add(user.Id, user);
        }

        if (user.Rates.Count == 0)
        {
            present.Add(user);
        }

        return user;
    }
}
