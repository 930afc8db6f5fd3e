using System.Runtime.CompilerServices;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// One subband's fields at every layer: each stream carried forward from its antenna, and each user's channel carried
/// back. A layer is recomputed only when it is asked for and stale, and G itself is never formed.
/// </summary>
internal sealed unsafe class SubbandFields
{
    private readonly StackFields phases;
    private readonly Kernels kernels;
    private readonly int slots;
    private readonly ComplexRows[] arriving;
    private readonly ComplexRows[] onward;
    private readonly ComplexRows modulated;
    private readonly FloatBuffer gains;
    private int rows;
    private int lastFreshArriving;
    private int firstFreshOnward;

    // The rows that are in `modulated`, if they are still fresh.
    private float* crossed;

    public SubbandFields(StackFields phases)
    {
        (this.phases, kernels, slots, Stack) = (phases, phases.Kernels, phases.Slots, phases.Stack);
        (int layers, int streams, int padded) =
            (Stack.Geometry.Layers, Stack.Geometry.Antennas, LayerRelaxation.Pad(phases.MaxRows));
        arriving = [.. Enumerable.Range(0, layers).Select(_ => new ComplexRows(streams, slots))];
        onward = [.. Enumerable.Range(0, layers).Select(_ => new ComplexRows(padded, slots))];
        modulated = new ComplexRows(padded, slots);
        gains = new FloatBuffer(2 * phases.MaxRows * streams);
    }

    /// <summary>At this subband's frequency.</summary>
    public StackModel Stack { get; private set; }

    public int Streams { get; private set; }

    public void Load(Downlink downlink, int subband)
    {
        (Stack, Streams, rows) = (downlink.StackIn(subband), downlink.Streams, downlink.Rows);
        for (int stream = 0; stream < Streams; stream++)
        {
            Stack.Propagation.Feed.RowSpan(downlink.Antenna(stream)).CopyTo(arriving[0].RowSpan(stream));
        }

        for (int row = 0; row < rows; row++)
        {
            downlink.Channel(row, subband).CopyTo(onward[^1].RowSpan(row));
        }
    }

    public void LayerChanged(int layer)
    {
        lastFreshArriving = Math.Min(lastFreshArriving, layer);
        firstFreshOnward = Math.Max(firstFreshOnward, layer);
        crossed = null;
    }

    /// <summary>Each stream's field just before a layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float* Arriving(int layer)
    {
        for (; lastFreshArriving < layer; lastFreshArriving++)
        {
            int from = lastFreshArriving;
            Stack.Propagation.After(from, phases.PrefersFft)
                .Apply(kernels, Cross(from, arriving[from].Row(0), Streams), arriving[from + 1].Row(0), Streams);
            crossed = null;
        }

        return arriving[layer].Row(0);
    }

    /// <summary>Each stream's field just after a layer, until the next call of any member.</summary>
    public float* Leaving(int layer) => Cross(layer, Arriving(layer), Streams);

    /// <summary>Each row's channel from just after a layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float* Onward(int layer)
    {
        for (; firstFreshOnward > layer; firstFreshOnward--)
        {
            int from = firstFreshOnward;
            Stack.Propagation.Before(from, phases.PrefersFft)
                .Apply(kernels, Cross(from, onward[from].Row(0), rows), onward[from - 1].Row(0), rows);
            crossed = null;
        }

        return onward[layer].Row(0);
    }

    /// <summary>The scaled amplitude from stream j to row k, as a real and imaginary pair at k x K + j.</summary>
    public ReadOnlySpan<float> Gains()
    {
        // Any layer gives the same answer, and this one needs the fewest products.
        int layer = firstFreshOnward;
        kernels.InnerProducts(Onward(layer), rows, Leaving(layer), Streams, gains.Start, slots);
        return gains.Span[..(2 * rows * Streams)];
    }

    /// <summary>The same at one layer, from rows that the next product in the given direction uses again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindGains(LayerRelaxation step, int layer, bool backward)
    {
        float* users = Onward(layer), streams = Arriving(layer);
        kernels.FindGains(
            step, backward ? Cross(layer, users, rows) : users, backward ? streams : Cross(layer, streams, Streams));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float* Cross(int layer, float* fields, int count)
    {
        if (crossed != fields)
        {
            kernels.Modulate(phases.Coefficients(layer), fields, modulated.Row(0), count, slots);
            crossed = fields;
        }

        return modulated.Row(0);
    }
}
