using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Analysis.Exports;

/// <summary>A table with any number of rows for each block.</summary>
/// <param name="Prefix">Of its columns' names in an array file, where all tables are together.</param>
/// <param name="Columns">Its own, without the block's.</param>
internal sealed record ExportTable(
    ExportRows Rows, string Prefix, IReadOnlyList<ExportColumn> Columns, Func<Frame, IEnumerable<ExportRow>> RowsOf)
{
    public static ExportTable Users { get; } = new(
        ExportRows.Users, "user_", ExportColumns.OfUser,
        frame => frame.Users.Select(user => new ExportRow(frame, user)));

    /// <summary>Those of a twin with <c>cells</c>.</summary>
    public static IReadOnlyList<ExportTable> OfNetwork { get; } =
    [
        new(ExportRows.Cells, "cell_",
        [
            Text<CellFrame>("id", cell => cell.Id),
            Number<CellFrame>("sum_rate_bps_hz", cell => cell.SumRateBpsHz),
            Number<CellFrame>("planned_sum_rate_bps_hz", cell => cell.PlannedSumRateBpsHz),
            Number<CellFrame>("throughput_bps", cell => cell.ThroughputBps),
            Number<CellFrame>("user_count", cell => cell.UserCount, ColumnType.Whole),
            Number<CellFrame>("changed_atoms", cell => cell.ChangedAtoms, ColumnType.Whole),
            Number<CellFrame>("solve_time_us", cell => cell.Solver?.SolveTimeUs),
            Number<CellFrame>("sweeps", cell => cell.Solver?.Sweeps, ColumnType.Whole),
            Text<CellFrame>("outcome", cell => ExportColumns.Spell(cell.Solver?.Outcome)),
        ],
        frame => frame.Cells.Select(cell => new ExportRow(frame, null, cell))),
        new(ExportRows.Handovers, "handover_",
        [
            Text<HandoverEvent>("user", handover => handover.User),
            Text<HandoverEvent>("from_cell", handover => handover.FromCell),
            Text<HandoverEvent>("to_cell", handover => handover.ToCell),
            Text<HandoverEvent>("cause", handover => Spelling.ShortName(handover.Cause)),
            Number<HandoverEvent>("ping_pong", handover => handover.PingPong ? 1 : 0, ColumnType.Flag),
        ],
        frame => frame.Handovers.Select(handover => new ExportRow(frame, null, handover))),
        new(ExportRows.Measurements, "measurement_",
        [
            new("user", ColumnType.Text) { Text = row => row.User!.Id },
            Text<CellMeasurement>("cell", measured => measured.Cell),
            Number<CellMeasurement>("rsrp_dbm", measured => measured.RsrpDbm),
        ],
        frame => frame.Users.SelectMany(user => user.Measurements, (user, one) => new ExportRow(frame, user, one))),
        new(ExportRows.Nulls, "null_",
        [
            Text<Null>("cell", steered => steered.Cell),
            Text<Null>("user", steered => steered.User),
        ],
        frame => frame.Cells.SelectMany(
            cell => cell.ProtectedUsers, (cell, user) => new ExportRow(frame, null, new Null(cell.Id, user)))),
    ];

    public static IReadOnlyList<ExportTable> In(Scenario scenario) =>
        scenario.Cells.Count > 0 ? [Users, .. OfNetwork] : [Users];

    private static ExportColumn Text<T>(string name, Func<T, string?> value) =>
        new(name, ColumnType.Text) { Text = row => value((T)row.Item!) };

    private static ExportColumn Number<T>(string name, Func<T, double?> value, ColumnType type = ColumnType.Real) =>
        new(name, type) { Number = row => value((T)row.Item!) };

    /// <summary>A cell steered a null toward another cell's user.</summary>
    private sealed record Null(string Cell, string User);
}
