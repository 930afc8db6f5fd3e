using System.Diagnostics.CodeAnalysis;
using Twin.Core.Metasurface;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>
/// The stack as the base station takes it to be: nominal or calibrated, with the faults that it knows of.
/// </summary>
internal sealed class AssumedStack
{
    private readonly ScenarioModel model;
    private readonly StationState state;
    private StackModel faultless;

    public AssumedStack(ScenarioModel model, StationState state)
    {
        (this.model, this.state) = (model, state);
        Recalibrate();
    }

    /// <summary>It stays the same object until it changes, so that what was derived from it is kept.</summary>
    public StackModel Model { get; private set; }

    /// <summary>The array never changes.</summary>
    public FailedAtom[] KnownFaults { get; private set; } = [];

    [MemberNotNull(nameof(faultless), nameof(Model))]
    public void Recalibrate()
    {
        Model = faultless = state.Calibration is { } calibration
            ? model.StackWith(calibration.ToErrors())
            : model.IdealStack;
        KnownFaults = [];
        FollowFaults();
    }

    public void FollowFaults()
    {
        FailedAtom[] known = state.KnownFaults.ToFailedAtoms(model.Geometry);
        if (!known.SequenceEqual(KnownFaults))
        {
            (Model, KnownFaults) = (known.Length > 0 ? faultless.WithFaults(known) : faultless, known);
        }
    }
}
