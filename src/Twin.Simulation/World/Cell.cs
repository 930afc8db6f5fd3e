using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>
/// A stack on a mast, and the users who belong to it. All that is costly is made when the cell first needs it.
/// </summary>
internal sealed class Cell
{
    private static readonly Comparer<MobileUser> ByArrival =
        Comparer<MobileUser>.Create((a, b) => a.ArrivalOrder.CompareTo(b.ArrivalOrder));

    private readonly SimulationState twin;
    private readonly ulong seed;
    private StackHardware? hardware;
    private AssumedStack? assumedStack;
    private IPilotEstimator[]? pilots;
    private Transceiver? transceiver;

    public Cell(ScenarioModel all, SimulationState twin, int index, Site site)
    {
        (this.twin, Index, Site, Model, State) = (twin, index, site, all.Cells[index], twin.Cells[index]);
        seed = Site.SeedOf(all, index, twin.Settings.Seed);
        Known = new StationState(twin, State, seed);
        Mast = new Mast(Model, State);
        Links = new Links(Model, Mast, site, all.Cells);
        SetPower(Settings.PowerDbm);
    }

    public int Index { get; }

    public string Id => Model.CellId;

    public ScenarioModel Model { get; }

    public CellState State { get; }

    public LiveCellSettings Settings => State.Settings;

    public StationState Known { get; }

    public Site Site { get; }

    /// <summary>Cells with the same number interfere with each other.</summary>
    public required int Carrier { get; init; }

    public Mast Mast { get; }

    public Links Links { get; }

    /// <summary>In the order of their arrival in the twin.</summary>
    public List<MobileUser> Users { get; } = [];

    /// <summary>The same users in the same order, as their base station has them.</summary>
    public AttachedUsers Attached { get; } = new();

    /// <summary>See <see cref="ScenarioModel.MeanMw"/>.</summary>
    public double MeanMw { get; private set; }

    /// <summary>See <see cref="ScenarioModel.BeamSnr"/>.</summary>
    public double BeamSnr { get; private set; }

    public StackHardware Hardware => hardware ??= new(Model, Settings, seed);

    public AssumedStack AssumedStack => assumedStack ??= new(Model, Known);

    /// <summary>One for each subband; null without pilots.</summary>
    public IPilotEstimator[]? Pilots => pilots ??= Model.Scenario.Csi.Pilots is { } sent
        ? [.. Hardware.Model.Subbands.Zip(AssumedStack.Model.Subbands, (real, assumed) =>
            IPilotEstimator.Create(real, assumed, (int)sent.SymbolsPerUser, Seeds.For(seed, RandomUse.Sounding)))]
        : null;

    public bool IsSwitchedOn => transceiver is not null;

    /// <summary>Asking for it switches it on.</summary>
    public Transceiver Transceiver => transceiver ??= new(this, twin);

    public MobileUser this[UserContext context] => Users[context.Index];

    /// <summary>It forgets its phases, so its next user finds it as at the start.</summary>
    public void SwitchOff()
    {
        transceiver = null;
        Links.Release();
    }

    public void Attach(MobileUser user)
    {
        int index = ~Users.BinarySearch(user, ByArrival);
        Users.Insert(index, user);
        Attached.Attach(user.Context, index);
        user.Record.Cell = (uint)Index;
    }

    public void Detach(MobileUser user)
    {
        Users.RemoveAt(user.Context.Index);
        Attached.Detach(user.Context);
    }

    /// <summary>At the start of a run.</summary>
    public void DrawFaults()
    {
        HardwareSettings flaws = Model.Scenario.Hardware;
        SetFaults([.. HiddenHardware.DrawFaults(flaws, Model.Geometry, seed), .. flaws.Faults]);
    }

    public void SetFaults(IEnumerable<AtomFault> changes)
    {
        StackHardware.SetFaults(Settings, Model.Geometry, changes);
        hardware?.FollowFaults();
        assumedStack?.FollowFaults();
    }

    public void SetCalibration(Calibration calibration)
    {
        (State.Calibration, Settings.Calibrated) = (calibration, calibration.Layers.Count > 0);
        assumedStack?.Recalibrate();
    }

    public void SetPower(double powerDbm) =>
        (Settings.PowerDbm, BeamSnr, MeanMw) = (powerDbm, Model.BeamSnr(powerDbm), Model.MeanMw(powerDbm));
}
