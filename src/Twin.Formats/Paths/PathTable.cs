using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>Reads Twin's own table, which has a row for each path.</summary>
internal sealed class PathTable
{
    private const string Needed = "delay_s, gain_db, phase_rad, azimuth_deg and zenith_deg";

    private readonly TextSource source;
    private readonly TableReader table;
    private readonly PathCollector paths;
    private readonly HashSet<int> used = [];
    private readonly Column time, id, cell, delay, gain, phase, doppler, carrier;
    private readonly Column[] departure, arrival, receiver, transmitter;
    private double? gridTimeS;

    private PathTable(TextSource source, TableReader table, PathCollector paths)
    {
        (this.source, this.table, this.paths) = (source, table, paths);
        static double? Degrees(string unit) => Units.IsDegrees(unit) ? 1 : unit == "rad" ? 180 / Math.PI : null;
        static double? Seconds(string unit) => unit.Length == 0 ? 1 : Units.Seconds(unit);
        static double? Metres(string unit) => unit.Length == 0 ? 1 : Units.Metres(unit);
        (id, cell) = (Find("id", _ => 1, "user", "userid", "ue"), Find("cell", _ => 1, "cellid"));
        time = Find("time_s", Seconds, "t");
        delay = Find("delay_s", Units.Seconds);
        gain = Find("gain_db", unit => unit is "db" ? 1 : null);
        phase = Find("phase_rad", unit => Degrees(unit) * Math.PI / 180);
        doppler = Find("doppler_hz", unit => unit is "" or "hz" ? 1 : null, "dopplerhz");
        carrier = Find("carrier_ghz", unit => unit is "" or "ghz" ? 1 : null, "carrierghz");
        departure = [Find("azimuth_deg", Degrees), Find("zenith_deg", Degrees)];
        arrival = Together(Find("arrival_azimuth_deg", Degrees), Find("arrival_zenith_deg", Degrees));
        receiver = Together([.. "xyz".Select(axis => Find($"{axis}_m", Metres))]);
        transmitter = Together([.. "xyz".Select(axis => Find($"tx_{axis}_m", Metres))]);
        if (departure.Concat([delay, gain, phase]).FirstOrDefault(column => !column.Exists) is { } missing)
        {
            throw source.Error(table.FirstLine, $"there is no column {missing.Name}; a table of paths needs {Needed}");
        }

        if (!id.Exists && !receiver[0].Exists)
        {
            throw source.Error(
                table.FirstLine,
                "no column says whose paths these are; add id for routes, or x_m, y_m and z_m for a grid");
        }

        string[] others = [.. table.Header!.Where((name, i) => !used.Contains(i) && name.Key.Length > 0)
            .Take(8).Select(name => Problems.Quote(name.Text))];
        if (others.Length > 0)
        {
            source.Note($"these columns are not used: {string.Join(", ", others)}");
        }

        table.ExpectNumbers(used.Except([id.Index, cell.Index]));
    }

    public static bool IsHeader(IReadOnlyList<ColumnName> names) =>
        names.Select(name => name.Key).Intersect(["delay", "gain", "phase", "azimuth", "zenith"]).Count() >= 3;

    public static void Read(TextSource source, TableLayout layout, PathCollector paths)
    {
        var skipped = new SkippedRows(source);
        using var table = new TableReader(source, layout) { Skipped = skipped };
        Action readRow = new PathTable(source, table, paths).ReadRow;
        while (table.Read())
        {
            skipped.Try(readRow);
        }

        skipped.Report();
    }

    /// <param name="name">With the unit that the factor leads to.</param>
    /// <param name="factorOf">Null for a unit that does not fit.</param>
    private Column Find(string name, Func<string, double?> factorOf, params string[] otherKeys)
    {
        string key = name.Contains('_') ? name[..name.LastIndexOf('_')].Replace("_", "") : name;
        (int Index, ColumnName Name)[] found =
            [.. table.Header!.Index().Where(column => column.Item.Key == key || otherKeys.Contains(column.Item.Key))
                .OrderBy(column => column.Item.Key != key)];
        if (found is [var first, var second, ..] && first.Name.Key == second.Name.Key)
        {
            throw source.Error(table.FirstLine, $"two columns hold {name}; remove one");
        }

        if (found is not [(int index, ColumnName given), ..])
        {
            return new(name, -1, 1);
        }

        used.Add(index);
        return new(name, index, factorOf(given.Unit) ?? throw source.Error(
            table.FirstLine, $"the column {Problems.Quote(given.Text)} has no unit that fits; name it {name}"));
    }

    private Column[] Together(params Column[] columns) => columns.DistinctBy(column => column.Exists).Count() == 1
        ? columns
        : throw source.Error(
            table.FirstLine, $"give all of the columns {string.Join(", ", columns.Select(c => c.Name))}, or none");

    private void ReadRow()
    {
        long line = table.Line;
        double timeS = time.Exists ? table.Number(time.Index) * time.Factor : 0;
        var path = new TracedPath(
            Number(delay), Number(gain), Number(phase), new(Number(departure[0]), Number(departure[1])),
            IsEmpty(arrival[0]) && IsEmpty(arrival[1]) ? null : new(Number(arrival[0]), Number(arrival[1])),
            IsEmpty(doppler) ? 0 : Number(doppler));
        if (!IsEmpty(carrier) && Number(carrier) is var carrierGhz && carrierGhz != paths.CarrierGhz)
        {
            paths.CarrierGhz = paths.CarrierGhz is { } before
                ? throw table.BadCell(carrier.Index, $"and the rows before have {before}")
                : carrierGhz is >= PathLimits.MinCarrierGhz and <= PathLimits.MaxCarrierGhz ? carrierGhz
                : throw table.BadCell(carrier.Index, "which is not from 0.1 to 3,000 GHz");
        }

        if (table[id.Index].Length == 0 && !IsEmpty(receiver[0]) && (gridTimeS ??= timeS) != timeS)
        {
            throw source.Error(
                line, "rows without an id make a grid, which has one time; give each route an id, or keep one time");
        }

        (Place? from, Place? to) = (PlaceOf(transmitter), PlaceOf(receiver));
        PathCollector.Point point = paths.AddPoint(table[id.Index], timeS, to, source, line);

        // A row with no path says that nothing arrives there, and need not name a cell.
        bool hasPath = !IsEmpty(delay) || !IsEmpty(gain);
        if ((hasPath || !IsEmpty(cell)) && paths.AddTransmitter(table[cell.Index], from, source, line) is { } index
            && hasPath)
        {
            paths.Add(point, index, path, source, line);
        }
    }

    private bool IsEmpty(Column column) => table[column.Index].Length == 0;

    private double Number(Column column) =>
        table[column.Index] is ([] or [.., > '9']) and var text
        && (TableFields.IsMissing(text) || NumberLines.IsNotFinite(text))
            ? double.NaN
            : table.Number(column.Index) * column.Factor;

    private Place? PlaceOf(Column[] axes) =>
        Array.TrueForAll(axes, IsEmpty) ? null : new(Number(axes[0]), Number(axes[1]), Number(axes[2]));

    private sealed record Column(string Name, int Index, double Factor)
    {
        public bool Exists => Index >= 0;
    }
}
