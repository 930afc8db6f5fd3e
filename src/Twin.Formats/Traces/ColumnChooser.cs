using Twin.Formats.Files;

namespace Twin.Formats.Traces;

/// <summary>Finds a trace's columns by their names, and where those leave a doubt, by the first rows.</summary>
internal sealed class ColumnChooser(TextSource source, TableReader table, IReadOnlyList<ColumnName> header)
{
    private readonly List<string> keys = [.. header.Select(name => name.Key)];

    /// <param name="preferDegrees">For a table with both x, y and lat, lon.</param>
    public TraceColumns Choose(bool preferDegrees)
    {
        int date = ColumnRole.Date.Ranks(header).FirstOrDefault()?[0] ?? -1;
        int time = ChooseTime(date);
        date = date == time ? -1 : date;
        bool isFcd = TraceColumns.IsSumo(header);
        PlaceColumns Of(string kind) => new(At(kind + "id"), At(kind + "x"), At(kind + "y"), At(kind + "z"), kind);
        PlaceColumns[] kinds =
            [.. new[] { Of("vehicle"), Of("person") }.Where(p => p is { Id: >= 0, X: >= 0, Y: >= 0 })];
        if (kinds.Length > 0)
        {
            return new TraceColumns(time, date, kinds, AreDegrees: false, isFcd);
        }

        bool hasMetres = header.Any(ColumnRole.X.Fits) && header.Any(ColumnRole.Y.Fits);
        bool areDegrees = (header.Any(ColumnRole.Latitude.Fits) || header.Any(ColumnRole.Longitude.Fits))
            && (preferDegrees || !hasMetres);
        int point = areDegrees || hasMetres ? -1 : Find(ColumnRole.Point);
        var place = new PlaceColumns(
            Id: -1,
            point >= 0 ? point : Require(areDegrees ? ColumnRole.Longitude : ColumnRole.X),
            point >= 0 ? point : Require(areDegrees ? ColumnRole.Latitude : ColumnRole.Y),
            Find(keys.Contains("width") ? ColumnRole.ZBesideWidth : ColumnRole.Z));
        var rows = new RowGroupings(table, new TimeColumn(source, table, time, date).Preview(), place);
        place = place with { Id = ChooseId(rows, [time, date, place.X, place.Y, place.Z]) };
        var end = new PlaceColumns(place.Id, At("stependx"), At("stependy"), -1) { Time = At("stependtime") };
        return new TraceColumns(
            time, date, end is { X: >= 0, Y: >= 0, Time: >= 0 } ? [place, end] : [place],
            areDegrees || (point >= 0 && rows.LookLikeDegrees), isFcd);
    }

    /// <summary>Whether two columns tell the same times, to a second or so, from any origin and in any unit.</summary>
    private static bool Agree(double[] first, double[] second)
    {
        (double A, double B)[] both = [.. first.Zip(second).Where(row => double.IsFinite(row.First + row.Second))];
        (double A, double B)[] steps = [.. both.Zip(both.Skip(1), (a, b) => (b.A - a.A, b.B - a.B))
            .Where(step => step != (0, 0))];
        double ratio = steps.Select(step => Math.Abs(step.B / step.A)).Where(double.IsNormal).Order().ToArray()
            is [_, ..] ratios ? Math.Pow(1000, Math.Round(Math.Log(ratios[ratios.Length / 2], 1000))) : double.NaN;
        return steps.Length > 0 && SkippedRows.AreFew(
            steps.Count(step => !(Math.Abs(step.A - (step.B / ratio)) < 1)), steps.Length);
    }

