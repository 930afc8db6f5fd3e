using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;
using Twin.Simulation.Commands;
using Twin.Simulation.Frames;
using Twin.Simulation.State;
using Twin.Simulation.Station;
using Twin.Simulation.World;

namespace Twin.Simulation;

/// <summary>
/// One twin over time: a function of its scenario, its seed and the commands that it is given. One thread at a time.
/// Between two steps the users already stand where the coming block finds them, and its events have been applied.
/// </summary>
internal sealed partial class Simulator
{
    private readonly SimulationState state;
    private readonly Population population;
    private readonly CommandDispatcher commands;
    private readonly FrameWriter frames;
    private readonly BlockDeadline deadline = new();
    private readonly Action<int> schedule, precode, deliver, measure;
    private StepOptions step;

    public Simulator(ResolvedScenario scenario, ulong? seed = null)
        : this(scenario, scenario.ToModel(), seed ?? scenario.Scenario.Seed)
    {
    }

    private Simulator(ResolvedScenario scenario, ScenarioModel model, ulong seed)
        : this(scenario, model, SavedState.Initial(model, seed))
    {
        Array.ForEach(Network.Cells, cell => cell.DrawFaults());
        population.AddInitialUsers();
        population.MoveUsers();
        commands.ApplyDue();
        Network.Resume();
    }

    private Simulator(ResolvedScenario scenario, ScenarioModel model, SimulationState state)
    {
        (Scenario, Model, this.state) = (scenario, model, state);
        BlockCount = model.BlockCount;
        Network = new Network(model, state);
        population = new Population(model, state, Network);
        commands = new CommandDispatcher(model, new CommandTarget(state, population, Network));
        frames = new FrameWriter(model, state, population, Network);
        (schedule, precode, deliver, measure) = (Schedule, Precode, Deliver, Measure);
        Network.Resume();
        ClearStoredArrays();
    }

    public ResolvedScenario Scenario { get; }

    public ScenarioModel Model { get; }

    public Network Network { get; }

    public double BlockSeconds => Model.BlockSeconds;

    public ulong NextBlock => state.NextBlock;

    /// <summary>Null for a run without end.</summary>
    public ulong? BlockCount { get; }

    public bool HasEnded => NextBlock >= BlockCount;

    public int UserCount => population.Users.Count;

    public bool UsesSpareTime => state.Cells.Any(cell => cell.Settings.Optimizer.UseSpareTime);

    public int QueuedCommands => commands.QueuedCommands;

    /// <summary>The serialized size of all that commands can add to.</summary>
    public int StateBytes => state.CalculateSize();

    /// <summary>Changes whenever <see cref="DescribeSettings"/> does.</summary>
    public long SettingsVersion => commands.SettingsVersion;

    /// <summary>A simulation that goes on exactly as the saved one would.</summary>
    public static Simulator Restore(ResolvedScenario scenario, ByteString state) =>
        Restore(scenario, scenario.ToModel(), state);

    /// <summary>As <see cref="Restore(ResolvedScenario, ByteString)"/>, without building the stack again.</summary>
    public Simulator Rewind(ByteString saved) => Restore(Scenario, Model, saved);

    /// <summary>Runs one block. The frame is reused: serialize or clone it before the next step.</summary>
    public Frame Step(StepOptions options = default)
    {
        ThrowIfEnded();
        PlanWork(options);
        ForEachCell(schedule);
        Network.Coordination?.ExchangeSchedules(Network.Active, NextBlock);
        ForEachCell(precode);
        ForEachCell(deliver);
        Frame frame = frames.Write();
        BeginNextBlock();
        deadline.End();
        return frame;
    }

    /// <summary>Phases, observations, measurements and packets live in plain arrays, and are stored only now.</summary>
    public ByteString Save()
    {
        foreach (Cell cell in Network.Cells.Where(cell => cell.IsSwitchedOn))
        {
            cell.Transceiver.Store();
        }

        population.Users.ForEach(user => user.Measurements?.Store());
        population.Bearers.All.ForEach(bearer => bearer.Queue.Store());
        ByteString bytes = state.ToByteString();
        ClearStoredArrays();
        return bytes;
    }

    public LiveSettings DescribeSettings() => SavedState.Describe(state, Model.ListsCells);

    /// <param name="id">May be empty where there is only one.</param>
    /// <exception cref="InputException">There is no such cell.</exception>
    public Cell FindCell(string id) => Network.Cells[CommandScope.Require(id, Model)];

