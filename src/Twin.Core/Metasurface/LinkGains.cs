using System.Numerics;
using System.Runtime.CompilerServices;

namespace Twin.Core.Metasurface;

/// <summary>
/// The power gains from streams to users in each subband, with each user's noise and weight: all that SINRs and the
/// choice of powers depend on. Powers are shares of the budget. The users after the streams' own are victims in other
/// cells, whose signals are given. Where no subband is named, gains are the means over all.
/// </summary>
internal sealed class LinkGains
{
    private readonly double[] gains;
    private readonly double[] sumOfGains;
    private readonly Complex[] amplitudes;
    private readonly double[] noise;
    private readonly double[] victimSignals;
    private readonly double[] weights;
    private readonly double[] relativeWeights;

    public LinkGains(StackModel stack, int maxVictims = 0)
    {
        int rows = stack.Geometry.Antennas + maxVictims, pairs = rows * stack.Geometry.Antennas;
        (gains, amplitudes) = (new double[stack.Subbands.Length * pairs], new Complex[stack.Subbands.Length * pairs]);
        (noise, victimSignals, weights, relativeWeights) =
            (new double[rows], new double[rows], new double[rows], new double[rows]);
        sumOfGains = new double[pairs];
    }

    public int Streams { get; private set; }

    /// <summary>The streams' users and the victims.</summary>
    public int Rows { get; private set; }

    public int Subbands { get; private set; }

    /// <summary>Of the streams' users.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Streams);

    public AssumedNoise Assumed { get; set; }

    public double this[int user, int stream] =>
        Subbands == 1 ? gains[(user * Streams) + stream] : sumOfGains[(user * Streams) + stream] / Subbands;

    public double this[int subband, int user, int stream] => gains[(((subband * Rows) + user) * Streams) + stream];

    public void Load(Downlink downlink)
    {
        (Streams, Rows, Subbands, Assumed) = (downlink.Streams, downlink.Rows, downlink.Subbands, AssumedNoise.None);
        for (int user = 0; user < Rows; user++)
        {
            // The bound keeps a channel of zeros finite.
            noise[user] = 1 / Math.Max(downlink.Snr(user), 1e-100);
            victimSignals[user] = user < Streams ? 0 : noise[user] * downlink.VictimSinr(user);
            weights[user] = downlink.Weight(user);
        }

        if (!Weights.ContainsAnyExcept(0))
        {
            weights.AsSpan().Fill(1);
        }

        double sum = 0;
        foreach (double weight in Weights)
        {
            sum += weight;
        }

        for (int user = 0; user < Rows; user++)
        {
            relativeWeights[user] = weights[user] * Streams / sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(StackFields fields)
    {
        for (int subband = 0; subband < Subbands; subband++)
        {
            ReadOnlySpan<float> pairs = fields.Subbands[subband].Gains();
            for (int pair = 0; pair < Rows * Streams; pair++)
            {
                Update(subband, pair, new Complex(pairs[2 * pair], pairs[(2 * pair) + 1]));
            }
        }
    }

    /// <param name="subband">Each in turn, from the first.</param>
    /// <param name="pair">User x K + stream.</param>
    /// <param name="amplitude">Scaled.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(int subband, int pair, Complex amplitude)
    {
        int i = (subband * Rows * Streams) + pair;
        amplitudes[i] = amplitude;
        gains[i] = (amplitude.Real * amplitude.Real) + (amplitude.Imaginary * amplitude.Imaginary);
        sumOfGains[pair] = subband == 0 ? gains[i] : sumOfGains[pair] + gains[i];
    }

    public Complex Amplitude(int subband, int user, int stream) =>
        amplitudes[(((subband * Rows) + user) * Streams) + stream];

    public double Weight(int user) => weights[user];

    /// <summary>A user's weight over the mean weight of the streams' users.</summary>
    public double RelativeWeight(int user) => relativeWeights[user];

    public double TrueNoise(int user) => noise[user];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Noise(int user) =>
        double.MaxNative(noise[user] * Assumed.Scale, Assumed.Floor * relativeWeights[user]);

    /// <summary>Whether the assumed floor hides how quiet the user really is.</summary>
    public bool IsCapped(int user) => Noise(user) > noise[user] * Assumed.Scale;

    /// <summary>0 for a stream's user.</summary>
    public double VictimSignal(int user) => victimSignals[user];

    public double Signal(int user, ReadOnlySpan<double> powers) => this[user, user] * powers[user];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Signal(int subband, int user, ReadOnlySpan<double> powers) =>
        user < Streams ? this[subband, user, user] * powers[user] : victimSignals[user];

    public double InterferencePlusNoise(int user, ReadOnlySpan<double> powers)
    {
        double sum = 0;
        for (int subband = 0; subband < Subbands; subband++)
        {
            sum += InterferencePlusNoise(subband, user, powers);
        }

        return sum / Subbands;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double InterferencePlusNoise(int subband, int user, ReadOnlySpan<double> powers)
    {
        ReadOnlySpan<double> heard = gains.AsSpan(((subband * Rows) + user) * Streams, Streams);
        double ipn = Noise(user);
        for (int stream = 0; stream < heard.Length; stream++)
        {
            ipn += stream == user ? 0 : heard[stream] * powers[stream];
        }

        return ipn;
    }

    public double Sinr(int user, ReadOnlySpan<double> powers) =>
        Signal(user, powers) / InterferencePlusNoise(user, powers);

    public double Sinr(int subband, int user, ReadOnlySpan<double> powers) =>
        Signal(subband, user, powers) / InterferencePlusNoise(subband, user, powers);

    /// <summary>The sum of weight x ln(1 + SINR), in the mean over the subbands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double WeightedRateNats(ReadOnlySpan<double> powers)
    {
        double sum = 0;
        for (int user = 0; user < Rows; user++)
        {
            // The product of 1 + SINR, less 1, so that one logarithm serves many subbands.
            double growth = 0, nats = 0;
            for (int subband = 0; subband < Subbands; subband++)
            {
                double sinr = Sinr(subband, user, powers);
                growth += sinr + (growth * sinr);
                if (growth > 1e100 || subband == Subbands - 1)
                {
                    (nats, growth) = (nats + (growth < 1e-8 ? growth : Math.Log(1 + growth)), 0);
                }
            }

            sum += weights[user] * nats;
        }

        return sum / Subbands;
    }
}

/// <summary>
/// Replaces each user's noise by max(noise x scale, floor x relative weight). At high SNR power goes by weight, so
/// such floors cap all users' SNRs alike.
/// </summary>
internal readonly record struct AssumedNoise(double Scale, double Floor)
{
    public static AssumedNoise None => new(1, 0);
}
