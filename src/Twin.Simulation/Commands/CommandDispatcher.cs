using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;
using Twin.Simulation.State;
using Twin.Simulation.World;

namespace Twin.Simulation.Commands;

/// <summary>
/// Checks, queues and applies commands. At each block's start come the scenario's events, then what was queued for it,
/// then whatever is submitted before it runs.
/// </summary>
internal sealed class CommandDispatcher(ScenarioModel model, CommandTarget twin)
{
    private readonly SimulationState state = twin.State;

    public long SettingsVersion { get; private set; }

    public int QueuedCommands => state.Queue.Sum(queued => queued.Batch.Commands.Count);

    private LiveSettings Settings => state.Settings;

    /// <returns>Copies with their defaults filled in.</returns>
    /// <exception cref="InputException">Any of them does not fit.</exception>
    public List<Command> Resolve(IReadOnlyList<Command> commands, ulong block)
    {
        var problems = new Problems();
        List<Command> resolved = [.. commands.Select(
            (command, i) => CommandRules.Resolve(command, model, $"commands[{i}]", problems))];
        problems.ThrowIfErrors();
        CheckAgainstState(resolved, block, problems);
        problems.ThrowIfErrors();
        return resolved;
    }

    public void Submit(IReadOnlyList<Command> commands, ulong block, string requestId)
    {
        var batch = new AppliedCommands { Commands = { Resolve(commands, block) }, RequestId = requestId };
        if (batch.Commands.Count > 0 && block == state.NextBlock)
        {
            Apply(batch);
        }
        else if (batch.Commands.Count > 0)
        {
            state.Queue.Insert(
                state.Queue.Count(queued => queued.Block <= block),
                new QueuedCommands { Block = block, Batch = batch });
        }
    }

    public void ApplyDue()
    {
        var events = model.Scenario.Events;
        while (state.EventsDone < events.Count
            && model.FirstBlockFrom(events[(int)state.EventsDone].AtS) <= state.NextBlock)
        {
            ApplyIfItFits(
                new AppliedCommands { Commands = { events[(int)state.EventsDone++].Command }, Scripted = true });
        }

        while (state.Queue.Count > 0 && state.Queue[0].Block <= state.NextBlock)
        {
            ApplyIfItFits(state.Queue[0].Batch);
            state.Queue.RemoveAt(0);
        }
    }

    private void Follow(CommandCheck check, Command command, string field, Problems problems)
    {
        foreach ((string id, string idField) in CommandRules.UsersNamedBy(command))
        {
            check.CheckExists(id, $"{field}.{idField}", problems);
        }

        // One cell's problem says enough.
        int before = problems.All.Count;
        foreach (Cell? cell in CellsOf(command).TakeWhile(_ => problems.All.Count == before))
        {
            check.TurnTo(cell ?? twin.Network.Cells[0]);
            CommandHandlers.For(command)!
                .Check(CommandRules.BodyOf(command), check, $"{field}.{CommandRules.KindOf(command).Name}", problems);
        }
    }

    /// <returns>One null for a command about users alone.</returns>
    private IEnumerable<Cell?> CellsOf(Command command) =>
        CommandScope.CellsOf(command, model, "", new()).Select(index => twin.Network.Cells[index]).DefaultIfEmpty();

    /// <summary>The settings that a command about users may change too.</summary>
    private (bool?, bool?, bool, int) SideEffectsOn(Cell? cell) =>
        (cell?.Settings.PhasesImposed, cell?.Settings.PowersImposed, Settings.CarriesTraffic, Settings.Slices.Count);

    private void CheckAgainstState(IList<Command> commands, ulong block, Problems problems)
    {
        bool looksAhead = block > state.NextBlock;
        var check = new CommandCheck(model.Scenario, Settings, twin.Population, twin.Network, looksAhead);
        var ignored = new Problems();
        foreach (Command earlier in looksAhead ? ComingUpTo(block) : [])
        {
            Follow(check, earlier, "", ignored);
        }

        for (int i = 0; i < commands.Count; i++)
        {
            Follow(check, commands[i], $"commands[{i}]", problems);
        }
    }

    private IEnumerable<Command> ComingUpTo(ulong block) => model.Scenario.Events.Skip((int)state.EventsDone)
        .Select(timed => (Block: model.FirstBlockFrom(timed.AtS), timed.Command)).TakeWhile(due => due.Block <= block)
        .Concat(state.Queue.Where(queued => queued.Block <= block)
            .SelectMany(queued => queued.Batch.Commands, (queued, command) => (queued.Block, Command: command)))
        .OrderBy(due => due.Block).Select(due => due.Command);

    private void ApplyIfItFits(AppliedCommands batch)
    {
        var problems = new Problems();
        CheckAgainstState(batch.Commands, state.NextBlock, problems);
        if (problems.HasErrors)
        {
            batch.Error = Problems.Describe(problems.All[0]);
            state.Applied.Add(batch);
        }
        else
        {
            Apply(batch);
        }
    }

    private void Apply(AppliedCommands batch)
    {
        foreach (Command command in batch.Commands)
        {
            CommandHandler handler = CommandHandlers.For(command)!;
            foreach (Cell? cell in CellsOf(command))
            {
                var before = SideEffectsOn(cell);
                handler.Apply(CommandRules.BodyOf(command), twin with { Named = cell });
                SettingsVersion += handler.ChangesSettings || before != SideEffectsOn(cell) ? 1 : 0;
            }
        }

        state.Applied.Add(batch);
    }
}
