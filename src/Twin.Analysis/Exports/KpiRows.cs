using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Statistics;

namespace Twin.Analysis.Exports;

/// <summary>The table of KPIs: in each window a row for everybody, and for each cell, slice and user.</summary>
internal static class KpiRows
{
    public static IReadOnlyList<ExportColumn> Columns { get; } =
    [
        .. ExportColumns.OfBlock.Take(3),
        new("blocks", ColumnType.Whole) { Number = row => row.Window!.Blocks },
        new("scope", ColumnType.Text) { Text = row => row.Window!.Scope },
        new("id", ColumnType.Text) { Text = row => row.Window!.Id },
        .. KpiNames.Fields.Select(kpi => new ExportColumn(
            kpi.Name, kpi.Accessor.GetValue(new Kpis()) is ulong ? ColumnType.Whole : ColumnType.Real)
        {
            Number = row => row.Window!.Kpis.Read(kpi.Name),
        }),
    ];

    /// <summary>Windows end at multiples of their length, and with their epoch.</summary>
    public static IEnumerable<ExportRow> Of(IEnumerable<Frame> frames, uint windowBlocks, Scenario scenario)
    {
        var tally = FrameTally.For(scenario);
        Frame? first = null;
        foreach (Frame? frame in frames.Append(null))
        {
            if (first is not null
                && (frame?.Epoch != first.Epoch || frame.Block / windowBlocks != first.Block / windowBlocks))
            {
                foreach (WindowRow row in RowsOf(tally.Take(), scenario).Where(row => row.Kpis is not null))
                {
                    yield return new ExportRow(first, null, row);
                }

                first = null;
            }

            if (frame is not null)
            {
                first ??= frame;
                tally.Add(frame);
            }
        }
    }

    private static IEnumerable<WindowRow> RowsOf(WindowStatistics window, Scenario scenario) =>
    [
        new(window.Blocks, scenario.Cells.Count > 0 ? "network" : "cell", "", window.Kpis),
        .. window.Cells.Select(cell => new WindowRow(window.Blocks, "cell", cell.Id, cell.Kpis)),
        .. window.Slices.Select(slice => new WindowRow(window.Blocks, "slice", slice.Name, slice.Kpis)),
        .. window.Users.Select(user => new WindowRow(user.Blocks, "user", user.Id, user.Kpis)),
    ];
}
