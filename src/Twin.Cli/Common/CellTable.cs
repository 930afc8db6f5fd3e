using Spectre.Console;
using Twin.Protocol;

namespace Twin.Cli.Common;

/// <summary>The cells of a window or a run, for people.</summary>
internal static class CellTable
{
    /// <param name="maxRows">Where there are more cells, those with the most users are shown.</param>
    public static Table Of(WindowStatistics window, int maxRows)
    {
        bool fits = window.Cells.Count <= maxRows;
        string[] Traffic(params string[] figures) => window.Kpis.NoTraffic ? [] : figures;
        Table table = Reports.Table(
            "Cell",
            [
                "Mean\nusers", "Rate\nbit/s/Hz", .. Traffic("Data\nMbit/s", "PRBs\n%"), "Handovers\nout",
                "Ping-\npongs", "Uncovered\ns",
            ]);
        foreach (CellStatistics cell in fits ? window.Cells : window.Cells.OrderBy(c => -c.MeanUsers).Take(maxRows))
        {
            Kpis kpis = cell.Kpis;
            Reports.AddRow(
                table,
                cell.Id,
                [
                    $"{cell.MeanUsers:F1}",
                    $"{cell.MeanSumRateBpsHz:F2}",
                    .. Traffic($"{kpis.DeliveredBps / 1e6:F1}", $"{100 * kpis.PrbUsage:F0}"),
                    $"{kpis.Handovers:N0}",
                    $"{kpis.PingPongs:N0}",
                    $"{kpis.OutOfCoverageS:N2}",
                ]);
        }

        return fits ? table : table.Caption($"the {maxRows} with the most users, of {window.Cells.Count:N0}");
    }
}
