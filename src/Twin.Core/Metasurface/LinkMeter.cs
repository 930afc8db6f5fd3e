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
        (fields, link) = (new StackFields(stack, kernels), new LinkGains(stack.Geometry.Antennas));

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
        fields.Load(downlink, phasesRad);
        link.Load(downlink);
        link.Update(fields.Gains());
        double sumRate = 0;
        for (int user = 0; user < downlink.Streams; user++)
        {
            sinrs[user] = link.Sinr(user, powerShares);
            sumRate += RateBpsHz(sinrs[user]);
        }

        return sumRate;
    }

    /// <summary>The other streams' power at a user plus the noise, over the noise, in the last measurement.</summary>
    internal double NoiseRise(int user, ReadOnlySpan<double> powerShares) =>
        link.InterferencePlusNoise(user, powerShares) / link.Noise(user);

    /// <summary>G w, [N]: a stream's field as it leaves the last layer, in the last measurement.</summary>
    public void ReadApertureField(int stream, Span<Complex> field)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)stream, (uint)fields.Streams, nameof(stream));
        StackModel stack = fields.Stack;
        float* row = fields.Leaving(stack.Geometry.Layers - 1) + (2 * stream * fields.Slots);
        stack.Layout.Unpack(new ReadOnlySpan<float>(row, 2 * fields.Slots), stack.Amplitude, field);
    }
}
