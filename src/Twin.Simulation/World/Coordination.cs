using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>
/// What cells tell each other between scheduling and precoding: whom they are about to serve, with each user's weight
/// and reports. A cell with <c>optimizer.nulls</c> then counts the rates of those whom it would harm most.
/// </summary>
internal sealed class Coordination(int cells)
{
    /// <summary>A user's strongest interferers that are told of it.</summary>
    private const int AskedCells = 4;

    // The factors below were chosen on a loaded grid of 21 cells, and each sits on a broad plateau.

    /// <summary>Of a perfect beam's power, what a user is taken to get.</summary>
    private const double BeamShare = 0.5;

    /// <summary>Of the other interferers' mean power, what is taken to remain after their own nulls.</summary>
    private const double ResidualShare = 0.3;

    /// <summary>On a victim's weight, since its channel is old and its signal a guess.</summary>
    private const double Trust = 0.5;

    /// <summary>Between two cells' scales of weights.</summary>
    private const double MaxScaleRatio = 16;

    /// <summary>A lesser harm is not worth a row.</summary>
    private const double MinHarmNats = 0.1;

    [ThreadStatic]
    private static Complex[]? row;

    // For each cell, the most harmed first.
    private readonly List<Victim>?[] victims = new List<Victim>?[cells];

    /// <summary>Once all cells have scheduled.</summary>
    public void ExchangeSchedules(List<Cell> active, ulong block)
    {
        bool isWanted = false;
        foreach (Cell cell in active)
        {
            victims[cell.Index]?.Clear();
            isWanted |= cell.Settings.Optimizer.Nulls > 0;
        }

        // No observation is older than the first block.
        for (int i = 0; i < active.Count && isWanted && block > 0; i++)
        {
            for (int stream = 0; stream < active[i].Transceiver.Station.Streams.Count; stream++)
            {
                Announce(active[i], stream);
            }
        }
    }

    /// <summary>On the cell's own thread.</summary>
    public void Protect(Cell cell)
    {
        int length = cell.Model.RowLength;
        for (int i = 0; i < victims[cell.Index]?.Count; i++)
        {
            Victim victim = victims[cell.Index]![i];
            Span<Complex> channel = (row?.Length >= length ? row : row = new Complex[length]).AsSpan(0, length);
            cell.Transceiver.Observations.ReadNeighbour(victim.User, channel);
            cell.Transceiver.Station.Protect(victim.User.Id, channel, victim.Weight, victim.Sinr, victim.RestMw);
        }
    }

    private static bool Interferes(Cell other, Cell serving) =>
        other != serving && other.Carrier == serving.Carrier
        && other.IsSwitchedOn && other.Transceiver.Station.Streams.Count > 0;

    private void Announce(Cell serving, int stream)
    {
        Transmission streams = serving.Transceiver.Station.Streams;
        MobileUser user = serving[streams.Users[stream]];
        double noiseMw = serving.Model.NoiseMw, allMw = 0;
        foreach (ref readonly Measurement heard in user.Measurements!.All)
        {
            allMw += Interferes(heard.Cell, serving) ? heard.MeanMw : 0;
        }

        double signalMw = BeamShare * serving.BeamSnr * noiseMw * Downlink.MeanPower(streams.Estimates[stream]);
        int asked = 0;
        foreach (ref readonly Measurement heard in user.Measurements.All)
        {
            if (!Interferes(heard.Cell, serving))
            {
                continue;
            }

            if (asked++ == AskedCells)
            {
                break;
            }

            double restMw = ResidualShare * Math.Max(allMw - heard.MeanMw, 0);
            double sinr = signalMw / (noiseMw + restMw), weight = streams.Weights[stream];
            if (streams.WeightScale is { } own && heard.Cell.Transceiver.Station.Streams.WeightScale is { } theirs)
            {
                // Fairness then holds across cells, so a user who has little counts for much next door too.
                weight *= Math.Clamp(theirs / own, 1 / MaxScaleRatio, MaxScaleRatio);
            }

            double harm = weight * Math.Log((1 + sinr) / (1 + (signalMw / (noiseMw + restMw + heard.MeanMw))));
            if (harm > MinHarmNats)
            {
                Offer(heard.Cell, new Victim(user, Trust * weight, sinr, restMw, harm));
            }
        }
    }

    private void Offer(Cell cell, Victim victim)
    {
        List<Victim> list = victims[cell.Index] ??= [];
        int max = cell.Settings.PhasesImposed ? 0 : (int)cell.Settings.Optimizer.Nulls, place = list.Count;
        while (place > 0 && list[place - 1].Harm < victim.Harm)
        {
            place--;
        }

        list.Insert(place, victim);
        list.RemoveRange(Math.Min(max, list.Count), Math.Max(list.Count - max, 0));
    }

    private readonly record struct Victim(MobileUser User, double Weight, double Sinr, double RestMw, double Harm);
}
