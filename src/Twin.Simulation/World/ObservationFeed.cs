using System.Numerics;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>
/// Carries observations from the world to a base station: exactly or by pilots, and then through the delay. Those of
/// scheduled users are kept on their way. Any other is worked out from the past when it is asked for.
/// </summary>
internal sealed class ObservationFeed : IObservations
{
    /// <summary>The newest report's share in a user's running mean of interference.</summary>
    private const double FreshInterference = 0.25;

    private readonly SimulationState state;
    private readonly Cell cell;
    private readonly uint delayBlocks;
    private readonly int rowLength;
    private readonly Stack<Complex[][]> spare = [];
    private readonly IPilotEstimator[]? pilots;
    private readonly double pilotSnr;

    public ObservationFeed(ScenarioModel model, SimulationState state, Cell cell)
    {
        (this.state, this.cell, pilots) = (state, cell, cell.Pilots);
        (delayBlocks, rowLength) = (model.Scenario.Csi.DelayBlocks, model.RowLength);
        pilotSnr = model.TransmitSnr(model.Scenario.Csi.Pilots?.PowerDbm ?? 0);
        foreach (MobileUser user in cell.Users.Where(user => user.Record.Observations.Count > 0))
        {
            Complex[][] line = user.InTransit = NewLine();
            for (ulong block = NewestBlock; block < state.NextBlock; block++)
            {
                user.Record.Observations[^(int)(state.NextBlock - block)].CopyTo(line[block % delayBlocks]);
            }
        }
    }

    /// <summary>Observations are the present channels.</summary>
    public bool IsPerfect => delayBlocks == 0 && pilots is null;

    public ulong NewestBlock => state.NextBlock - Math.Min(delayBlocks, state.NextBlock);

    public void ReadChannel(UserContext user, Elements elements, ulong block, Span<Complex> row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(block, NewestBlock);
        if (elements == Elements.Antennas)
        {
            cell.Links.Read(cell[user], elements, block, row);
        }
        else if (block == NewestBlock && cell[user].InTransit is { } line)
        {
            line[block % delayBlocks].CopyTo(row);
        }
        else
        {
            Observe(cell[user], block, row);
        }
    }

    public void ReadMiddleSubband(UserContext user, Elements elements, Span<Complex> row)
    {
        Band band = cell.Model.Band;
        if (band.Subbands == 1)
        {
            ReadChannel(user, elements, NewestBlock, row);
            return;
        }

        double meanGain = cell.Links.Compute(cell[user], elements, NewestBlock, row, isMiddleOnly: true);
        Estimate(cell[user], NewestBlock, band.Middle, meanGain, row);
    }

    /// <summary>Of another cell's user, from a block before the present one.</summary>
    public void ReadNeighbour(MobileUser user, Span<Complex> row) =>
        Observe(user, Math.Min(NewestBlock, state.NextBlock - 1), row);

    public double? ReadMeanGain(UserContext user) => cell.Links.ReadMeanGain(cell[user], NewestBlock);

    /// <summary>Observes the scheduled users in the block that is ending, through the stacks as they are now.</summary>
    public void EndBlock(Transmission streams, Receivers receivers)
    {
        if (cell.Model.IsListedCell)
        {
            ReportInterference(streams, receivers);
        }

        for (int i = 0; delayBlocks > 0 && i < cell.Users.Count; i++)
        {
            MobileUser user = cell.Users[i];
            if (user.Record.HasAntenna)
            {
                ulong first = user.InTransit is null ? NewestBlock : state.NextBlock;
                user.InTransit ??= spare.TryPop(out Complex[][]? used) ? used : NewLine();
                for (ulong block = first; block <= state.NextBlock; block++)
                {
                    Observe(user, block, user.InTransit[block % delayBlocks]);
                }
            }
            else if (user.InTransit is { } unused)
            {
                spare.Push(unused);
                user.InTransit = null;
            }
        }
    }

    /// <summary>Adds those that are on their way to each user's record, oldest first.</summary>
    public void Store()
    {
        foreach (MobileUser user in cell.Users)
        {
            for (ulong block = NewestBlock; block < state.NextBlock && user.InTransit is { } line; block++)
            {
                user.Record.Observations.Add(Conversions.ToVector(line[block % delayBlocks]));
            }
        }
    }

    private static void Hear(MobilityRecord user, double interferenceMw) => user.InterferenceMw =
        user.HasInterferenceMw ? double.Lerp(user.InterferenceMw, interferenceMw, FreshInterference) : interferenceMw;

    /// <summary>A report takes as long as CSI does, and at least until the next block.</summary>
    private void ReportInterference(Transmission streams, Receivers receivers)
    {
        for (int stream = 0; stream < streams.Count; stream++)
        {
            MobilityRecord user = cell[streams.Users[stream]].Record.Mobility;
            if (delayBlocks <= 1)
            {
                Hear(user, receivers.MeanInterferenceMw(stream));
            }
            else
            {
                user.ReportsInTransit.Add(new InterferenceReport
                {
                    DueBlock = state.NextBlock + delayBlocks,
                    InterferenceMw = receivers.MeanInterferenceMw(stream),
                });
            }
        }

        for (int i = 0; delayBlocks > 1 && i < cell.Users.Count; i++)
        {
            MobilityRecord user = cell.Users[i].Record.Mobility;
            if (user.ReportsInTransit is [var oldest, ..] && oldest.DueBlock <= state.NextBlock + 1)
            {
                Hear(user, oldest.InterferenceMw);
                user.ReportsInTransit.RemoveAt(0);
            }
        }
    }

    private Complex[][] NewLine() => [.. Enumerable.Range(0, (int)delayBlocks).Select(_ => new Complex[rowLength])];

    private void Observe(MobileUser user, ulong block, Span<Complex> row)
    {
        double meanGain = cell.Links.Read(user, Elements.Stack, block, row);
        for (int subband = 0, atoms = cell.Model.Geometry.Atoms; subband < pilots?.Length; subband++)
        {
            Estimate(user, block, subband, meanGain, row.Slice(subband * atoms, atoms));
        }
    }

    private void Estimate(MobileUser user, ulong block, int subband, double meanGain, Span<Complex> row)
    {
        ulong seed = Seeds.For(user.Seed + (ulong)cell.Index, RandomUse.PilotNoise, block);
        pilots?[subband].Use(cell.Hardware.Model.Subbands[subband], cell.AssumedStack.Model.Subbands[subband]);
        pilots?[subband].Estimate(
            row, meanGain, pilotSnr, subband == 0 ? seed : SeededRandom.Derive(seed, (ulong)subband));
    }
}
