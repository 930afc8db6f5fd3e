using System.Runtime.CompilerServices;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>A stack's phases, and a downlink's fields under them in each subband.</summary>
internal sealed unsafe class StackFields
{
    private readonly int layers;
    private readonly ComplexRows coefficients;
    private readonly FloatBuffer turns;
    private readonly SubbandFields[] subbands;
    private int subbandCount = 1;

    public StackFields(StackModel stack, Kernels kernels, int maxVictims = 0)
    {
        (Stack, Kernels, MaxRows) = (stack, kernels, stack.Geometry.Antennas + maxVictims);
        (layers, Slots) = (stack.Geometry.Layers, stack.Layout.Slots);
        coefficients = new ComplexRows(layers, Slots);
        turns = new FloatBuffer(layers * Slots);
        subbands = Array.ConvertAll(stack.Subbands, _ => new SubbandFields(this));
    }

    public StackModel Stack { get; private set; }

    public Kernels Kernels { get; }

    public int Slots { get; }

    public int MaxRows { get; }

    /// <summary>Those of the last downlink.</summary>
    public ReadOnlySpan<SubbandFields> Subbands => subbands.AsSpan(0, subbandCount);

    /// <summary>See <see cref="Gap"/>.</summary>
    public bool PrefersFft { get; set; }

    /// <summary>Every slot's phase, layer after layer. Call <see cref="PhasesChanged"/> after writing.</summary>
    public FloatBuffer Turns => turns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Downlink downlink, ReadOnlySpan<double> phasesRad)
    {
        StackGeometry geometry = downlink.Stack.Geometry;
        if (geometry != Stack.Geometry || phasesRad.Length != layers * geometry.Atoms)
        {
            throw new ArgumentException("The downlink or the phases are for a stack of another geometry.");
        }

        (Stack, subbandCount) = (downlink.Stack, downlink.Subbands);
        for (int subband = 0; subband < subbandCount; subband++)
        {
            subbands[subband].Load(downlink, subband);
        }

        ReadOnlySpan<int> slots = Stack.Layout.SlotOfAtom;
        for (int layer = 0; layer < layers; layer++)
        {
            for (int atom = 0; atom < slots.Length; atom++)
            {
                double phase = phasesRad[(layer * slots.Length) + atom] * (1 / Math.Tau);
                turns.Start[(layer * Slots) + slots[atom]] = (float)(phase - Math.Floor(phase));
            }
        }

        PhasesChanged();
    }

    /// <summary>
    /// Writes turns, laid out as <see cref="Turns"/>, as phases in [0, 2 pi) in the atoms' own order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToRadians(ReadOnlySpan<float> source, Span<double> phasesRad)
    {
        ReadOnlySpan<int> slots = Stack.Layout.SlotOfAtom;
        for (int layer = 0; layer < layers; layer++)
        {
            for (int atom = 0; atom < slots.Length; atom++)
            {
                double phase = source[(layer * Slots) + slots[atom]];
                phasesRad[(layer * slots.Length) + atom] = (phase - Math.Floor(phase)) * Math.Tau;
            }
        }
    }

    public void PhasesChanged()
    {
        for (int layer = 0; layer < layers; layer++)
        {
            Kernels.Rotate(
                Stack.Responses(layer), turns.Start + (layer * Slots), Stack.Tunable(layer), Coefficients(layer),
                Slots);
        }

        LayerChanged(0);
        LayerChanged(layers - 1);
    }

    /// <summary>Says that a layer's turns and coefficients were both changed in place.</summary>
    public void LayerChanged(int layer)
    {
        foreach (SubbandFields subband in Subbands)
        {
            subband.LayerChanged(layer);
        }
    }

    /// <summary>The diagonal of a layer's Phi.</summary>
    public float* Coefficients(int layer) => coefficients.Row(layer);
}
