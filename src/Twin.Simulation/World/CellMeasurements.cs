using System.Runtime.InteropServices;
using Twin.Core.Numerics;
using Twin.Simulation.State;

namespace Twin.Simulation.World;

/// <summary>What a user last measured of one cell.</summary>
/// <param name="MeanGain">Unfiltered, with the atoms' pattern and any blockage.</param>
/// <param name="RsrpDbm">Filtered; NaN before the first measurement.</param>
/// <param name="TriggerBlock">In which event A3 will fire; 0 while the cell does not lead.</param>
internal record struct Measurement(Cell Cell, double MeanGain, double RsrpDbm, ulong TriggerBlock)
{
    /// <summary>By which users compare cells.</summary>
    public readonly double RankDbm => RsrpDbm + Cell.Settings.OffsetDb;

    public readonly double MeanMw => MeanGain * Cell.MeanMw;
}

/// <summary>One user's measurements of its own cell and of those around it, strongest first.</summary>
internal sealed class CellMeasurements
{
    private const double MinMw = 1e-25;

    private readonly MobileUser user;
    private readonly List<Measurement> all = [];

    /// <summary>Takes over what the user's record has stored.</summary>
    public CellMeasurements(MobileUser user, Cell[] cells, Neighbourhoods neighbourhoods)
    {
        this.user = user;
        MobilityRecord record = user.Record.Mobility ??= new();
        all.AddRange(record.Cells.Select((cell, i) =>
            new Measurement(cells[cell], record.MeanGains[i], record.RsrpDbm[i], record.TriggerBlocks[i])));
        Around = all.Count > 0 ? neighbourhoods[(int)record.NearestSite] : null;
        ClearStored();
    }

    public Span<Measurement> All => CollectionsMarshal.AsSpan(all);

    /// <summary>Of the site that was nearest. Null before the first measurement.</summary>
    public Neighbourhood? Around { get; private set; }

    /// <summary>No timer runs out before this, which saves looking at them in every block.</summary>
    public ulong NextTriggerBlock { get; set; }

    /// <summary>One that it measures.</summary>
    public ref Measurement Of(Cell cell) => ref All[IndexOf(cell)];

    /// <param name="fresh">The new values' share in the filter.</param>
    /// <param name="serving">Is measured wherever it is.</param>
    public void Measure(Neighbourhood around, Cell? serving, ulong block, double fresh)
    {
        if (around != Around)
        {
            Around = around;
            all.RemoveAll(known => known.Cell != serving && !around.Sites.Contains(known.Cell.Site));
            all.AddRange([.. around.Cells.Where(cell => IndexOf(cell) < 0).Select(Unmeasured)]);
            user.KeepLinks(around.Sites.Contains);
        }

        Span<Measurement> measured = All;
        for (int i = 0; i < measured.Length; i++)
        {
            // The order seldom changes, so inserting each in its turn is the quickest sort.
            Measurement next = Update(measured[i], block, fresh);
            int place = i;
            for (; place > 0 && measured[place - 1].MeanMw < next.MeanMw; place--)
            {
                measured[place] = measured[place - 1];
            }

            measured[place] = next;
        }
    }

    /// <summary>For a cell that a command sends it to.</summary>
    public void Include(Cell cell, ulong block)
    {
        if (IndexOf(cell) < 0)
        {
            all.Add(Update(Unmeasured(cell), block, 1));
        }
    }

    /// <returns>The best cell that is awake, with offsets; null if there is none.</returns>
    public Cell? FindBest()
    {
        (Cell? best, double bestDbm) = (null, double.NegativeInfinity);
        foreach (ref readonly Measurement next in All)
        {
            (best, bestDbm) =
                !next.Cell.Settings.Asleep && next.RankDbm > bestDbm ? (next.Cell, next.RankDbm) : (best, bestDbm);
        }

        return best;
    }

    public void Store()
    {
        MobilityRecord record = user.Record.Mobility;
        record.NearestSite = (uint)Around!.Site.Index;
        foreach ((Cell cell, double gain, double rsrpDbm, ulong triggerBlock) in all)
        {
            record.Cells.Add((uint)cell.Index);
            record.MeanGains.Add(gain);
            record.RsrpDbm.Add(rsrpDbm);
            record.TriggerBlocks.Add(triggerBlock);
        }
    }

    public void ClearStored()
    {
        MobilityRecord record = user.Record.Mobility;
        record.Cells.Clear();
        record.MeanGains.Clear();
        record.RsrpDbm.Clear();
        record.TriggerBlocks.Clear();
    }

    private static Measurement Unmeasured(Cell cell) => new(cell, 0, double.NaN, 0);

    private int IndexOf(Cell cell)
    {
        int index = 0;
        while (index < all.Count && All[index].Cell != cell)
        {
            index++;
        }

        return index < all.Count ? index : -1;
    }

    private Measurement Update(Measurement last, ulong block, double fresh)
    {
        // A channel that is given has no mean, and its cell no rival.
        last.MeanGain = last.Cell.Links.ReadMeanGain(user, block) ?? 1;
        double dbm = Decibels.FromPowerRatio(Math.Max(last.MeanMw, MinMw));
        return last with { RsrpDbm = double.IsNaN(last.RsrpDbm) ? dbm : double.Lerp(last.RsrpDbm, dbm, fresh) };
    }
}
