using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// Measures what phases and powers achieve on a downlink. One thread at a time; it allocates nothing.
/// </summary>
public sealed unsafe class LinkMeter
{
    private readonly StackFields fields;
    private readonly LinkGains link;

    /// <summary>A meter for downlinks through stacks of this one's geometry.</summary>
    public LinkMeter(StackModel stack)
        : this(stack, Kernels.Widest)
    {
    }

    internal LinkMeter(StackModel stack, Kernels kernels) =>
        (fields, link) = (new StackFields(stack, kernels), new LinkGains(stack));

    /// <summary>See <see cref="Gap"/>.</summary>
    internal bool PrefersFft
    {
        get => fields.PrefersFft;
        set => fields.PrefersFft = value;
    }

    /// <summary>log2(1 + SINR), in bit/s/Hz.</summary>
    public static double RateBpsHz(double sinr) => Math.Log2(1 + sinr);

    /// <summary>
    /// SINR_k = p_k |g_kk|^2 / (sum over j != k of p_j |g_kj|^2 + noise), where g_kj = h_k^H G w_j.
    /// </summary>
    /// <param name="downlink">The streams.</param>
    /// <param name="phasesRad">[L x N], layer after layer.</param>
    /// <param name="powerShares">[K], as shares of the budget.</param>
    /// <param name="sinrs">Receives [K] plain ratios.</param>
    /// <returns>The sum rate in bit/s/Hz, without weights.</returns>
    public double Measure(
        Downlink downlink, ReadOnlySpan<double> phasesRad, ReadOnlySpan<double> powerShares, Span<double> sinrs)
    {
        Measure(downlink, phasesRad);
        double sumRate = 0;
        Span<double> bySubband = stackalloc double[link.Subbands];
        for (int user = 0; user < downlink.Streams; user++)
        {
            ReadSinrs(user, powerShares, bySubband);
            sinrs[user] = FlatSinr(bySubband);
            sumRate += RateBpsHz(sinrs[user]);
        }

        return sumRate;
    }

    /// <summary>G w, [N]: a stream's field as it leaves the last layer, in the last measurement.</summary>
    public void ReadApertureField(int stream, Span<Complex> field) =>
        ReadApertureField(stream, fields.Subbands.Length / 2, field);

    /// <summary>The one SINR that gives the mean rate of these.</summary>
    internal static double FlatSinr(ReadOnlySpan<double> sinrs)
    {
        if (sinrs.Length == 1)
        {
            return sinrs[0];
        }

        double nats = 0;
        foreach (double sinr in sinrs)
        {
            nats += sinr < 1e-8 ? sinr : Math.Log(1 + sinr);
        }

        return nats < 1e-8 ? nats / sinrs.Length : Math.Exp(nats / sinrs.Length) - 1;
    }

    /// <summary>Finds the gains alone.</summary>
    internal void Measure(Downlink downlink, ReadOnlySpan<double> phasesRad)
    {
        fields.Load(downlink, phasesRad);
        link.Load(downlink);
        link.Update(fields);
    }

    /// <summary>For each subband, in the last measurement.</summary>
    /// <param name="user">A stream's.</param>
    /// <param name="powerShares">As then.</param>
    /// <param name="sinrs">Receives its SINRs.</param>
    /// <param name="noiseRises">Receives the other streams' power plus the noise, over the noise.</param>
    internal void ReadSinrs(
        int user, ReadOnlySpan<double> powerShares, Span<double> sinrs, Span<double> noiseRises = default)
    {
        for (int subband = 0; subband < link.Subbands; subband++)
        {
            double ipn = link.InterferencePlusNoise(subband, user, powerShares);
            sinrs[subband] = link.Signal(subband, user, powerShares) / ipn;
            if (!noiseRises.IsEmpty)
            {
                noiseRises[subband] = ipn / link.Noise(user);
            }
        }
    }

    internal void ReadApertureField(int stream, int subband, Span<Complex> field)
    {
        SubbandFields there = fields.Subbands[subband];
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)stream, (uint)there.Streams, nameof(stream));
        float* row = there.Leaving(there.Stack.Geometry.Layers - 1) + (2 * stream * fields.Slots);
        there.Stack.Layout.Unpack(new ReadOnlySpan<float>(row, 2 * fields.Slots), there.Stack.Amplitude, field);
    }
}
