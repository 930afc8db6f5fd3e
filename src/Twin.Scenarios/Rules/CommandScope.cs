using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;
using Kind = Twin.Protocol.Command.KindOneofCase;

namespace Twin.Scenarios.Rules;

/// <summary>The cells that a command or a call acts on.</summary>
internal static class CommandScope
{
    /// <returns>Their places in the model; none for a command about users, or with a problem.</returns>
    public static IEnumerable<int> CellsOf(Command command, ScenarioModel model, string field, Problems problems)
    {
        field = Problems.Join(field, "cell");
        switch (command.KindCase)
        {
            case Kind.HandOver or Kind.SetCell when !model.ListsCells:
                problems.Error(field, "this twin has no cells to choose from; give its scenario cells or sites");
                return [];
            case Kind.SetPowerBudget or Kind.SetOptimizer or Kind.SetScheduler or Kind.Release
                when command.Cell.Length == 0:
                return Enumerable.Range(0, model.Cells.Count);
            case Kind.SetPowerBudget or Kind.SetOptimizer or Kind.SetScheduler or Kind.Release or Kind.HandOver
                or Kind.SetCell or Kind.SetAim or Kind.Impose or Kind.SetAtomFaults or Kind.SetCalibration:
            case Kind.SetBlockage when command.Cell.Length > 0:
                return Find(command.Cell, model, field, problems) is { } cell ? [cell] : [];
            case Kind.SupplyChannel when model.Cells.Count == 1:
                return Find(command.Cell, model, field, problems) is { } only ? [only] : [];
            case not (Kind.None or Kind.SupplyChannel) when command.Cell.Length > 0:
                problems.Error(field, $"{Spelling.ShortName(command.KindCase)} concerns no one cell; remove this");
                return [];
            default:
                return [];
        }
    }

    /// <param name="id">May be empty where there is only one.</param>
    /// <returns>Its place in the model; null with a problem.</returns>
    public static int? Find(string id, ScenarioModel model, string field, Problems problems)
    {
        int? found = id.Length == 0 && model.Cells.Count == 1 ? 0 : model.FindCell(id);
        if (found is null)
        {
            string known = !model.ListsCells ? "this twin has one, without an id, so leave it out"
                : $"there are {string.Join(", ", model.Cells.Take(4).Select(cell => Problems.Quote(cell.CellId)))}"
                    + (model.Cells.Count > 4 ? " and more" : "");
            problems.Error(
                field, id.Length == 0 ? $"name a cell; {known}" : $"there is no cell {Problems.Quote(id)}; {known}",
                id.Length == 0 ? Refusal.InvalidArgument : Refusal.NotFound);
        }

        return found;
    }

    /// <exception cref="InputException">There is no such cell.</exception>
    public static int Require(string id, ScenarioModel model, string field = "cell")
    {
        var problems = new Problems();
        int? found = Find(id, model, field, problems);
        problems.ThrowIfErrors();
        return found!.Value;
    }
}
