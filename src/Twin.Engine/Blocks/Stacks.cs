using Twin.Core.Metasurface;
using Twin.Engine.Model;
using Twin.Protocol;

namespace Twin.Engine.Blocks;

/// <summary>The stack as it is, on which SINRs are achieved, and as the base station believes it to be.</summary>
internal sealed class Stacks
{
    private readonly ScenarioModel model;
    private readonly SimulationState state;
    private readonly StackModel built;
    private StackModel calibrated;

    public Stacks(ScenarioModel model, SimulationState state)
    {
        (this.model, this.state) = (model, state);
        HardwareSettings hardware = model.Scenario.Hardware;
        built = HiddenHardware.HasErrors(hardware)
            ? new StackModel(model.Geometry, HiddenHardware.DrawErrors(hardware, model.Geometry, state.Settings.Seed), hardware.LayerLossDb)
            : model.IdealStack;
        calibrated = Calibrated();
        (World, Belief) = WithFaults();
    }

    /// <summary>It never changes, so other threads may measure it.</summary>
    public StackModel World { get; private set; }

    /// <summary>The same object as <see cref="World"/> where the base station knows everything.</summary>
    public StackModel Belief { get; private set; }

    public void SetFaults(IEnumerable<AtomFault> changes)
    {
        var faults = state.Settings.Faults.ToDictionary(fault => (fault.Layer, fault.Y, fault.X));
        foreach (AtomFault change in changes)
        {
            AtomFault fault = faults[(change.Layer, change.Y, change.X)] = change.Clone();
            fault.PhaseRad = model.Geometry.NearestPhaseRad(change.PhaseRad);
        }

        state.Settings.Faults.Clear();
        state.Settings.Faults.AddRange(faults.OrderBy(entry => entry.Key).Select(entry => entry.Value)
            .Where(fault => fault.Condition != AtomCondition.Working));
        (World, Belief) = WithFaults();
    }

    public void SetCalibration(Calibration calibration)
    {
        state.Calibration = calibration;
        calibrated = Calibrated();
        (World, Belief) = WithFaults();
    }

    private StackModel Calibrated()
    {
        state.Settings.Calibrated = state.Calibration is { Layers.Count: > 0 };
        return state.Settings.Calibrated
            ? new StackModel(model.Geometry, state.Calibration.ToErrors(), model.Scenario.Hardware.LayerLossDb)
            : model.IdealStack;
    }

    private (StackModel World, StackModel Belief) WithFaults()
    {
        IList<AtomFault> faults = state.Settings.Faults;
        StackModel world = built.WithFaults(faults.Select(ToFailedAtom));
        bool knowsAll = calibrated == built && faults.All(fault => fault.Known);
        return (world, knowsAll ? world : calibrated.WithFaults(faults.Where(fault => fault.Known).Select(ToFailedAtom)));
    }

    private FailedAtom ToFailedAtom(AtomFault fault) => new(
        (int)fault.Layer,
        (int)((fault.Y * model.Geometry.AtomsX) + fault.X),
        fault.Condition == AtomCondition.Stuck ? fault.PhaseRad : null);
}
