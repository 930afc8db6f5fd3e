using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Analysis.Exports;

/// <summary>What a row of an exported table stands for.</summary>
internal enum ExportRows
{
    Users,
    Blocks,
    Kpis,
    Cells,
    Handovers,
    Measurements,
    Nulls,
}

internal enum ColumnType
{
    Real,
    Whole,
    Flag,
    Text,
    List,
}

/// <param name="User">Null in the table of blocks, and for a block in which nobody exists.</param>
/// <param name="Item">What else the row stands for, such as a cell, or a window that starts with the frame.</param>
internal readonly record struct ExportRow(Frame Frame, UserFrame? User, object? Item = null)
{
    public WindowRow? Window => Item as WindowRow;
}

internal sealed record WindowRow(uint Blocks, string Scope, string Id, Kpis? Kpis);

/// <summary>
/// One column of every export format. It has <see cref="Text"/>, <see cref="Number"/> or <see cref="Numbers"/>.
/// </summary>
internal sealed record ExportColumn(string Name, ColumnType Type)
{
    /// <summary>Gives null where the value is absent.</summary>
    public Func<ExportRow, double?> Number { get; init; } = _ => null;

    public Func<ExportRow, string?> Text { get; init; } = _ => null;

    public Func<ExportRow, IReadOnlyList<double>?> Numbers { get; init; } = _ => null;
}

/// <summary>The exported columns, named as the fields of a frame are.</summary>
internal static class ExportColumns
{
    public const int Version = 1;

    public static IReadOnlyList<ExportColumn> OfBlock { get; } =
    [
        Block("epoch", f => f.Epoch, ColumnType.Whole),
        Block("block", f => f.Block, ColumnType.Whole),
        Block("time_s", f => f.TimeS),
        Block("sum_rate_bps_hz", f => f.SumRateBpsHz),
        Block("planned_sum_rate_bps_hz", f => f.PlannedSumRateBpsHz),
        Block("zero_forcing_rate_bps_hz", f => f.HasZeroForcingRateBpsHz ? f.ZeroForcingRateBpsHz : null),
        Block("sum_throughput_bps", f => f.ThroughputBps),
        Block("users", f => f.Users.Count, ColumnType.Whole),
        Block("changed_atoms", f => f.ChangedAtoms, ColumnType.Whole),
        Block("late", f => f.Late ? 1 : 0, ColumnType.Flag),
        Block("lag_us", f => f.LagUs),
        Block("solve_time_us", f => f.Solver?.SolveTimeUs),
        Block("sweeps", f => f.Solver?.Sweeps, ColumnType.Whole),
        new("outcome", ColumnType.Text) { Text = row => Spell(row.Frame.Solver?.Outcome) },
        Block("abandoned_bits", f => f.AbandonedBits, ColumnType.Whole),
    ];

