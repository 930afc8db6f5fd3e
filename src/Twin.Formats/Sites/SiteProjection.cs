using Twin.Formats.Files;
using Twin.Formats.Traces;
using Twin.Protocol;

namespace Twin.Formats.Sites;

/// <summary>Brings a table's places into the twin's metres, by the steps that brought the trace there.</summary>
/// <param name="wanted">As <see cref="SiteLayout.OriginGeo"/>.</param>
internal sealed class SiteProjection(TextSource source, GeoPosition? wanted, TraceFrame trace)
{
    private const string OriginKey = "sites.origin_geo";

    /// <summary>Of arc from the origin: about 550 km. The plane is false beyond, and folds over at 90.</summary>
    private const double MaxArcDeg = 5;

    public List<SiteRow> ToMetres(List<SiteRow> rows, bool areDegrees)
    {
        if (!areDegrees && trace.Origin is null && wanted is not null)
        {
            throw new InputException(OriginKey, "the table is in metres; remove this key");
        }

        if (!areDegrees && trace.Origin is not null)
        {
            source.Warn(0, "the table is in metres and the trace in degrees, so sites count from the twin's origin");
            return rows;
        }

        Sample shift = trace.Shift ?? default;
        return [.. (areDegrees ? Project(rows) : rows)
            .Select(row => row with { X = row.X - shift.X, Y = row.Y - shift.Y })];
    }

    private IEnumerable<SiteRow> Project(List<SiteRow> rows)
    {
        GeoPosition origin = ChooseOrigin(rows);
        var plane = new LocalPlane(origin.LongitudeDeg, origin.LatitudeDeg);
        foreach (SiteRow row in rows)
        {
            Sample degrees = LocalPlane.Unwrapped(new(0, row.X, row.Y), origin.LongitudeDeg);
            double eastDeg = (degrees.X - origin.LongitudeDeg) * double.CosPi(origin.LatitudeDeg / 180);
            if (double.Hypot(eastDeg, row.Y - origin.LatitudeDeg) > MaxArcDeg)
            {
                throw source.Error(
                    row.Line,
                    $"latitude {row.Y}, longitude {row.X} is over 500 km from the origin, {Spell(origin)}; remove the "
                    + "row, or see that the two are not swapped");
            }

            Sample metres = plane.ToMetres(degrees);
            yield return row with { X = metres.X, Y = metres.Y };
        }
    }

    private GeoPosition ChooseOrigin(List<SiteRow> rows)
    {
        if (trace.Origin is not null && wanted is not null && !wanted.Equals(trace.Origin))
        {
            throw new InputException(OriginKey, "trace.mast or trace.mast_geo gives another origin; remove one");
        }

        if ((trace.Origin ?? wanted) is { } given)
        {
            return given;
        }

        if (trace.IsInMetres)
        {
            throw new InputException(
                OriginKey,
                "the table is in degrees and the trace in metres; give the latitude_deg and longitude_deg of the "
                + "trace's point 0, 0 here, or give both in the same units");
        }

        // Medians, so that a stray row is the one to be blamed.
        var middle = new GeoPosition
        {
            LatitudeDeg = rows.Select(row => row.Y).Order().ElementAt(rows.Count / 2),
            LongitudeDeg = Math.IEEERemainder(rows.Select(row => row.X).Order().ElementAt(rows.Count / 2), 360),
        };
        source.Note(
            $"positions count from the table's middle; for another origin, change `{OriginKey}: {Spell(middle)}`");
        return middle;
    }

    private static string Spell(GeoPosition place) =>
        $"{{latitude_deg: {place.LatitudeDeg:0.#######}, longitude_deg: {place.LongitudeDeg:0.#######}}}";
}
