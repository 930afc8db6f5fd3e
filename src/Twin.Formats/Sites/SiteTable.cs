using Twin.Formats.Files;
using Twin.Formats.Traces;
using Twin.Protocol;

namespace Twin.Formats.Sites;

/// <summary>Reads a table with a row for each site or cell.</summary>
internal sealed class SiteTable
{
    /// <summary>Leaves room in a cell's id for its sector.</summary>
    private const int MaxIdCharacters = 120;

    private const double MaxHeightM = 1000;

    private readonly TextSource source;
    private readonly TableReader table;
    private readonly IReadOnlyList<ColumnName> header;
    private readonly List<string> used = [];
    private readonly int cell, site, sector, height, azimuth, power;
    private readonly int[] tilts;
    private readonly CoordinateColumn x, y, z;
    private readonly bool areDegrees, isFromEast;

    private SiteTable(TextSource source, TableReader table, bool prefersMetres)
    {
        (this.source, this.table, header) = (source, table, table.Header!);
        (x, y, areDegrees) = FindPlace(prefersMetres);
        cell = Use(SiteColumns.Cell);
        site = Use(SiteColumns.Site);
        sector = cell < 0 ? Use(SiteColumns.Sector) : -1;
        height = Use(SiteColumns.Height);
        z = new(table, height) { MetresPerUnit = height < 0 ? 1 : MetresPerUnit(height) };
        (azimuth, isFromEast) = FindAzimuth();
        tilts = Use(SiteColumns.Tilt) is >= 0 and int total
            ? [total]
            : [Use(SiteColumns.MechanicalTilt), Use(SiteColumns.ElectricalTilt)];
        power = Use(SiteColumns.Power);
        RequireUnit(power, "dBm, W or mW", unit => unit is "dbm" or "w" or "watt" or "watts" or "mw");
        foreach (int angle in tilts.Append(azimuth))
        {
            RequireUnit(angle, "degrees", unit => unit is not ("rad" or "radians" or "mil" or "gon"));
        }

        table.ExpectNumbers([height, azimuth, power, .. tilts], CoordinateColumn.Digits);
    }

    /// <summary>Gives the rows in the twin's metres.</summary>
    /// <param name="origin">As <see cref="SiteLayout.OriginGeo"/>.</param>
    /// <param name="problems">Takes warnings and notes. Errors are thrown.</param>
    public static List<SiteRow> Read(
        Stream bytes, string name, GeoPosition? origin, TraceFrame trace, int maxRows, Problems problems)
    {
        using TextSource source = TableFile.Open(bytes, name, problems, SiteColumns.IsHeader);
        TableLayout layout = SiteColumns.IsOpenCelliDRow(source.HeadLines[0])
            ? new(',', 0, HasHeader: false) { Names = SiteColumns.OpenCelliD }
            : TableLayout.Find(source, SiteColumns.IsHeader) is { HeaderFits: true } found ? found
            : throw source.Error(
                0, "no header names the sites' places; give a table with the columns lat and lon, or x_m and y_m");
        var skipped = new SkippedRows(source);
        using var table = new TableReader(source, layout) { Skipped = skipped };
        var sites = new SiteTable(source, table, prefersMetres: trace.IsInMetres && origin is null);
        List<SiteRow> rows = sites.ReadRows(maxRows, skipped);
        return new SiteProjection(source, origin, trace).ToMetres(rows, sites.areDegrees);
    }

    private List<SiteRow> ReadRows(int maxRows, SkippedRows skipped)
    {
        List<SiteRow> rows = [];
        while (table.Read())
        {
            skipped.Try(() => rows.Add(ReadRow()));
            if (rows.Count > maxRows)
            {
                throw source.Error(
                    table.Line,
                    $"there are more rows than the limit of {maxRows:N0} cells; keep those of one operator and band, "
                    + "near the users");
            }
        }

        skipped.Report();
        source.Note($"read {Problems.Counted(rows.Count, "row")}, from {string.Join(", ", used)}");
        return rows.Count > 0 ? rows : throw source.Error(0, "there is no site; add a row");
    }

    private SiteRow ReadRow()
    {
        if (x.IsMissing || y.IsMissing)
        {
            throw source.RowError(table.Line, "this row has no position; give one or remove the row");
        }

        (double east, double north) = (x.Read(), y.Read());
        if (areDegrees && (!LocalPlane.AreDegrees(east, north) || (east, north) == (0, 0)))
        {
            throw source.RowError(
                table.Line, $"latitude {north} and longitude {east} are no site's; correct them or remove the row");
        }

        bool isOmni = table[azimuth].ToLowerInvariant() is "omni" or "nd";
        double? angleDeg = isOmni ? null : Optional(azimuth, -360, 360, "degrees", () => Angle(azimuth));
        double?[] tiltsDeg = Array.ConvertAll(tilts, tilt => Optional(tilt, -90, 90, "degrees", () => Angle(tilt)));
        return new(ReadId(), east, north)
        {
            Line = table.Line,
            HeightM = Optional(height, 0, MaxHeightM, "m", z.Read),
            AzimuthDeg = isFromEast ? angleDeg : (450 - angleDeg) % 360,
            DowntiltDeg = tiltsDeg.Any(tilt => tilt is not null) ? Math.Clamp(tiltsDeg.Sum()!.Value, -90, 90) : null,
            PowerDbm = Optional(power, -100, 80, "dBm", ReadPowerDbm),
        };
    }