    public static IReadOnlyList<ExportColumn> OfUser { get; } =
    [
        new("id", ColumnType.Text) { Text = row => row.User?.Id },
        User("x_m", u => u.Position?.XM ?? 0),
        User("y_m", u => u.Position?.YM ?? 0),
        User("z_m", u => u.Position?.ZM ?? 0),
        User("antenna", u => u.HasAntenna ? u.Antenna : null, ColumnType.Whole),
        User("power_w", u => u.PowerW),
        User("sinr_db", u => u.HasSinrDb ? u.SinrDb : null),
        User("planned_sinr_db", u => u.HasPlannedSinrDb ? u.PlannedSinrDb : null),
        User("rate_bps_hz", u => u.RateBpsHz),
        User("throughput_bps", u => u.ThroughputBps),
        User("weight", u => u.Weight),
        User("path_loss_db", u => u.HasPathLossDb ? u.PathLossDb : null),
        User("line_of_sight", u => u.HasLineOfSight ? (u.LineOfSight ? 1 : 0) : null, ColumnType.Whole),
        Data("queue_bits", u => u.QueueBits),
        Data("arrived_bits", u => u.ArrivedBits),
        Data("delivered_bits", u => u.DeliveredBits),
        Data("dropped_bits", u => u.DroppedBits),
        Data("mcs", u => u.HasMcs ? u.Mcs : null),
        Data("block_error", u => u.HasBlockError ? (u.BlockError ? 1 : 0) : null),
        new("slice", ColumnType.Text) { Text = row => row.User is { Slice: [_, ..] slice } ? slice : null },
        Data("prb_usage", u => u.PrbUsage, ColumnType.Real),
        Data("burst_share", u => u.BurstShare, ColumnType.Real),
        Data("power_share", u => u.PowerShare, ColumnType.Real),
        Data("delivered_packets", u => u.DelaysUs.Count),
        Data("mean_delay_us", u => u.DelaysUs.Average(us => (double?)us), ColumnType.Real),
        Data("max_delay_us", u => u.DelaysUs.Max(us => (double?)us)),
        Data("sent_packets", u => u.SentPackets),
        Data("queue_delay_us", u => u.QueueDelayUs),
        Data("dropped_packets", u => u.DroppedPackets),
        Data("lost_packets", u => u.LostPackets),
        Data("deadlines_met", u => u.DeadlinesMet),
        Data("deadlines_missed", u => u.DeadlinesMissed),
        Data("guarantee_unmet", u => u.GuaranteeUnmet ? 1 : 0),
        new("cell", ColumnType.Text) { Text = row => row.User is { Cell: [_, ..] cell } ? cell : null },
        User("out_of_coverage", u => u.Cell.Length > 0 ? (u.OutOfCoverage ? 1 : 0) : null, ColumnType.Whole),
        User("interrupted", u => u.Cell.Length > 0 ? (u.Interrupted ? 1 : 0) : null, ColumnType.Whole),
        User("interference_dbm", u => u.HasInterferenceDbm ? u.InterferenceDbm : null),
    ];

    public static IReadOnlyList<(string Name, Func<UserFrame, ComplexVector?> Of)> Vectors { get; } =
    [
        ("channel", u => u.Channel),
        ("believed_channel", u => u.BelievedChannel),
        ("aperture_field", u => u.ApertureField),
    ];

    /// <summary>A table has these only where the recording has values for them.</summary>
    public static IReadOnlyList<ExportColumn> ListsOfUser { get; } =
    [
        .. Vectors.SelectMany(vector => new[]
        {
            List(vector.Name + "_real", u => vector.Of(u)?.Real),
            List(vector.Name + "_imag", u => vector.Of(u)?.Imag),
        }),
        List("subband_sinr_db", u => u.SubbandSinrDb.Count > 0 ? [.. u.SubbandSinrDb.Select(db => (double)db)] : null),
    ];

    /// <summary>
    /// A user's row has the block's time, the user's first columns and the block's others. Its further columns come
    /// last, so that a program which counts columns finds each in its place.
    /// </summary>
    public static IReadOnlyList<ExportColumn> Of(ExportRows rows) => rows == ExportRows.Blocks
        ? OfBlock
        : [.. OfBlock.Take(3), .. OfUser.Take(11), .. OfBlock.Take(3..14), .. OfUser.Skip(11), .. OfBlock.Skip(14)];

    public static IEnumerable<ExportRow> Rows(IEnumerable<Frame> frames, ExportRows rows) => frames.SelectMany(frame =>
        rows == ExportRows.Blocks || frame.Users.Count == 0
            ? [new ExportRow(frame, null)]
            : frame.Users.Select(user => new ExportRow(frame, user)));

    private static ExportColumn Block(string name, Func<Frame, double?> value, ColumnType type = ColumnType.Real) =>
        new(name, type) { Number = row => value(row.Frame) };

    private static ExportColumn User(string name, Func<UserFrame, double?> value, ColumnType type = ColumnType.Real) =>
        new(name, type) { Number = row => row.User is { } user ? value(user) : null };

    private static ExportColumn List(string name, Func<UserFrame, IReadOnlyList<double>?> values) =>
        new(name, ColumnType.List) { Numbers = row => row.User is { } user ? values(user) : null };

    /// <summary>Absent where the twin carries no traffic.</summary>
    private static ExportColumn Data(string name, Func<UserFrame, double?> value, ColumnType type = ColumnType.Whole) =>
        User(name, user => user.HasQueueBits ? value(user) : null, type);

    public static string? Spell(SolveOutcome? outcome) =>
        outcome is { } known and not SolveOutcome.Unspecified ? Spelling.ShortName(known) : null;
}
