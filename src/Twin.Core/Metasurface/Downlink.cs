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
    private StackModel stack;

    /// <summary>A downlink with no streams yet.</summary>
    public Downlink(StackModel stack)
    {
        this.stack = stack;
        int max = stack.Geometry.Antennas;
        (antennas, weights, meanGains) = (new int[max], new double[max], new double[max]);
        Channels = new ComplexRows(max, stack.Layout.Slots);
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

    /// <summary>
    /// Each channel scaled to unit mean power, since path loss spans more than single precision does.
    /// </summary>
    internal ComplexRows Channels { get; }

    /// <summary>Removes every stream.</summary>
    public void Clear() => Streams = 0;

    /// <summary>Adds a stream.</summary>
    /// <param name="antenna">The antenna that sends it; no other stream's.</param>
    /// <param name="channel">The row h^H, [N], from the last layer's atoms to the user, path loss included.</param>
    /// <param name="weight">Its rate's factor in the objective.</param>
    public void Add(int antenna, ReadOnlySpan<Complex> channel, double weight = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(channel.Length, stack.Geometry.Atoms);
        ArgumentOutOfRangeException.ThrowIfNegative(weight);
        if ((uint)antenna >= antennas.Length || antennas.AsSpan(0, Streams).Contains(antenna))
        {
            throw new ArgumentOutOfRangeException(nameof(antenna), antenna, "No such antenna is free.");
        }

        double meanGain = MeanPower(channel);
        stack.Layout.Pack(channel, meanGain > 0 ? 1 / Math.Sqrt(meanGain) : 0, Channels.RowSpan(Streams));
        (antennas[Streams], weights[Streams], meanGains[Streams]) = (antenna, weight, meanGain);
        Streams++;
    }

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

    internal double Weight(int stream) => weights[stream];

    /// <summary>
    /// Turns a scaled power gain into an SNR. It is about the SNR with all the power and random phases.
    /// </summary>
    internal double Snr(int stream) => TransmitSnr * meanGains[stream] * stack.Amplitude * stack.Amplitude;
}
