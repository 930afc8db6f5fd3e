using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Rules;
using Twin.Simulation.State;
using Twin.Simulation.World;

namespace Twin.Simulation.Commands;

/// <summary>What a command changes.</summary>
/// <param name="Named">The cell that it acts on; null for one about users alone.</param>
internal sealed record CommandTarget(SimulationState State, Population Population, Network Network, Cell? Named = null)
{
    public Cell Cell => Named!;

    public LiveCellSettings Settings => Cell.Settings;
}

/// <summary>One kind of command, which has passed <see cref="CommandRules"/> and names only users who exist.</summary>
/// <param name="Apply">Cannot fail.</param>
/// <param name="Check">Reports why it would not fit the live state, and notes what later commands depend on.</param>
/// <param name="ChangesSettings">It changes the live settings and names no user, so a replay can follow it.</param>
internal sealed record CommandHandler(
    Action<IMessage, CommandTarget> Apply, Action<IMessage, CommandCheck, string, Problems> Check,
    bool ChangesSettings);

/// <summary>A handler for each kind of command, by its message.</summary>
internal static class CommandHandlers
{
    public static Dictionary<Type, CommandHandler> All { get; } = new(
    [
        On<User>(
            (user, twin) => twin.Population.Add(user),
            (user, check, field, problems) => check.AddUser(user, field, problems)),
        On<MoveUser>((move, twin) => twin.Population.Move(move)),
        On<RemoveUser>(
            (remove, twin) => twin.Population.Remove(remove.Id), (remove, check, _, _) => check.RemoveUser(remove.Id)),
        On<SetWeight>((change, twin) => twin.Population[change.Id].Record.Weight = change.Weight),
        On<SetBlockage>((blockage, twin) => twin.Population.Block(blockage, twin.Named)),
        On<SupplyChannel>(
            (supply, twin) => twin.Population.Supply(supply.Id, supply.Channel),
            (supply, check, field, problems) => check.Supply(supply, field, problems)),
        On<SetTraffic>(
            (change, twin) => twin.Population.Bearers.SetTraffic(twin.Population[change.Id], change.Traffic),
            (change, check, field, problems) => check.SetTraffic(change.Id, change.Traffic, field, problems)),
        On<Enqueue>(
            (packets, twin) => twin.Population[packets.Id].Record.Bearer.EnqueuedBytes.AddRange(packets.SizeBytes),
            (packets, check, field, problems) => check.Enqueue(packets.Id, field, problems)),
        On<Impose>(Impose, (impose, check, field, problems) => check.Impose(impose, field, problems)),
        On<Release>(Release, (release, check, _, _) => check.Cell.PhasesAreImposed &= !release.Phases),
        OnSetting<SetPowerBudget>(
            (budget, twin) => twin.Cell.SetPower(budget.PowerDbm),
            (budget, check, _, _) => check.Cell.BudgetDbm = budget.PowerDbm),
        OnSetting<OptimizerSettings>(
            (change, twin) => twin.Settings.Optimizer.MergeFrom(change),
            (change, check, field, problems) => check.SetOptimizer(change, field, problems)),
        OnSetting<SchedulerSettings>((change, twin) => twin.Settings.Scheduler.MergeFrom(change)),
        OnSetting<SetAtomFaults>((change, twin) => twin.Cell.SetFaults(change.Faults)),
        OnSetting<Calibration>((calibration, twin) => twin.Cell.SetCalibration(calibration)),
        OnSetting<Slice>(
            (slice, twin) => twin.Population.Bearers.SetSlice(slice),
            (slice, check, field, problems) => check.SetSlice(slice, field, problems)),
        OnSetting<SetAim>((aim, twin) => twin.Network.Aim(twin.Cell, aim)),
        OnSetting<SetCell>(
            (change, twin) => twin.Network.Change(twin.Cell, change), (change, check, _, _) => check.SetCell(change)),
        On<HandOver>(
            (move, twin) =>
                twin.Network.Association!.HandOver(twin.Population[move.Id], twin.Cell, HandoverCause.Command),
            (move, check, field, problems) => check.HandOver(move.Id, field, problems)),
    ]);

    /// <returns>Null for a command of a later release.</returns>
    public static CommandHandler? For(Command command) =>
        command.KindCase == Command.KindOneofCase.None ? null : All[CommandRules.KindOf(command).MessageType.ClrType];

    private static KeyValuePair<Type, CommandHandler> On<T>(
        Action<T, CommandTarget> apply, Action<T, CommandCheck, string, Problems>? check = null,
        bool changesSettings = false) =>
        new(typeof(T), new CommandHandler(
            (body, twin) => apply((T)body, twin),
            (body, state, field, problems) => check?.Invoke((T)body, state, field, problems),
            changesSettings));

    private static KeyValuePair<Type, CommandHandler> OnSetting<T>(
        Action<T, CommandTarget> apply, Action<T, CommandCheck, string, Problems>? check = null) =>
        On(apply, check, changesSettings: true);

    private static void Impose(Impose impose, CommandTarget twin)
    {
        CellState cell = twin.Cell.State;
        cell.Imposed = new Impose
        {
            Configuration = impose.Configuration ?? cell.Imposed?.Configuration,
            Powers = { impose.Powers.Count > 0 ? impose.Powers : cell.Imposed?.Powers ?? [] },
        };
        twin.Settings.PhasesImposed |= impose.Configuration is not null;
        twin.Settings.PowersImposed |= impose.Powers.Count > 0;
    }

    private static void Release(Release release, CommandTarget twin)
    {
        twin.Settings.PhasesImposed &= !release.Phases;
        twin.Settings.PowersImposed &= !release.Powers;
    }
}
