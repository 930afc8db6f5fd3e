using System.Numerics;
using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>Visits every layer once, and moves all of its atoms together, off their levels.</summary>
internal sealed unsafe class Relaxer(Search search)
{
    private const int ContinuousBits = 16;

    private readonly LayerRelaxation[] subbands = [.. search.Fields.Stack.Subbands
        .Select(_ => new LayerRelaxation(search.Fields.MaxRows, search.Fields.Slots, search.Geometry.PhaseBits))];

    private readonly ComplexRows state =
        new(search.Geometry.Layers * LayerRelaxation.StateRows, search.Fields.Slots);

    private readonly float[] tunableAtoms = new float[search.Geometry.Layers];
    private readonly float[] scales = new float[search.Geometry.Layers];
    private int stride;

    public LayerRelaxation Step => subbands[0];

    /// <summary>Takes the search's phases as the start. z counts from them, so all atoms start at one corner.</summary>
    /// <param name="noiseScale">Multiplies each user's true noise.</param>
    /// <param name="every">As for <see cref="Sample"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(double noiseScale, int every = 1)
    {
        (LinkGains link, LayerRelaxation step) = (search.Link, Step);
        for (int subband = 0; subband < link.Subbands; subband++)
        {
            (subbands[subband].Users, subbands[subband].Rows) = (link.Streams, link.Rows);
        }

        for (int user = 0; user < LayerRelaxation.Pad(link.Rows); user++)
        {
            bool exists = user < link.Rows;
            step.Weights[user] = exists ? (float)link.RelativeWeight(user) : 0;
            step.Noise[user] = exists ? (float)Math.Clamp(link.TrueNoise(user) * noiseScale, 1e-9, 1e20) : 1;
            step.VictimSignals[user] = exists ? (float)Math.Min(link.VictimSignal(user), 1e20) : 0;
        }

        (StackFields fields, Complex corner) = (search.Fields, step.Corner);
        (Kernels kernels, int slots, float re, float im) =
            (fields.Kernels, fields.Slots, (float)corner.Real, (float)corner.Imaginary);
        for (int layer = 0; layer < tunableAtoms.Length; layer++)
        {
            int row = layer * LayerRelaxation.StateRows;
            float* tunable = fields.Stack.Tunable(layer), coefficients = fields.Coefficients(layer);
            float* basis = state.Row(row);
            kernels.Combine(re, coefficients, im, coefficients + slots, basis, slots);
            kernels.Combine(-im, coefficients, re, coefficients + slots, basis + slots, slots);
            state.RowSpan(row + 1)[..slots].Fill(re);
            state.RowSpan(row + 1)[slots..].Fill(im);
            state.RowSpan(row + 2).Clear();
            (tunableAtoms[layer], scales[layer]) = (kernels.Dot(tunable, tunable, slots), 1);
        }

        Sample(every);
    }

    /// <summary>Has the coming sweeps look at the first subband and every so many after it.</summary>
    public void Sample(int every)
    {
        stride = every;
        for (int subband = 0; subband < search.Link.Subbands; subband += stride)
        {
            subbands[subband].NextSubband = subband + stride < search.Link.Subbands ? subbands[subband + stride] : null;
        }

        FindGains(tunableAtoms.Length - 1, backward: false);
    }

    /// <summary>One sweep at the search's powers, after which its gains are stale.</summary>
    /// <param name="backward">From the last layer to the first. Sweeps that alternate need half the products.</param>
    /// <param name="rounds">Each layer takes its nearest levels, and those after it can make up for the error.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(bool backward, bool rounds)
    {
        (StackFields fields, LayerRelaxation step) = (search.Fields, Step);
        for (int stream = 0; stream < step.Users; stream++)
        {
            step.Powers[stream] = (float)search.Powers[stream];
        }

        for (int visit = 0; visit < tunableAtoms.Length; visit++)
        {
            int layer = backward ? tunableAtoms.Length - 1 - visit : visit;
            if (tunableAtoms[layer] == 0)
            {
                continue;
            }

            for (int subband = 0; subband < fields.Subbands.Length; subband += stride)
            {
                subbands[subband].Arriving = fields.Subbands[subband].Arriving(layer);
                subbands[subband].Onward = fields.Subbands[subband].Onward(layer);
            }

            step.Coefficients = fields.Coefficients(layer);
            step.Tunable = fields.Stack.Tunable(layer);
            step.State = state.Row(layer * LayerRelaxation.StateRows);
            (step.Atoms, step.Scale) = (tunableAtoms[layer], scales[layer]);
            fields.Kernels.Relax(step);
            scales[layer] = step.Scale;
            if (rounds)
            {
                Round(layer);
            }

            fields.LayerChanged(layer);
            FindGains(layer, backward);
        }
    }

    /// <summary>Gives the search the gains of the relaxed layers, for a power step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShareGains()
    {
        LinkGains link = search.Link;
        for (int subband = 0; subband < link.Subbands; subband++)
        {
            for (int user = 0, pair = 0; user < link.Rows; user++)
            {
                for (int stream = 0; stream < link.Streams; stream++)
                {
                    link.Update(subband, pair++, subbands[subband - (subband % stride)].Gain(user, stream));
                }
            }
        }
    }

    /// <summary>Ends a relaxation that is broken off.</summary>
    public void RoundAll()
    {
        for (int layer = 0; layer < tunableAtoms.Length; layer++)
        {
            Round(layer);
        }

        search.Fields.PhasesChanged();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindGains(int layer, bool backward)
    {
        ReadOnlySpan<SubbandFields> fields = search.Fields.Subbands;
        for (int subband = 0; subband < fields.Length; subband += stride)
        {
            fields[subband].FindGains(subbands[subband], layer, backward);
        }
    }

    private void Round(int layer)
    {
        (StackFields fields, LayerRelaxation step) = (search.Fields, Step);
        float* turns = fields.Turns.Start + (layer * fields.Slots);
        fields.Kernels.AddNearestTurns(
            state.Row((layer * LayerRelaxation.StateRows) + 1), step.Corner,
            step.PhaseBits == 0 ? ContinuousBits : step.PhaseBits, turns, fields.Slots);
        fields.Kernels.Rotate(
            fields.Stack.Responses(layer), turns, fields.Stack.Tunable(layer), fields.Coefficients(layer),
            fields.Slots);
    }
}