    /// <summary>Throws what <see cref="Submit"/> would, and changes nothing.</summary>
    public void Validate(IReadOnlyList<Command> batch, ulong? atBlock = null) =>
        commands.Resolve(batch, CheckedBlock(atBlock));

    /// <summary>Applies all of the commands or none, now or before a later block.</summary>
    /// <returns>The first block that they affect.</returns>
    public ulong Submit(IReadOnlyList<Command> batch, ulong? atBlock = null, string requestId = "")
    {
        ulong block = CheckedBlock(atBlock);
        commands.Submit(batch, block, requestId);
        Array.ForEach(Network.Cells, cell => cell.Links.Forget());
        return block;
    }

    private static Simulator Restore(ResolvedScenario scenario, ScenarioModel model, ByteString state)
    {
        var restored = new Simulator(scenario, model, SavedState.Read(state, model));
        restored.population.MoveUsers();
        return restored;
    }

    private void PlanWork(StepOptions options)
    {
        step = options;
        Network.FindActive();
        deadline.Budgets.Clear();
        foreach (Cell cell in Network.Active)
        {
            deadline.Budgets.Add(cell.Transceiver.Station.Budget);
        }

        deadline.Begin(new WorkLimit(
            options.Time ?? TimeProvider.System, options.DeadlineTimestamp, options.BlockTicks, options.HasSpareCore,
            options.Workers?.Count ?? 1, options.Cancellation));
    }

    /// <summary>Within a stage a cell writes only to itself and its users, so their order cannot matter.</summary>
    private void ForEachCell(Action<int> stage)
    {
        if (step.Workers is { } workers && Network.Active.Count > 1)
        {
            workers.ForEach(Network.Active.Count, stage);
            return;
        }

        for (int active = 0; active < Network.Active.Count; active++)
        {
            stage(active);
        }
    }

    private void Schedule(int active)
    {
        Transceiver cell = Network.Active[active].Transceiver;
        cell.Station.PlanWork(
            deadline, active == 0 ? step.Repeat?.Solver : step.Repeat?.Cells.ElementAtOrDefault(active)?.Solver);
        cell.Data.BeginBlock();
        cell.Station.Schedule();
        cell.Station.EstimateChannels();
    }

    private void Precode(int active)
    {
        Cell cell = Network.Active[active];
        Network.Coordination?.Protect(cell);
        cell.Transceiver.Station.Precode();
        cell.Transceiver.Transmit();
        Network.Interference?.Radiate(cell);
    }

    private void Deliver(int active)
    {
        Cell cell = Network.Active[active];
        Network.Interference?.Receive(cell, NextBlock);
        cell.Transceiver.Receivers.Conclude();
        cell.Transceiver.Deliver();
        cell.Transceiver.Data.AdmitArrivals();
        frames[cell].Write(new OptionalParts(step.Channels, step.ApertureFields, step.Measurements));
        cell.Transceiver.EndBlock();
    }

    /// <summary>Handovers come before commands, so a command acts alike whether it was queued or sent.</summary>
    private void BeginNextBlock()
    {
        state.NextBlock++;
        population.MoveUsers();
        ForEachCell(measure);
        foreach (Cell cell in Network.Active)
        {
            Network.Association?.HandOverDue(cell);
        }

        commands.ApplyDue();
    }

    private void Measure(int active)
    {
        Cell cell = Network.Active[active];
        cell.Transceiver.Station.Csi.Advance();
        cell.Links.Forget();
        Network.Association?.Measure(cell);
    }

    private void ClearStoredArrays()
    {
        Array.ForEach(Network.Cells, cell => cell.State.PhasesRad.Clear());
        foreach (MobileUser user in population.Users)
        {
            user.Record.Observations.Clear();
            user.Measurements?.ClearStored();
            user.Bearer?.Queue.ClearStored();
        }
    }

    private ulong CheckedBlock(ulong? atBlock)
    {
        ThrowIfEnded();
        ulong block = atBlock ?? NextBlock;
        string? fault = block < NextBlock ? $"block {block} has run; the next is {NextBlock}"
            : block >= BlockCount ? $"the run ends with block {BlockCount - 1}; name an earlier one"
            : null;
        return fault is null ? block : throw new InputException("at_block", fault, Refusal.OutOfRange);
    }

    private void ThrowIfEnded()
    {
        if (HasEnded)
        {
            throw new InputException("", "the twin's run has ended; reset it to run again", Refusal.FailedPrecondition);
        }
    }
}
