using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// A stacked intelligent metasurface with its antennas: all of G = Phi_L W ... W Phi_1 W_1 but the phases.
/// It never changes, so threads may share one.
/// </summary>
public sealed unsafe class StackModel
{
    private readonly double layerLossDb;
    private readonly ComplexRows responses;
    private readonly FloatBuffer tunable;

    /// <summary>A stack without errors.</summary>
    public StackModel(StackGeometry geometry)
        : this(geometry, null, 0)
    {
    }

    internal StackModel(StackGeometry geometry, IReadOnlyList<LayerErrors>? errors, double layerLossDb)
        : this(geometry, errors, layerLossDb, [], null)
    {
    }

    private StackModel(
        StackGeometry geometry,
        IReadOnlyList<LayerErrors>? errors,
        double layerLossDb,
        IEnumerable<FailedAtom> faults,
        Propagation? propagation)
    {
        geometry.Validate();
        (Geometry, AtCarrier, Subbands) = (geometry, this, [this]);
        Layout = new AtomLayout(geometry);
        Errors = errors ?? [.. Enumerable.Repeat(new LayerErrors(), geometry.Layers)];
        this.layerLossDb = layerLossDb;
        Propagation = propagation ?? new Propagation(geometry, Layout, Errors);
        Amplitude = Propagation.Amplitude * Decibels.ToAmplitudeRatio(-layerLossDb * geometry.Layers);
        responses = new ComplexRows(geometry.Layers, Layout.Slots);
        tunable = new FloatBuffer(geometry.Layers * Layout.Slots);
        for (int layer = 0; layer < geometry.Layers; layer++)
        {
            LayerErrors layerErrors = Errors[layer];
            for (int atom = 0; atom < geometry.Atoms; atom++)
            {
                responses[layer, Layout.SlotOfAtom[atom]] = Complex.FromPolarCoordinates(
                    Decibels.ToAmplitudeRatio(layerErrors.GainErrorDb.ElementAtOrDefault(atom)),
                    layerErrors.PhaseErrorRad.ElementAtOrDefault(atom));
                Tunable(layer)[Layout.SlotOfAtom[atom]] = 1;
            }
        }

        foreach (FailedAtom fault in faults)
        {
            int slot = Layout.SlotOfAtom[fault.Atom];
            responses[fault.Layer, slot] *= fault.Factor;
            Tunable(fault.Layer)[slot] = 0;
        }
    }

    /// <summary>The nominal geometry.</summary>
    public StackGeometry Geometry { get; }

    /// <summary>
    /// The spectral norm of the nominal matrix between two layers; 0 for a single layer. Above 1 the model amplifies
    /// some fields, which no passive stack does.
    /// </summary>
    public double LayerNorm => Propagation.LayerNorm;

    internal IReadOnlyList<LayerErrors> Errors { get; }

    internal AtomLayout Layout { get; }

    internal Propagation Propagation { get; }

    /// <summary>Turns a scaled field that has crossed the whole stack into a true one.</summary>
    internal double Amplitude { get; }

    /// <summary>The stack as each subband finds it, lowest first. With one, it is the stack itself.</summary>
    internal StackModel[] Subbands { get; private init; }

    /// <summary>With the carrier as its one subband.</summary>
    internal StackModel AtCarrier { get; private init; }

    /// <summary>Of a stack without faults. Its size in metres and its phases are the same in all subbands.</summary>
    /// <param name="stretches">Each subband's frequency over the carrier's.</param>
    internal StackModel WithSubbands(IReadOnlyList<double> stretches) => stretches.Count == 1 ? this
        : Widen([.. stretches.Select(stretch => new StackModel(
            Geometry.Stretched(stretch), [.. Errors.Select(layer => layer.Stretched(stretch))], layerLossDb))], []);

    /// <summary>The same stack with exactly these failed atoms.</summary>
    internal StackModel WithFaults(IEnumerable<FailedAtom> faults) => Subbands.Length == 1
        ? new(Geometry, Errors, layerLossDb, faults, Propagation)
        : Widen([.. Subbands.Select(subband => subband.WithFaults(faults))], faults);

    /// <summary>What each slot multiplies a field by, apart from the phase that it is told to take.</summary>
    internal float* Responses(int layer) => responses.Row(layer);

    /// <summary>1 for each slot that holds a working atom, else 0.</summary>
    internal float* Tunable(int layer) => tunable.Start + (layer * Layout.Slots);

    private StackModel Widen(StackModel[] subbands, IEnumerable<FailedAtom> faults) =>
        new(Geometry, Errors, layerLossDb, faults, Propagation)
        {
            Subbands = subbands,
            AtCarrier = AtCarrier.WithFaults(faults),
        };
}
