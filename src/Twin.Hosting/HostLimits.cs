using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Hosting;

/// <summary>What one server takes on. <see cref="Limits"/> explains those that clients can see.</summary>
internal sealed record HostLimits
{
    public int Twins { get; init; } = 256;

    public int Subscribers { get; init; } = 256;

    public int MessageBytes { get; init; } = 64 << 20;

    public int QueuedCommands { get; init; } = 10_000;

    public int BlocksPerStep { get; init; } = 10_000;

    public double WorkPerBlock { get; init; } = 1e10;

    public long HistoryBytes { get; init; } = 32 << 20;

    /// <summary>The heap's limit, or else the container's or the machine's, as the runtime sees it.</summary>
    public long MemoryBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public TimeSpan SubscriberWait { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromSeconds(5);

    public int RememberedRequests { get; init; } = 1024;

    /// <summary>What real-time twins may use together. The rest of the machine serves their subscribers.</summary>
    public double RealTimeCores { get; init; } = 0.7 * Environment.ProcessorCount;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(2);

    public Limits Describe() => new()
    {
        Twins = (uint)Twins,
        Subscribers = (uint)Subscribers,
        MessageBytes = (uint)MessageBytes,
        QueuedCommands = (uint)QueuedCommands,
        BlocksPerStep = (uint)BlocksPerStep,
        WorkPerBlock = WorkPerBlock,
        HistoryBytes = (ulong)HistoryBytes,
        SubscriberWaitS = SubscriberWait.TotalSeconds,
        HeartbeatS = Heartbeat.TotalSeconds,
        RememberedRequests = (uint)RememberedRequests,
    };

    public InputException TooManyCommands() => new(
        "commands",
        $"at most {QueuedCommands} can be in one request, or queued for later blocks",
        Refusal.ResourceExhausted);

    /// <summary>Refuses a scenario whose blocks are too much work, at its start or after one of its events.</summary>
    public void CheckWork(Scenario scenario)
    {
        var model = new ScenarioModel(scenario);
        CheckWork(new BlockWork(model, null), "scenario");
        CheckWork(
            model,
            null,
            scenario.Events.OrderBy(scripted => scripted.AtS).Select(scripted => scripted.Command),
            _ => "scenario.events");
    }

    /// <summary>Refuses valid commands that would turn the cells' optimizers into too much work.</summary>
    /// <param name="live">Null for the start of a run.</param>
    public void CheckWork(
        ScenarioModel model, LiveSettings? live, IEnumerable<Command> commands, Func<int, string> fieldAt)
    {
        BlockWork? work = null;
        foreach ((int index, Command command) in commands.Index())
        {
            if (command.SetOptimizer is not null)
            {
                (work ??= new(model, live)).Follow(command);
                CheckWork(work, fieldAt(index));
            }
        }
    }

    private void CheckWork(BlockWork work, string field)
    {
        if (work.Total > WorkPerBlock)
        {
            (string over, string fewer) = work.Cells > 1 ? ($", over {work.Cells} cells", "fewer cells, ") : ("", "");
            throw new InputException(
                field,
                $"a block would take {work.Total:g3} units of work (layers x atoms x min(atoms, 1024) x (antennas + "
                + $"nulls) x subbands x sweeps{over}), and this server allows {WorkPerBlock:g3}; use {fewer}fewer "
                + "sweeps or a smaller stack, or `twin run`",
                Refusal.ResourceExhausted);
        }
    }
}
