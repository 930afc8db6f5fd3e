using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios.Rules;

/// <summary>Checks a scenario's events, by following them in time, and its expectations.</summary>
internal sealed class ScriptRules(Scenario scenario, Roster roster, Problems problems)
{
    private const int MaxSuggestions = 5;

    private readonly HashSet<string> everyone =
    [
        .. roster.FromTheStart,
        .. roster.FromTrace,
        .. scenario.Events.Select(e => e.Command?.AddUser?.Id).OfType<string>(),
    ];

    private readonly HashSet<string> present = [.. roster.FromTheStart];
    private readonly ScenarioModel model = new(scenario);
    private readonly Dictionary<int, FollowedCell> cells = [];
    private readonly HashSet<string> supplied = [];

    private readonly Dictionary<string, double> shares =
        scenario.Slices.DistinctBy(slice => slice.Name).ToDictionary(slice => slice.Name, slice => slice.Share);

    private int suggestions;

    /// <summary>Fills in the commands' defaults too. Problems name events by their place before sorting.</summary>
    public void Check()
    {
        foreach ((int i, Event timed) in scenario.Events.Index().OrderBy(entry => entry.Item.AtS))
        {
            string field = $"events[{i}].command";
            CommandRules.FillAndCheck(timed.Command ??= new(), model, field, problems);
            FollowUsers(timed, field);
            FollowTraffic(timed.Command, field);
            supplied.Remove(timed.Command.RemoveUser?.Id ?? "");

            // One cell's problem says enough.
            int before = problems.All.Count;
            foreach (int index in CommandScope.CellsOf(timed.Command, model, field, new())
                .TakeWhile(_ => problems.All.Count == before))
            {
                FollowedCell cell = cells.GetValueOrDefault(index) ?? (cells[index] = new(model.Cells[index].Scenario));
                if (FollowZeroForcing(timed.Command, cell, field))
                {
                    FollowSettings(timed.Command, cell, field);
                }
            }
        }

        var bounds = new ExpectationRules(scenario, problems);
        foreach ((int i, Expectation expectation) in scenario.Expect.Index())
        {
            CheckExists(expectation.User, $"expect[{i}].user");
            bounds.Check(expectation, $"expect[{i}]");
        }
    }

    private void FollowUsers(Event timed, string field)
    {
        foreach ((string id, string idField) in CommandRules.UsersNamedBy(timed.Command))
        {
            if (CheckExists(id, $"{field}.{idField}") && !present.Contains(id) && !roster.FromTrace.Contains(id))
            {
                problems.Warn(
                    $"{field}.{idField}",
                    $"{Problems.Quote(id)} is not there at {timed.AtS} s, so this event will fail; change its time");
            }
        }

        if (timed.Command.AddUser is { Id.Length: > 0 } user)
        {
            if (!present.Add(user.Id) || roster.FromTrace.Contains(user.Id))
            {
                problems.Error(
                    $"{field}.add_user.id",
                    $"the id {Problems.Quote(user.Id)} is taken at {timed.AtS} s; give another, or use move_user");
            }
            else if (present.Count == ScenarioLimits.Users + 1)
            {
                problems.Error(
                    $"{field}.add_user", $"this is more than the limit of {ScenarioLimits.Users} users at once");
            }
        }
        else if (timed.Command.RemoveUser is { } removed)
        {
            present.Remove(removed.Id);
        }
    }

    /// <summary>These only warn, since stored scenarios may have such events.</summary>
    /// <returns>Whether the event will apply.</returns>
    private bool FollowZeroForcing(Command command, FollowedCell cell, string field)
    {
        bool imposes = command.Impose?.Configuration is not null, supplies = command.SupplyChannel?.Channel is not null;
        Method method = command.SetOptimizer is { HasMethod: true } change ? change.Method : cell.Optimizer.Method;
        if (CommandRules.FindZeroForcingConflict(method, imposes || cell.IsImposed, supplies || supplied.Count > 0)
            is { } conflict)
        {
            problems.Warn(field, $"this event will fail: {conflict}");
            return false;
        }

        cell.IsImposed = imposes || (cell.IsImposed && command.Release is not { Phases: true });
        string id = command.SupplyChannel?.Id ?? "";
        _ = supplies ? supplied.Add(id) : supplied.Remove(id);
        return true;
    }

    private void FollowSettings(Command command, FollowedCell cell, string field)
    {
        OptimizerSettings optimizer = cell.Optimizer;
        if (command.SetOptimizer is { } change)
        {
            optimizer.MergeFrom(change);
            // A change that gives both was checked by itself.
            var left = new Problems();
            CommandRules.CheckMethod(change, cell.Scenario, "", left);
            if (!left.HasErrors)
            {
                CommandRules.CheckMethod(optimizer, cell.Scenario, "", left);
                foreach (Problem fault in left.All.Where(fault => fault.Field != "method"))
                {
                    problems.Error(
                        $"{field}.set_optimizer",
                        $"it leaves {fault.Field} with the method {Spelling.ShortName(optimizer.Method)}: "
                        + fault.Message);
                }
            }
        }

        cell.BudgetDbm = command.SetPowerBudget is { HasPowerDbm: true } budget ? budget.PowerDbm : cell.BudgetDbm;
        CommandRules.CheckBudget(command.Impose?.Powers ?? [], cell.BudgetDbm, $"{field}.impose.powers", problems);
    }

    private void FollowTraffic(Command command, string field)
    {
        if (command.SetSlice is { } slice)
        {
            shares[slice.Name] = slice.Share;
            TrafficRules.CheckShares(shares.Values, $"{field}.set_slice.share", problems);
        }
    }

    /// <returns>Whether the id is of a user that exists at some time.</returns>
    private bool CheckExists(string id, string field)
    {
        bool exists = everyone.Contains(id);
        if (!exists && id.Length > 0 && roster.IsComplete)
        {
            // A suggestion compares the id with everyone's, which would be slow for thousands of bad events.
            string? nearest = suggestions++ < MaxSuggestions
                ? Spelling.Nearest(id, everyone.Take(ScenarioLimits.Users))
                : null;
            string remedy =
                nearest is not null ? $"did you mean {Problems.Quote(nearest)}?"
                : everyone.Count == 0 ? "add one under users"
                : $"use an id such as {string.Join(", ", everyone.Take(4).Select(Problems.Quote))}";
            problems.Error(field, $"no user {Problems.Quote(id)} ever exists; {remedy}");
        }

        return exists;
    }

    private sealed class FollowedCell(Scenario own)
    {
        public Scenario Scenario => own;

        public OptimizerSettings Optimizer { get; } = own.Optimizer.Clone();

        public double BudgetDbm { get; set; } = own.Radio.PowerDbm;

        public bool IsImposed { get; set; }
    }
}
