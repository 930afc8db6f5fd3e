using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.World;

/// <summary>The stack as it was built, with every fault: the one on which SINRs are achieved.</summary>
internal sealed class StackHardware
{
    private readonly LiveCellSettings settings;
    private readonly StackModel faultless;
    private FailedAtom[] failed = [];

    public StackHardware(ScenarioModel model, LiveCellSettings settings, ulong seed)
    {
        this.settings = settings;
        HardwareSettings hardware = model.Scenario.Hardware;
        Model = faultless = HiddenHardware.HasErrors(hardware)
            ? model.StackWith(HiddenHardware.DrawErrors(hardware, model.Geometry, seed))
            : model.IdealStack;
        FollowFaults();
    }

    /// <summary>
    /// The object never changes, so other threads may measure it, and it is kept until the stack does.
    /// </summary>
    public StackModel Model { get; private set; }

    public static void SetFaults(LiveCellSettings settings, StackGeometry geometry, IEnumerable<AtomFault> changes)
    {
        var faults = settings.Faults.ToDictionary(fault => (fault.Layer, fault.Y, fault.X));
        foreach (AtomFault change in changes)
        {
            AtomFault fault = faults[(change.Layer, change.Y, change.X)] = change.Clone();
            fault.PhaseRad = geometry.NearestPhaseRad(change.PhaseRad);
        }

        settings.Faults.Clear();
        settings.Faults.AddRange(faults.OrderBy(entry => entry.Key).Select(entry => entry.Value)
            .Where(fault => fault.Condition != AtomCondition.Working));
    }

    public void FollowFaults()
    {
        if (settings.Faults.ToFailedAtoms(faultless.Geometry) is var now && !now.SequenceEqual(failed))
        {
            (Model, failed) = (now.Length > 0 ? faultless.WithFaults(now) : faultless, now);
        }
    }
}
