using System.Numerics;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>What the cells' beams put on each other's users in one block.</summary>
internal sealed class Interference(Cell[] cells)
{
    /// <summary>The strongest other cells that send. The rest count by their mean powers.</summary>
    public const int ExactCells = 8;

    [ThreadStatic]
    private static Complex[]? row;

    private readonly (Beams[]? Beams, Elements Elements)[] sent = new (Beams[]?, Elements)[cells.Length];

    // For each carrier and each cell; 0 for a cell on another carrier.
    private readonly double[][] radiatedMw =
        [.. Enumerable.Range(0, cells.Max(cell => cell.Carrier) + 1).Select(_ => new double[cells.Length])];

    /// <summary>After the cell's own users have received. Each cell writes only its own entries.</summary>
    public void Radiate(Cell cell)
    {
        Transmission streams = cell.Transceiver.Station.Streams;
        Beams[] beams = cell.Transceiver.Receivers.FormBeams(streams);
        (sent[cell.Index], radiatedMw[cell.Carrier][cell.Index]) = ((beams, streams.Elements), 0);
        foreach (Beams subband in beams)
        {
            radiatedMw[cell.Carrier][cell.Index] += subband.RadiatedPower / beams.Length;
        }
    }

    /// <summary>For a cell whose beams are not known.</summary>
    public void RadiateMean(Cell cell, double mw) =>
        (sent[cell.Index], radiatedMw[cell.Carrier][cell.Index]) = (default, mw);

    /// <summary>At a cell's scheduled users, once every cell has radiated.</summary>
    public void Receive(Cell cell, ulong block)
    {
        List<UserContext> users = cell.Transceiver.Station.Streams.Users;
        for (int stream = 0; stream < users.Count; stream++)
        {
            At(cell[users[stream]], cell, block, cell.Transceiver.Receivers.InterferenceMwOf(stream));
        }
    }

    private void At(MobileUser user, Cell serving, ulong block, Span<double> subbandsMw)
    {
        double[] radiated = radiatedMw[serving.Carrier], farGains = user.Measurements!.Around!.FarGains;
        double sumMw =
            Math.Max(Vectors.Dot(radiated, farGains) - (radiated[serving.Index] * farGains[serving.Index]), 0);
        int exact = 0;
        subbandsMw.Clear();
        foreach (ref readonly Measurement heard in user.Measurements.All)
        {
            int index = heard.Cell.Index;
            if (heard.Cell == serving || radiated[index] == 0 || farGains[index] > 0)
            {
                continue;
            }

            if (exact++ < ExactCells && sent[index] is ({ } beams, var elements))
            {
                (int width, int length) = (beams[0].Elements, beams[0].Elements * beams.Length);
                Span<Complex> channel = (row?.Length >= length ? row : row = new Complex[length]).AsSpan(0, length);
                heard.Cell.Links.Compute(user, elements, block, channel);
                for (int subband = 0; subband < beams.Length; subband++)
                {
                    subbandsMw[subband] += beams[subband].ReceivedPower(channel.Slice(subband * width, width));
                }
            }
            else
            {
                sumMw += radiated[index] * heard.MeanGain;
            }
        }

        foreach (ref double mw in subbandsMw)
        {
            mw += sumMw;
        }
    }
}
