using Twin.Core.Nr;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;

namespace Twin.Simulation.Bearers;

/// <summary>
/// Link adaptation and HARQ with chase combining. The slots of a block share one channel, so a user's new data in them
/// has one MCS and one fate. Resources count in resource blocks x slots.
/// </summary>
internal sealed class NrLink : ILinkModel
{
    /// <summary>Of the outer loop after an error. The step after a success is what balances it at the target.</summary>
    private const double StepDownDb = 0.5;

    /// <summary>A plan far above the top MCS says little, and the outer loop would take long to undo it.</summary>
    private const double HeadroomDb = 3;

    private readonly ScenarioModel model;
    private readonly LinkSettings settings;
    private readonly ResourceGrid grid;
    private readonly long resources;
    private readonly ulong delayBlocks;
    private readonly Scheme[] schemes;
    private readonly Stack<HarqRecord> spare = [];

    public NrLink(ScenarioModel model)
    {
        (this.model, settings, grid) = (model, model.Scenario.Link, model.Grid);
        long slots = (long)Math.Round(model.Scenario.Clock.BlockMs / grid.SlotMs);
        (resources, delayBlocks) = (slots * grid.Prbs, 1 + model.FirstBlockFrom(settings.HarqDelayMs / 1000));
        schemes = [.. (settings.McsTable == 1 ? Mcs.Table1 : Mcs.Table2).Select(mcs =>
        {
            int slotBits = TransportBlock.SizeBits(mcs, grid.Prbs, ResourceGrid.DataElementsPerPrb);
            int codeBlocks = TransportBlock.CodeBlocks(mcs, slots * slotBits);
            return new Scheme(mcs, slotBits, mcs.RequiredSinrDb(settings.TargetBler, codeBlocks));
        })];
    }

    public double PeakBps(double sinr) => schemes[Choose([sinr], 0)].SlotBits * 1000 / grid.SlotMs;

    public double Transmit(Bearer bearer, in Grant grant)
    {
        long granted = (long)(resources * grant.DataShare), used = 0;
        var random = new SeededRandom(Seeds.For(bearer.Seed, RandomUse.Decoding, grant.Block));
        var pending = bearer.Record.Harq;
        for (int i = 0; i < pending.Count && granted > 0; i++)
        {
            // More pilots than at its first transmission must not hold it back for ever.
            HarqRecord process = pending[i];
            long needed = Math.Min(ResourcesFor(process), granted);
            if (process.DueBlock <= grant.Block && used + needed <= granted)
            {
                used += needed;
                i -= Decode(bearer, i, grant, ref random) is null ? 0 : 1;
                bearer.Queue.Deliver(long.MaxValue, AirtimeFrom(used, granted, grant, 0));
            }
        }

        if (bearer.HasNewData && used < granted)
        {
            used += TransmitNew(bearer, grant, used, granted, ref random);
        }

        return granted > 0 ? (double)used / granted : 0;
    }

    private long TransmitNew(Bearer bearer, in Grant grant, long used, long granted, ref SeededRandom random)
    {
        BearerRecord record = bearer.Record;
        int mcs = Choose(grant.PlannedSinrs, record.OuterLoopDb);
        Airtime airtime = AirtimeFrom(used, granted, grant, (double)grid.Prbs / schemes[mcs].SlotBits);
        HarqRecord process = spare.TryPop(out HarqRecord? free) ? free : new();
        (process.FirstBit, process.Bits) = bearer.Send((granted - used) * schemes[mcs].SlotBits / grid.Prbs, airtime);
        (process.Mcs, process.Transmissions, process.CombinedSinr) = (mcs, 0, 0);
        record.Harq.Add(process);
        bool failed = Decode(bearer, record.Harq.Count - 1, grant, ref random) != true;
        bearer.Counts.BlockError = failed;
        bearer.Queue.Deliver(process.FirstBit, airtime);

        // At either end of the table a further step would change nothing, and would have to be undone later.
        record.OuterLoopDb += failed
            ? mcs > 0 ? -StepDownDb : 0
            : mcs < schemes.Length - 1 ? StepDownDb * settings.TargetBler / (1 - settings.TargetBler) : 0;
        return ResourcesFor(process);
    }

    /// <returns>Whether it was received; null if it waits for another transmission.</returns>
    private bool? Decode(Bearer bearer, int index, in Grant grant, ref SeededRandom random)
    {
        HarqRecord process = bearer.Record.Harq[index];
        Mcs mcs = schemes[process.Mcs].Mcs;
        (process.Transmissions, process.DueBlock) = (process.Transmissions + 1, grant.Block + delayBlocks);
        process.CombinedSinr += mcs.EffectiveSinr(grant.AchievedSinrs);
        bearer.Counts.Mcs = (uint)process.Mcs;
        bool isReceived = random.NextDouble()
            >= mcs.Bler(Decibels.FromPowerRatio(process.CombinedSinr), TransportBlock.CodeBlocks(mcs, process.Bits));
        if (isReceived)
        {
            bearer.Counts.DeliveredBits += (ulong)process.Bits;
        }
        else if (process.Transmissions >= settings.MaxTransmissions)
        {
            bearer.Queue.Lose(process.FirstBit, process.Bits);
        }
        else
        {
            return null;
        }

        bearer.Record.Harq.RemoveAt(index);
        spare.Push(process);
        return isReceived;
    }

    /// <summary>The highest that the subbands' SINRs allow, or else the lowest.</summary>
    private int Choose(ReadOnlySpan<double> sinrs, double offsetDb)
    {
        double Allowed(ReadOnlySpan<double> sinrs, int mcs) => offsetDb + Math.Min(
            Decibels.FromPowerRatio(schemes[mcs].Mcs.EffectiveSinr(sinrs)), schemes[^1].RequiredDb + HeadroomDb);

        // A lower MCS has no higher an effective SINR, so the last one found rules many out.
        int mcs = schemes.Length - 1;
        for (double db = Allowed(sinrs, mcs); mcs > 0 && !(schemes[mcs].RequiredDb <= db);)
        {
            db = schemes[--mcs].RequiredDb <= db ? Allowed(sinrs, mcs) : db;
        }

        return mcs;
    }

    private long ResourcesFor(HarqRecord process) =>
        ((process.Bits * grid.Prbs) + schemes[process.Mcs].SlotBits - 1) / schemes[process.Mcs].SlotBits;

    private Airtime AirtimeFrom(long used, long granted, in Grant grant, double resourcesPerBit) => new(
        model.TimeOf(grant.Block), used * model.BlockSeconds / granted, resourcesPerBit * model.BlockSeconds / granted,
        grid.SlotMs / 1000);

    /// <param name="SlotBits">The transport block of one whole slot.</param>
    /// <param name="RequiredDb">For a whole block to meet the target.</param>
    private readonly record struct Scheme(Mcs Mcs, int SlotBits, double RequiredDb);
}
