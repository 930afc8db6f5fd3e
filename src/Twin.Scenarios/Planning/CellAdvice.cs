using Twin.Formats;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Warnings about each cell's stack and aim. Cells with the same fault share one.</summary>
internal static class CellAdvice
{
    public static void Give(ScenarioModel model, Problems problems)
    {
        WarnOfGround(model, problems);
        WarnOfGain(model, problems);
        if (!ChannelModels.HasDirections(model.Scenario)
            && model.Cells.Any(cell => cell.Scenario.Radio is not { AzimuthDeg: 90, DowntiltDeg: 90 }))
        {
            problems.Warn(model.ListsCells ? "cells" : "radio", ChannelModels.HasNoDirections(model.Scenario));
        }

        if (model.ListsCells)
        {
            WarnOfDoubles(model, problems);
        }

        if (model.ListsCells && model.Scenario.Cells.All(cell => cell.Asleep) && model.Scenario.Events.Count == 0)
        {
            problems.Warn("cells", "all are asleep, so nobody is served until a set_cell command wakes one");
        }
    }

    private static string Others(int count) => count > 0 ? $" (and {count:N0} more)" : "";

    private static void WarnOfGround(ScenarioModel model, Problems problems)
    {
        static double DepthM(ScenarioModel cell) => -cell.Pose.MastTopM.Z
            - (cell.Pose.Axes().Boresight.Z * cell.Geometry.ThicknessWavelengths * cell.WavelengthM);

        if (model.Cells.Index().Where(cell => DepthM(cell.Item) > 0).ToArray() is [var (i, first), ..] buried)
        {
            problems.Warn(
                model.ListsCells ? $"cells[{i}].height_m" : "radio.height_m",
                $"the stack reaches {DepthM(first):0.###} m below the ground{Others(buried.Length - 1)}; raise it");
        }
    }

    private static void WarnOfGain(ScenarioModel model, Problems problems)
    {
        foreach ((int i, ScenarioModel cell) in model.Cells.Index().DistinctBy(cell => cell.Item.Geometry))
        {
            if (cell.Geometry.Layers > 1 && cell.IdealStack.LayerNorm is >= 1.005 and double norm)
            {
                problems.Warn(
                    model.ListsCells && model.Scenario.Cells[i].Metasurface is not null
                        ? $"cells[{i}].metasurface"
                        : "metasurface",
                    $"the stack is not passive: the matrix between two layers has the norm {norm:0.00#}, so rates "
                    + "include gain that no real stack has; use fewer layers, a larger thickness_wavelengths or "
                    + "smaller atoms");
            }
        }
    }

    /// <summary>To the metre and the degree. A sleeping cell may be a spare.</summary>
    private static void WarnOfDoubles(ScenarioModel model, Problems problems)
    {
        static object KeyOf(ScenarioModel cell)
        {
            var (top, ahead) = (cell.Pose.MastTopM, cell.Pose.Axes().Boresight * double.RadiansToDegrees(1));
            return (Math.Round(top.X), Math.Round(top.Y), Math.Round(top.Z), Math.Round(ahead.X), Math.Round(ahead.Y),
                Math.Round(ahead.Z), cell.WavelengthM);
        }

        var cells = model.Scenario.Cells;
        int[][] doubles = [.. Enumerable.Range(0, cells.Count).Where(i => !cells[i].Asleep)
            .GroupBy(i => KeyOf(model.Cells[i]), (_, same) => same.ToArray()).Where(same => same.Length > 1)];
        if (doubles is [[var first, var second, ..], ..])
        {
            problems.Warn(
                $"cells[{second}]",
                $"{Problems.Quote(cells[second].Id)} has the place, aim and band of {Problems.Quote(cells[first].Id)}"
                + $"{Others(doubles.Sum(same => same.Length - 1) - 1)}, so they only disturb each other; remove one, "
                + "or give it its own position, azimuth_deg or radio.carrier_ghz");
        }
    }
}
