using System.Numerics;
using Twin.Core.Metasurface;

namespace Twin.Simulation.Station;

/// <summary>A row of the stack for each stream, and the downlink that they make.</summary>
internal sealed class StreamChannels(StackModel nominal, int maxVictims = 0)
{
    private readonly Complex[][] rows = [.. Enumerable.Range(0, nominal.Geometry.Antennas)
        .Select(_ => new Complex[nominal.Geometry.Atoms * nominal.Subbands.Length])];

    public Downlink Downlink { get; } = new(nominal, maxVictims);

    public Span<Complex> this[int stream] => rows[stream];

    /// <summary>Once the rows are written.</summary>
    public void Load(Transmission streams, StackModel stack)
    {
        Downlink.Clear();
        (Downlink.Stack, Downlink.TransmitSnr) = (stack, streams.TransmitSnr);
        for (int stream = 0; stream < streams.Count; stream++)
        {
            Downlink.Add(streams.Antennas[stream], rows[stream], streams.Weights[stream]);
        }
    }
}
