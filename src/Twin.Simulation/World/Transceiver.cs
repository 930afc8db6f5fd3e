using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Bearers;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>What a cell needs only while it has users: its base station, and the ways to and from them.</summary>
internal sealed class Transceiver
{
    private readonly Cell cell;

    public Transceiver(Cell cell, SimulationState twin)
    {
        this.cell = cell;
        Receivers = new Receivers(cell.Model, twin, cell);
        Observations = new ObservationFeed(cell.Model, twin, cell);
        ILinkModel link = LinkModels.All[cell.Model.Scenario.Link.Model](cell.Model);
        Data = new DataPlane(cell.Model, twin, cell, link);
        Station = new BaseStation(cell.Model, cell.Known, cell.Attached, cell.AssumedStack, Observations, link.PeakBps);
    }

    public Receivers Receivers { get; }

    public ObservationFeed Observations { get; }

    public DataPlane Data { get; }

    public BaseStation Station { get; }

    /// <summary>Finds the SINRs that the cell would achieve alone, and the planned ones.</summary>
    public void Transmit()
    {
        Transmission streams = Station.Streams;
        Receivers.Receive(streams);

        // A station that knows everything expects what it gets, which saves a pass through the stack.
        if (Observations.IsPerfect && cell.AssumedStack.Model == cell.Hardware.Model
            && streams.Phases.Commanded == streams.Phases.InForce)
        {
            for (int stream = 0; stream < streams.Count; stream++)
            {
                Receivers.ReadSinrsWith(stream, streams.Users[stream].InterferenceMw, streams.PlannedSinrsOf(stream));
            }

            streams.ConcludePlan();
        }
        else
        {
            Station.PredictSinrs();
        }
    }

    /// <summary>The same for phases and powers that are only tried, which changes no state.</summary>
    /// <param name="configuration">Null for the present phases.</param>
    /// <param name="powers">With none, those of the last block.</param>
    public void Propose(Configuration? configuration, IList<UserPower> powers)
    {
        double[] phasesRad = [.. Station.Streams.Phases.Commanded];
        configuration?.CopyTo(cell.Model.Geometry, phasesRad);
        Station.Propose(phasesRad, powers);
        Receivers.Receive(Station.Streams, phasesRad);
    }

    public void Deliver()
    {
        Data.Deliver(Station.Streams, Receivers);
        Station.AccountDeliveries();
    }

    public void EndBlock()
    {
        Station.Account(Receivers.Sinrs);
        Observations.EndBlock(Station.Streams, Receivers);
    }

    /// <summary>Copies into the state what lives in plain arrays.</summary>
    public void Store()
    {
        cell.State.PhasesRad.AddRange(Station.Streams.Phases.Stored);
        Station.Csi.Store();
        Observations.Store();
    }
}
