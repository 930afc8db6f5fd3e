using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.World;

namespace Twin.Simulation.Frames;

/// <summary>Joins the cells' parts into one reused frame, so that a block leaves no garbage.</summary>
internal sealed class FrameWriter(ScenarioModel model, SimulationState state, Population population, Network network)
{
    private readonly Frame frame = new();
    private readonly CellWriter?[] writers = new CellWriter?[network.Cells.Length];

    public CellWriter this[Cell cell] => writers[cell.Index] ??= new(state, cell);

    /// <summary>Once every active cell has written its part.</summary>
    public Frame Write()
    {
        (frame.Block, frame.TimeS) = (state.NextBlock, model.TimeOf(state.NextBlock));
        WriteCells();
        WriteReference(network.Cells[0].Transceiver);
        frame.Users.Clear();
        foreach (MobileUser user in population.Users)
        {
            frame.Users.Add(user.Frame);
        }

        (frame.AbandonedBits, state.AbandonedBits) = (state.AbandonedBits, 0);
        frame.Commands.Clear();
        frame.Commands.AddRange(state.Applied);
        state.Applied.Clear();
        frame.Handovers.Clear();
        frame.Handovers.AddRange(state.Handovers);
        state.Handovers.Clear();
        return frame;
    }

    private void WriteCells()
    {
        CellFrame first = this[network.Cells[0]].Part;
        (frame.Configuration, frame.Solver) = (first.Configuration, first.Solver);
        (frame.SumRateBpsHz, frame.PlannedSumRateBpsHz, frame.ThroughputBps, frame.ChangedAtoms) = (0, 0, 0, 0);
        frame.Cells.Clear();
        foreach (Cell cell in network.Active)
        {
            CellFrame part = this[cell].Part;
            frame.SumRateBpsHz += part.SumRateBpsHz;
            frame.PlannedSumRateBpsHz += part.PlannedSumRateBpsHz;
            frame.ThroughputBps += part.ThroughputBps;
            frame.ChangedAtoms += part.ChangedAtoms;
            if (model.ListsCells)
            {
                frame.Cells.Add(part);
            }
        }
    }

    private void WriteReference(Transceiver only)
    {
        frame.ClearZeroForcingRateBpsHz();
        if (model.Scenario.Reference.ZeroForcingAntennas is > 0 and var antennas
            && only.Receivers.ReferenceRateBpsHz(only.Station.Streams, (int)antennas) is { } rate)
        {
            frame.ZeroForcingRateBpsHz = rate;
        }
    }
}
