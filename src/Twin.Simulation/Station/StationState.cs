using Twin.Protocol;
using Twin.Simulation.State;

namespace Twin.Simulation.Station;

/// <summary>The part of a twin's state that one base station may know.</summary>
/// <param name="seed">The root of the cell's random streams.</param>
internal sealed class StationState(SimulationState state, CellState cell, ulong seed)
{
    /// <summary>The one that is being prepared.</summary>
    public ulong Block => state.NextBlock;

    public ulong Seed => seed;

    public double PowerDbm => cell.Settings.PowerDbm;

    public OptimizerSettings Optimizer => cell.Settings.Optimizer;

    public SchedulerSettings Scheduler => cell.Settings.Scheduler;

    public bool IsAsleep => cell.Settings.Asleep;

    public bool CarriesTraffic => state.Settings.CarriesTraffic;

    public IList<Slice> Slices => state.Settings.Slices;

    public IList<double> SliceLnBoosts => cell.SliceLnBoosts;

    public Configuration? ImposedPhases => cell.Settings.PhasesImposed ? cell.Imposed.Configuration : null;

    public IList<UserPower>? ImposedPowers => cell.Settings.PowersImposed ? cell.Imposed.Powers : null;

    public Calibration? Calibration => cell.Settings.Calibrated ? cell.Calibration : null;

    public IEnumerable<AtomFault> KnownFaults => cell.Settings.Faults.Where(fault => fault.Known);

    /// <summary>
    /// Holds the phases only while a state is saved or restored; they are in plain arrays, for speed.
    /// </summary>
    public IList<double> StoredPhasesRad => cell.PhasesRad;
}