    private int ChooseTime(int date)
    {
        int[] named = ColumnRole.Time.Ranks(header).FirstOrDefault() ?? [];

        // A date alone is too coarse, if another column has the time of day.
        if (named is [] || (named is [var only] && only == date && !HoldsClocks(date)))
        {
            int[] clocks = [.. Enumerable.Range(0, header.Count).Where(HoldsClocks)];
            int[] namedClocks = [.. clocks.Where(column => ColumnRole.Time.Fits(header[column]))];
            named = namedClocks.Length > 0 ? namedClocks : clocks.Length > 0 ? clocks : named;
        }

        if (named.Length <= 1)
        {
            return named is [var found] ? found : Require(ColumnRole.Time);
        }

        // The one whose unit is surest comes first: dates, then clocks, then the smallest numbers.
        var readings = named.Select(column => (Column: column, Cells: new TimeColumn(source, table, column, date)))
            .Select(time => (time.Column, Values: time.Cells.Preview(), time.Cells.Times))
            .OrderBy(time => time.Times.AreDates ? 0 : time.Times.AreNumbers ? 2 : 1)
            .ThenBy(time => time.Values.Where(double.IsFinite).DefaultIfEmpty().Max())
            .ToList();
        if (!readings.Skip(1).All(other => Agree(readings[0].Values, other.Values)))
        {
            throw Ambiguous(named, ColumnRole.Time);
        }

        source.Note($"{Quoted(readings[0].Column)} is taken as the time; {Quoted(readings[1].Column)} agrees with it");
        return readings[0].Column;
    }

    private int ChooseId(RowGroupings rows, int[] taken)
    {
        List<int[]> ranks = [.. ColumnRole.Id.Ranks(header)];
        if (ranks is [[var only], ..] && !rows.IsUnique(only))
        {
            return only;
        }

        int[] rivals = ranks.Select(rank => Array.FindAll(rank, rows.GivesTracks))
            .FirstOrDefault(found => found.Length > 0) ?? [];
        if (rivals.Any(other => !rows.GroupAlike(rivals[0], other)))
        {
            throw Ambiguous(rivals, ColumnRole.Id);
        }

        int[] best = ranks.FirstOrDefault() ?? [];
        if (!best.All(rows.IsUnique) && !best.Intersect(rivals).Any())
        {
            throw Ambiguous(best, ColumnRole.Id);
        }

        int chosen = rivals.Length > 0 ? rivals[0] : rows.BestOf(Enumerable.Range(0, header.Count).Except(taken));
        if (chosen < 0 && (best is not [var counter] || !rows.CountsRows(counter)))
        {
            return Find(ColumnRole.Id);
        }

        int passedOver = best.FirstOrDefault(column => column != chosen, -1);
        source.Note(
            (chosen < 0 ? "all rows are one user" : $"{Quoted(chosen)} is taken as the id, since it gives tracks")
            + (passedOver >= 0 && rows.IsUnique(passedOver) ? $", and {Quoted(passedOver)} only counts the rows" : "")
            + $"; to choose, name the columns in order, as in {TraceOptions.Columns("time,id,x,y")}");
        return chosen;
    }

    private bool HoldsClocks(int column) => 2 * table.Preview(column).Count(TimeReader.HasClock)
        > table.Preview(column).Count();

    private int At(string key) => keys.IndexOf(key);

    private int Find(ColumnRole role) => role.Ranks(header).FirstOrDefault() switch
    {
        null => -1,
        [var only] => only,
        var several => throw Ambiguous(several, role),
    };

    private int Require(ColumnRole role) => Find(role) is >= 0 and var found ? found : throw Refusal(
        $"the header has no column for the {role.Name}, among "
        + string.Join(", ", header.Take(12).Select(name => Problems.Quote(name.Text))),
        role == ColumnRole.Time ? "; for a list of sites, give `--set sites.file=FILE` in its place" : "");

    private InputException Ambiguous(int[] columns, ColumnRole role) =>
        Refusal($"both {Quoted(columns[0])} and {Quoted(columns[1])} could be the {role.Name}");

    private InputException Refusal(string cause, string otherRemedy = "") => source.Error(
        table.FirstLine,
        $"{cause}; rename the columns, or name them in order, as in {TraceOptions.Columns("time,id,x,y")}"
        + otherRemedy);

    private string Quoted(int column) => Problems.Quote(header[column].Text);
}
