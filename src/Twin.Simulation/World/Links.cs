using System.Numerics;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>
/// A cell's true channels in any recent block. Each is worked out only when asked for, so a user who waits costs
/// little.
/// </summary>
internal sealed class Links(ScenarioModel model, Mast mast, Site site, IReadOnlyList<ScenarioModel> cells)
{
    private const int MaxKeptRows = 128;

    private readonly SuppliedChannel supplied = new();

    // The scheduler, the estimator and the receivers ask for the same rows in one step.
    private readonly Dictionary<(MobileUser User, ulong Block), (Complex[] Row, double Power)> kept = [];
    private readonly List<Complex[]> keptRows = [];

    /// <summary>After each block and command.</summary>
    public void Forget() => kept.Clear();

    /// <summary>When the cell falls silent.</summary>
    public void Release()
    {
        kept.Clear();
        keptRows.Clear();
    }

    /// <summary>Whether a model gives its channel, and neither a file nor a controller.</summary>
    public bool IsModelled(MobileUser user) => model.ChannelFile is null && user.Record.SuppliedChannel is null;

    public LargeScale ReadLargeScale(MobileUser user, ulong block)
    {
        UserCondition now = user.ConditionIn(block);
        return ChannelOf(user, now)
            .LargeScaleAt(mast.ApertureIn(block, Elements.Stack), model.AntennaOf(now.PositionM), block);
    }

    public double? ReadMeanGain(MobileUser user, ulong block)
    {
        UserCondition then = user.ConditionIn(block);
        return BlockageGain(then) * ChannelOf(user, then)
            .MeanGainAt(mast.ApertureIn(block, Elements.Stack), model.AntennaOf(then.PositionM), block);
    }

    /// <summary>Writes the row h^H, on the cell's own thread.</summary>
    /// <returns>Its expected power at one element.</returns>
    public double Read(MobileUser user, Elements elements, ulong block, Span<Complex> row)
    {
        if (elements == Elements.Stack && kept.TryGetValue((user, block), out var known))
        {
            known.Row.CopyTo(row);
            return known.Power;
        }

        double power = Compute(user, elements, block, row);
        if (elements == Elements.Stack && kept.Count < MaxKeptRows)
        {
            if (kept.Count == keptRows.Count)
            {
                keptRows.Add(new Complex[row.Length]);
            }

            row.CopyTo(keptRows[kept.Count]);
            kept.Add((user, block), (keptRows[kept.Count], power));
        }

        return power;
    }

    /// <summary>The same on any thread, and without keeping it; at will, of the middle subband alone.</summary>
    public double Compute(MobileUser user, Elements elements, ulong block, Span<Complex> row, bool isMiddleOnly = false)
    {
        lock (user.RowLock)
        {
            // A supplied row is the stack's, so bare antennas keep the model's.
            UserCondition then = user.ConditionIn(block);
            return (elements == Elements.Stack ? ChannelOf(user, then) : user.LinkTo(site)).Fill(
                mast.ApertureIn(block, elements, isMiddleOnly), model.AntennaOf(then.PositionM), block,
                BlockageGain(then), row);
        }
    }

    private double BlockageGain(in UserCondition user) =>
        user.BlockageDb > 0 && (user.BlockedCell is not { } cell || cells[cell].Pose.MastTopM == site.MastTopM)
            ? Decibels.ToPowerRatio(-user.BlockageDb)
            : 1;

    private ILinkChannel ChannelOf(MobileUser user, in UserCondition condition)
    {
        if (condition.SuppliedChannel is null)
        {
            return user.LinkTo(site);
        }

        supplied.Row = condition.SuppliedChannel;
        return supplied;
    }

    private sealed class SuppliedChannel : GivenChannel
    {
        public ComplexVector? Row { get; set; }

        protected override void Read(ulong block, Span<Complex> row)
        {
            // A shorter row is the middle subband's.
            int first = Row!.Real.Count / row.Length / 2 * row.Length;
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = new Complex(Row.Real[first + i], Row.Imag[first + i]);
            }
        }
    }
}
