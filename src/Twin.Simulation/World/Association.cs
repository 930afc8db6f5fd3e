using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;

namespace Twin.Simulation.World;

/// <summary>Which cell each user belongs to: the best at its arrival, and from then on by event A3.</summary>
internal sealed class Association
{
    private readonly SimulationState state;
    private readonly Cell[] cells;
    private readonly Neighbourhoods neighbourhoods;
    private readonly double hysteresisDb;
    private readonly double fresh;
    private readonly ulong periodBlocks;
    private readonly ulong triggerBlocks;
    private readonly ulong interruptionBlocks;
    private readonly ulong pingPongBlocks;

    // By the cell that they leave, whose thread alone writes its list.
    private readonly List<(MobileUser User, Cell To, HandoverCause Cause)>?[] due;

    public Association(ScenarioModel model, SimulationState state, Cell[] cells, Neighbourhoods neighbourhoods)
    {
        (this.state, this.cells, this.neighbourhoods) = (state, cells, neighbourhoods);
        due = new List<(MobileUser, Cell, HandoverCause)>?[cells.Length];
        (HandoverSettings settings, double blockMs) = (model.Scenario.Handover, model.Scenario.Clock.BlockMs);
        periodBlocks = Math.Max((ulong)Math.Round(settings.MeasurementPeriodMs / blockMs), 1);
        interruptionBlocks = (ulong)Math.Round(settings.InterruptionMs / blockMs);
        pingPongBlocks = model.FirstBlockFrom(settings.PingPongMs / 1000);

        // A wait that is shorter than a block has passed by the time that the block begins.
        triggerBlocks = settings.TimeToTriggerMs < blockMs ? 0 : model.FirstBlockFrom(settings.TimeToTriggerMs / 1000);
        (hysteresisDb, fresh) = (settings.HysteresisDb, 1 - Math.Exp(periodBlocks * -blockMs / settings.FilterMs));
    }

    /// <returns>The cell of a user who has just come.</returns>
    public Cell Select(MobileUser user)
    {
        CellMeasurements measurements = user.Measurements!;
        measurements.Measure(neighbourhoods.Nearest(user.PositionM), null, state.NextBlock, 1);
        return measurements.FindBest() ?? measurements.All[0].Cell;
    }

    /// <summary>Has a cell's users measure for the coming block, each in its turn, and notes who must leave.</summary>
    public void Measure(Cell cell)
    {
        ulong block = state.NextBlock;
        foreach (MobileUser user in cell.Users)
        {
            CellMeasurements measurements = user.Measurements!;
            if (((user.Seed >> 1) + block) % periodBlocks == 0 && block > user.Record.FirstBlock)
            {
                measurements.Measure(neighbourhoods.Nearest(user.PositionM), cell, block, fresh);
                StartOrStopTimers(measurements, cell);
            }

            if (cell.Settings.Asleep && measurements.FindBest() is { } awake)
            {
                (due[cell.Index] ??= []).Add((user, awake, HandoverCause.Sleep));
            }
            else if (block >= measurements.NextTriggerBlock && FindTriggered(measurements, cell) is { } better)
            {
                (due[cell.Index] ??= []).Add((user, better, HandoverCause.A3));
            }
        }
    }

    /// <summary>Carries out what <see cref="Measure"/> found, once all cells have measured.</summary>
    public void HandOverDue(Cell cell)
    {
        if (due[cell.Index] is { Count: > 0 } leaving)
        {
            leaving.ForEach(next => HandOver(next.User, next.To, next.Cause));
            leaving.Clear();
        }
    }

    public void Evacuate(Cell asleep)
    {
        foreach (MobileUser user in asleep.Users.ToArray())
        {
            HandOver(user, user.Measurements!.FindBest() ?? asleep, HandoverCause.Sleep);
        }
    }

    /// <summary>Its queue and its means go with it. What the old cell knew of its channel does not.</summary>
    public void HandOver(MobileUser user, Cell to, HandoverCause cause)
    {
        (UserRecord record, Cell from, ulong block) = (user.Record, cells[user.Record.Cell], state.NextBlock);
        if (to == from)
        {
            return;
        }

        MobilityRecord last = record.Mobility;
        state.Handovers.Add(new HandoverEvent
        {
            User = user.Id,
            FromCell = from.Id,
            ToCell = to.Id,
            Cause = cause,
            PingPong = last.HasPreviousCell && last.PreviousCell == to.Index
                && block - last.HandoverBlock < pingPongBlocks,
        });
        record.Mobility = new()
        {
            PreviousCell = (uint)from.Index,
            HandoverBlock = block,
            InterruptionEndBlock = block + interruptionBlocks,
        };
        record.ClearAntenna();
        (record.PowerShare, user.InTransit, user.Context.Predictor) = (0, null, null);
        user.Measurements!.Include(to, block);
        foreach (ref Measurement neighbour in user.Measurements.All)
        {
            neighbour.TriggerBlock = 0;
        }

        from.Detach(user);
        to.Attach(user);
    }

    private void StartOrStopTimers(CellMeasurements measurements, Cell serving)
    {
        double thresholdDbm = measurements.Of(serving).RankDbm + hysteresisDb;
        measurements.NextTriggerBlock = ulong.MaxValue;
        foreach (ref Measurement other in measurements.All)
        {
            other.TriggerBlock = other.RankDbm <= thresholdDbm || other.Cell.Settings.Asleep ? 0
                : other.TriggerBlock > 0 ? other.TriggerBlock
                : state.NextBlock + triggerBlocks;
            measurements.NextTriggerBlock =
                Math.Min(measurements.NextTriggerBlock, other.TriggerBlock > 0 ? other.TriggerBlock : ulong.MaxValue);
        }
    }

    /// <returns>The best cell whose time to trigger has run out.</returns>
    private Cell? FindTriggered(CellMeasurements measurements, Cell serving)
    {
        (Cell? best, double bestDbm) = (null, measurements.Of(serving).RankDbm + hysteresisDb);
        foreach (ref readonly Measurement other in measurements.All)
        {
            bool isDue = other.TriggerBlock > 0 && other.TriggerBlock <= state.NextBlock && !other.Cell.Settings.Asleep;
            (best, bestDbm) = isDue && other.RankDbm > bestDbm ? (other.Cell, other.RankDbm) : (best, bestDbm);
        }

        return best;
    }
}
