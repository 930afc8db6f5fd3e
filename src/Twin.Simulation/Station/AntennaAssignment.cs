using Twin.Core.Numerics;
using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>Puts chosen users on antennas. A user keeps the one that it has, so that the warm start survives.</summary>
internal sealed class AntennaAssignment(ScenarioModel model)
{
    private const int Unassigned = -1;

    // A channel file's user k is on antenna k.
    private readonly int[] preference = model.Scenario.Channel.Model == ChannelModel.File
        ? [.. Enumerable.Range(0, model.Geometry.Antennas)]
        : AntennaRanking.Of(model.IdealStack);

    /// <summary>Users with the powers that they had; a newcomer has none.</summary>
    public void Assign(IReadOnlyList<UserContext> chosen, Transmission streams)
    {
        streams.Users.Clear();
        for (int i = 0; i < chosen.Count; i++)
        {
            streams.Add(chosen[i], Unassigned, chosen[i].PowerShare);
        }

        FillAntennas(streams);
    }

    /// <summary>Those users of a controller's list who are in the cell, with its powers and antennas.</summary>
    public void Assign(IList<UserPower> powers, AttachedUsers users, StationState state, Transmission streams)
    {
        streams.Users.Clear();
        double totalW = 0;
        for (int i = 0; i < powers.Count; i++)
        {
            if (users.Find(powers[i].Id) is { } user && !user.IsInterruptedIn(state.Block))
            {
                streams.Add(user, powers[i].HasAntenna ? (int)powers[i].Antenna : Unassigned, powers[i].PowerW);
                totalW += powers[i].PowerW;
            }
        }

        double fullW = Math.Max(Decibels.DbmToWatts(state.PowerDbm), totalW);
        foreach (ref double share in streams.PowerShares)
        {
            share /= fullW;
        }

        FillAntennas(streams);
    }

    private void FillAntennas(Transmission streams)
    {
        Span<int> antennas = streams.Antennas;
        for (int stream = 0; stream < antennas.Length; stream++)
        {
            if (antennas[stream] == Unassigned && streams.Users[stream].Antenna is { } own && !antennas.Contains(own))
            {
                antennas[stream] = own;
            }
        }

        // The best free antennas are handed out in their own order, so that with none to spare user k is on antenna k.
        Span<int> free = stackalloc int[antennas.Count(Unassigned)];
        for (int rank = 0, found = 0; found < free.Length; rank++)
        {
            if (!antennas.Contains(preference[rank]))
            {
                free[found++] = preference[rank];
            }
        }

        free.Sort();
        foreach (int antenna in free)
        {
            antennas[antennas.IndexOf(Unassigned)] = antenna;
        }
    }
}
