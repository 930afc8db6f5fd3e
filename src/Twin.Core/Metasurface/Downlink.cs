using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// The streams of one block: for each, an antenna, its user's channel and a weight. Made to be refilled.
/// </summary>
public sealed class Downlink
{
    private readonly int[] antennas;
    private readonly double[] weights;
    private readonly double[] meanGains;
    private readonly double[] victimSinrs;
    private readonly ComplexRows channels;
    private StackModel stack;

    /// <summary>A downlink with no streams yet.</summary>
    public Downlink(StackModel stack)
        : this(stack, 0)
    {
    }

    internal Downlink(StackModel stack, int maxVictims)
    {
        this.stack = stack;
        int max = stack.Geometry.Antennas + maxVictims;
        antennas = new int[stack.Geometry.Antennas];
        (weights, meanGains, victimSinrs) = (new double[max], new double[max], new double[max]);
        channels = new ComplexRows(max * stack.Subbands.Length, stack.Layout.Slots);
    }

    /// <summary>The stack that the streams cross. It can be replaced by another of the same geometry.</summary>
    public StackModel Stack
    {
        get => stack;
        set => stack = value.Geometry == stack.Geometry
            ? value
            : throw new ArgumentException("The stack has another geometry.", nameof(value));
    }

    /// <summary>The power budget x the antenna gains / the noise power, as a plain ratio.</summary>
    public double TransmitSnr { get; set; } = 1;

    /// <summary>K.</summary>
    public int Streams { get; private set; }

    /// <summary>The streams' users, and then the victims.</summary>
    internal int Rows { get; private set; }

    /// <summary>Has a solve or a measurement look at this subband alone.</summary>
    internal int? OnlySubband { get; set; }

    internal int Subbands => OnlySubband is null ? stack.Subbands.Length : 1;

    /// <summary>Removes every stream.</summary>
    public void Clear() => Rows = Streams = 0;

    /// <summary>Adds a stream.</summary>
    /// <param name="antenna">The antenna that sends it; no other stream's.</param>
    /// <param name="channel">The row h^H, [N], from the last layer's atoms to the user, path loss included.</param>
    /// <param name="weight">Its rate's factor in the objective.</param>
    public void Add(int antenna, ReadOnlySpan<Complex> channel, double weight = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(channel.Length, stack.Geometry.Atoms * stack.Subbands.Length);
        ArgumentOutOfRangeException.ThrowIfNegative(weight);
        if ((uint)antenna >= antennas.Length || antennas.AsSpan(0, Streams).Contains(antenna))
        {
            throw new ArgumentOutOfRangeException(nameof(antenna), antenna, "No such antenna is free.");
        }

        AddRow(channel, weight);
        antennas[Streams++] = antenna;
    }

    /// <summary>After the streams: a user of another cell, whose rate counts too, and who wants none of them.</summary>
    /// <param name="channel">From this stack.</param>
    /// <param name="weight">Its rate's factor in the objective.</param>
    /// <param name="sinr">What it would have if this stack were silent.</param>
    /// <param name="noiseRise">As for <see cref="RaiseNoise"/>, without this stack's part.</param>
    internal void AddVictim(ReadOnlySpan<Complex> channel, double weight, double sinr, double noiseRise)
    {
        victimSinrs[Rows] = sinr;
        AddRow(channel, weight);
        RaiseNoise(Rows - 1, noiseRise);
    }

    internal void RemoveVictims() => Rows = Streams;

    /// <summary>Has a stream's user hear other cells too.</summary>
    /// <param name="stream">One that was added.</param>
    /// <param name="noiseRise">Their interference plus the noise, over the noise.</param>
    internal void RaiseNoise(int stream, double noiseRise) => meanGains[stream] /= noiseRise;

    /// <summary>A stream from each antenna to nobody, for looking at the fields inside a stack.</summary>
    internal static Downlink FromEveryAntenna(StackModel stack)
    {
        var downlink = new Downlink(stack);
        for (int antenna = 0; antenna < stack.Geometry.Antennas; antenna++)
        {
            downlink.Add(antenna, new Complex[stack.Geometry.Atoms]);
        }

        return downlink;
    }

    internal static double MeanPower(ReadOnlySpan<Complex> values)
    {
        double sum = 0;
        foreach (Complex value in values)
        {
            sum += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
        }

        return sum / values.Length;
    }

    internal int Antenna(int stream) => antennas[stream];

    internal double Weight(int row) => weights[row];

    internal double VictimSinr(int row) => victimSinrs[row];

    /// <param name="subband">Below <see cref="Subbands"/>.</param>
    internal StackModel StackIn(int subband) => stack.Subbands[OnlySubband ?? subband];

    /// <summary>With unit mean power over the band, since path loss spans more than single precision does.</summary>
    internal Span<float> Channel(int row, int subband) =>
        channels.RowSpan((row * stack.Subbands.Length) + (OnlySubband ?? subband));

    /// <summary>
    /// Turns a scaled power gain into an SNR. It is about the SNR with all the power and random phases.
    /// </summary>
    internal double Snr(int stream) => TransmitSnr * meanGains[stream] * stack.Amplitude * stack.Amplitude;

    /// <summary>A subband's own loss in the stack goes into its row, so that a user has one noise in all.</summary>
    private void AddRow(ReadOnlySpan<Complex> channel, double weight)
    {
        (StackModel[] subbands, int atoms, double meanGain) = (stack.Subbands, stack.Geometry.Atoms, 0);
        for (int subband = 0; subband < subbands.Length; subband++)
        {
            double ratio = subbands[subband].Amplitude / stack.Amplitude;
            meanGain += MeanPower(channel.Slice(subband * atoms, atoms)) * ratio * ratio / subbands.Length;
        }

        for (int subband = 0; subband < subbands.Length; subband++)
        {
            stack.Layout.Pack(
                channel.Slice(subband * atoms, atoms),
                meanGain > 0 ? subbands[subband].Amplitude / stack.Amplitude / Math.Sqrt(meanGain) : 0,
                channels.RowSpan((Rows * subbands.Length) + subband));
        }

        (weights[Rows], meanGains[Rows]) = (weight, meanGain);
        Rows++;
    }
}
