using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>
/// The gradient of the weighted rate in nats: the paper's Proposition 1, by one forward and one adjoint pass. With
/// T and I a user's total and interfering power, noise included, the rate is the sum of w (ln T - ln I), and turning an
/// atom by d theta adds j d theta x its share to every gain.
/// </summary>
internal sealed unsafe class RateGradient(Search search)
{
    private readonly FloatBuffer factors = new(2 * search.Geometry.Antennas * search.Geometry.Antennas);
    private readonly double[] powerSlopes = new double[search.Geometry.Antennas];
    private FloatBuffer? ofSubband;

    /// <summary>By each stream's power share, as of the last <see cref="Compute"/>.</summary>
    public ReadOnlySpan<double> PowerSlopes => powerSlopes;

    /// <param name="turnSlopes">Receives the slope by each slot's phase in turns.</param>
    /// <param name="scale">Multiplies every slope.</param>
    public void Compute(float* turnSlopes, double scale = 1)
    {
        powerSlopes.AsSpan().Clear();
        ComputeIn(0, turnSlopes, scale / search.Link.Subbands);
        for (int subband = 1; subband < search.Link.Subbands; subband++)
        {
            ofSubband ??= new(search.Fields.Turns.Length);
            ComputeIn(subband, ofSubband.Start, scale / search.Link.Subbands);
            search.Fields.Kernels.Combine(1, turnSlopes, 1, ofSubband.Start, turnSlopes, ofSubband.Length);
        }
    }

    private void ComputeIn(int subband, float* turnSlopes, double scale)
    {
        LinkGains link = search.Link;
        ReadOnlySpan<double> powers = search.Powers;
        float* factor = factors.Start;
        for (int user = 0; user < link.Streams; user++)
        {
            double ipn = link.InterferencePlusNoise(subband, user, powers), signal = link.Signal(subband, user, powers);
            double own = scale * link.Weights[user] / (signal + ipn), other = -own * signal / ipn;
            for (int stream = 0; stream < link.Streams; stream++)
            {
                double byReceivedPower = stream == user ? own : other;
                powerSlopes[stream] += byReceivedPower * link[subband, user, stream];
                Complex value =
                    link.Amplitude(subband, user, stream) * (2 * Math.Tau * byReceivedPower * powers[stream]);
                *factor++ = (float)value.Real;
                *factor++ = (float)-value.Imaginary;
            }
        }

        (StackFields fields, SubbandFields there) = (search.Fields, search.Fields.Subbands[subband]);
        for (int layer = 0; layer < search.Geometry.Layers; layer++)
        {
            fields.Kernels.PhaseSlopes(
                there.Onward(layer), there.Leaving(layer), factors.Start, fields.Stack.Tunable(layer),
                turnSlopes + (layer * fields.Slots), link.Streams, fields.Slots);
        }
    }
}