    private string ReadId()
    {
        string id = table[cell].Length > 0 ? table[cell]
            : string.Join('-', new[] { table[site], table[sector] }.Where(part => part.Length > 0));
        return id.Length <= MaxIdCharacters && !id.Any(char.IsControl) ? id : throw source.RowError(
            table.Line,
            $"{Problems.Quote(id)} is no id; give at most {MaxIdCharacters} characters, and no control character");
    }

    private double Angle(int column) => table.Number(column, table[column].TrimEnd('°', ' '));

    private double ReadPowerDbm() => header[power].Unit switch
    {
        "" or "dbm" => table.Number(power),
        var unit => Math.Round(10 * Math.Log10(table.Number(power) * (unit == "mw" ? 1 : 1000)), 6),
    };

    private double? Optional(int column, double min, double max, string unit, Func<double> read) =>
        TableFields.IsMissing(table[column]) || table[column] == "-" ? null
        : read() is var value && value >= min && value <= max ? value
        : throw table.BadCell(column, $"and must be from {min} to {max} {unit}");

    private (CoordinateColumn X, CoordinateColumn Y, bool AreDegrees) FindPlace(bool prefersMetres)
    {
        bool hasAngles = Find(SiteColumns.Longitude) >= 0 && Find(SiteColumns.Latitude) >= 0;
        bool hasLengths = Find(ColumnRole.X) >= 0 && Find(ColumnRole.Y) >= 0;
        bool takesAngles = hasAngles && !(hasLengths && prefersMetres), isPoint = !hasAngles && !hasLengths;
        (int east, int north) = takesAngles ? (Use(SiteColumns.Longitude), Use(SiteColumns.Latitude))
            : hasLengths ? (Use(ColumnRole.X), Use(ColumnRole.Y))
            : (Use(ColumnRole.Point), Find(ColumnRole.Point));
        table.ExpectNumbers(isPoint ? [] : [east, north], CoordinateColumn.Digits);
        bool isAngle = takesAngles || Units.IsDegrees(header[east].Unit) || LookLikeDegrees(east, north);
        return (Axis(east, 0, "EW"), Axis(north, 1, "NS"), isAngle);

        CoordinateColumn Axis(int column, int part, string hemispheres)
        {
            RequireUnit(column, "degrees", unit => unit != "rad");
            return new(table, column)
            {
                PartOfPoint = isPoint ? part : -1,
                Hemispheres = isAngle ? hemispheres : "",
                HeaderHemisphere = CoordinateColumn.HemisphereIn(header[column].Unit),
                MetresPerUnit = isAngle ? 1 : MetresPerUnit(column),
            };
        }
    }

    /// <summary>Map programs call degrees X and Y, and no two masts stand within a metre.</summary>
    private bool LookLikeDegrees(int east, int north)
    {
        (double X, double Y)[] places = [.. table.Preview(east).Zip(table.Preview(north), (a, b) =>
                (X: CoordinateColumn.Roughly(a, 0), Y: CoordinateColumn.Roughly(b, east == north ? 1 : 0)))
            .Where(place => double.IsFinite(place.X + place.Y)).Distinct()];
        bool areLike = header[east].Unit.Length == 0 && places.Length > (east == north ? 0 : 1)
            && places.All(place => LocalPlane.AreDegrees(place.X, place.Y)
                && double.Hypot(place.X - places[0].X, place.Y - places[0].Y) < 1);
        if (areLike && east != north)
        {
            source.Warn(
                table.FirstLine,
                "x and y are read as longitude and latitude; name them lon and lat, or if they are not, x_m and y_m");
        }

        return areLike;
    }

    private (int Column, bool IsFromEast) FindAzimuth()
    {
        if (Use(SiteColumns.AzimuthFromEast) is >= 0 and int own)
        {
            return (own, true);
        }

        int column = Use(SiteColumns.Bearing);
        if (column < 0)
        {
            return (column, false);
        }

        // A scenario's key in a table may be meant either way.
        bool isKey = header[column].Text == "azimuth_deg", fromEast = isKey && !areDegrees;
        source.Report(isKey ? Severity.Warning : Severity.Note, fromEast
            ? "azimuth_deg is read as in a scenario, from east toward north; to say so, name it azimuth_from_east, or "
                + "if it is clockwise from north, bearing"
            : $"{table.Describe(column)} is read as a bearing, clockwise from north, and a cell's azimuth_deg is 90 "
                + $"less that; {(isKey ? "to say so, name it bearing, or " : "")}if it counts from east toward north, "
                + "name it azimuth_from_east");
        return (column, fromEast);
    }

    private double MetresPerUnit(int column)
    {
        // Such as "m AGL".
        string unit = header[column].Unit.Split(' ', ',')[0];
        RequireUnit(column, "m or ft", _ => unit == "agl" || Units.Metres(unit) is not null);
        return Units.Metres(unit) ?? 1;
    }

    private void RequireUnit(int column, string known, Func<string, bool> isKnown)
    {
        if (column >= 0 && header[column].Unit is [_, ..] unit && !isKnown(unit))
        {
            throw source.Error(table.FirstLine, $"{table.Describe(column)} is in {Problems.Quote(unit)}; use {known}");
        }
    }

    private int Find(ColumnRole role) => role.Ranks(header).FirstOrDefault() switch
    {
        null => -1,
        [var only] => only,
        var several => throw source.Error(
            table.FirstLine,
            $"{table.Describe(several[0])} and {table.Describe(several[1])} could both be the {role.Name}; rename one"),
    };

    private int Use(ColumnRole role)
    {
        int column = Find(role);
        used.AddRange(column < 0 ? [] : [table.Describe(column)]);
        return column;
    }
}
