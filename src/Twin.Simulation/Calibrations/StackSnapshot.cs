using Twin.Core.Metasurface;
using Twin.Scenarios.Model;
using Twin.Simulation.World;

namespace Twin.Simulation.Calibrations;

/// <summary>
/// What measuring and fitting need of a twin. None of it changes, so they can work while the twin runs on.
/// </summary>
internal sealed record StackSnapshot(ScenarioModel Model, StackModel World, FailedAtom[] KnownFaults)
{
    /// <param name="cellId">May be empty where there is only one.</param>
    public static StackSnapshot Of(Simulator simulation, string cellId = "")
    {
        Cell cell = simulation.FindCell(cellId);
        return new(cell.Model, cell.Hardware.Model.AtCarrier, cell.AssumedStack.KnownFaults);
    }
}
