using Spectre.Console;
using Twin.Cli.Common;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;

namespace Twin.Cli.Authoring;

/// <summary>The place, aim and reach of a scenario's first few cells.</summary>
internal static class MastTable
{
    private const int MaxRows = 12;

    public static Table Of(ScenarioModel model, NetworkCoverage network)
    {
        Table table = Reports.Table(
            "Cell", ["x\nm", "y\nm", "Height\nm", "Azimuth\ndeg", "Downtilt\ndeg", "Power\ndBm", "Reach\nm"]);
        foreach ((int i, ScenarioModel cell) in model.Cells.Take(MaxRows).Index())
        {
            RadioSettings radio = cell.Scenario.Radio;
            Position foot = radio.Position;
            double[] figures = [foot.XM, foot.YM, radio.HeightM, radio.AzimuthDeg, radio.DowntiltDeg, radio.PowerDbm];
            string reach = model.Scenario.Cells[i].Asleep ? "asleep" : network[i].FindReachM()?.ToString("N0") ?? "-";
            Reports.AddRow(table, cell.CellId, [.. figures.Select(figure => $"{figure:0.#}"), reach]);
        }

        return model.Cells.Count > MaxRows ? table.Caption($"and {model.Cells.Count - MaxRows:N0} more") : table;
    }
}
