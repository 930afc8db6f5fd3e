using Spectre.Console;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Cli.Common;

/// <summary>The KPIs of a window or a run, for people.</summary>
internal static class KpiTable
{
    private static readonly (string Heading, string Kpi, double Factor, string Format)[] Columns =
    [
        ("Rate\nMbit/s", "delivered_bps", 1e-6, "F1"),
        ("Burst\nMbit/s", "ue_throughput_bps", 1e-6, "F0"),
        ("Delay\nms", "delay_mean_ms", 1, "F1"),
        ("99%\nms", "delay_p99_ms", 1, "F1"),
        ("In time\n%", "deadlines_met", 100, "F1"),
        ("Drop\n%", "drop_rate", 100, "F1"),
        ("BLER\n%", "bler", 100, "F1"),
        ("PRBs\n%", "prb_usage", 100, "F0"),
    ];

    /// <summary>Everybody, the slices and some users, with the columns in which any has a figure.</summary>
    public static Table Of(WindowStatistics window, IEnumerable<UserStatistics> users)
    {
        (string Name, Kpis Kpis)[] rows =
        [
            (window.Cells.Count > 0 ? "(all)" : "(cell)", window.Kpis),
            .. window.Slices.Select(slice => ($"({slice.Name})", slice.Kpis)),
            .. users.Select(user => (user.Id, user.Kpis)),
        ];
        var columns = Columns.Where(column => window.Kpis.Read(column.Kpi) is not null).ToList();
        Table table = Reports.Table("Traffic", [.. columns.Select(column => column.Heading)]);
        foreach ((string name, Kpis kpis) in rows)
        {
            Reports.AddRow(table, name, [.. columns.Select(column =>
                (kpis.Read(column.Kpi) * column.Factor)?.ToString(column.Format) ?? "-")]);
        }

        return table;
    }
}
