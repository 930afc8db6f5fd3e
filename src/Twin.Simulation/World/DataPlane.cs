using System.Runtime.InteropServices;
using Twin.Scenarios.Model;
using Twin.Simulation.Bearers;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>Moves one cell's data through a block. In a twin that carries no traffic it does nothing.</summary>
internal sealed class DataPlane(ScenarioModel model, SimulationState state, Cell cell, ILinkModel link)
{
    /// <summary>Users share the limit equally, so that one's overload cannot fill another's queue.</summary>
    private int MaxPackets => ScenarioLimits.QueuedPackets / Math.Max(state.Users.Count, 1);

    private ReadOnlySpan<MobileUser> Carried =>
        state.Settings.CarriesTraffic ? CollectionsMarshal.AsSpan(cell.Users) : [];

    public void BeginBlock()
    {
        (double startS, int maxPackets) = (model.TimeOf(state.NextBlock), MaxPackets);
        foreach (MobileUser user in Carried)
        {
            user.Bearer!.BeginBlock(state.NextBlock, startS, maxPackets);
        }
    }

    public void Deliver(Transmission streams, Receivers receivers)
    {
        for (int stream = 0; stream < streams.Count; stream++)
        {
            if (cell[streams.Users[stream]].Bearer is { } bearer && streams.PowerShares[stream] > 0)
            {
                var grant = new Grant(
                    state.NextBlock, streams.PlannedSinrsOf(stream), receivers.BlockSinrsOf(stream),
                    receivers.DataShare);
                bearer.EndTransmission(link.Transmit(bearer, grant));
                bearer.Counts.PowerShare = streams.PowerShares[stream];
            }
        }
    }

    public void AdmitArrivals()
    {
        (double endS, int maxPackets) = (model.TimeOf(state.NextBlock + 1), MaxPackets);
        foreach (MobileUser user in Carried)
        {
            user.Bearer!.EndBlock(endS, maxPackets);
        }
    }
}
