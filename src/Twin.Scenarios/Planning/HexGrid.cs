using Twin.Core;

namespace Twin.Scenarios.Planning;

/// <summary>
/// The hexagonal grid of 3GPP's evaluations. A site's neighbours are at 30, 90, 150, ... degrees, so that each of three
/// sectors faces the gap between two of a neighbour's.
/// </summary>
internal sealed class HexGrid(Point3 centerM, double spacingM)
{
    public const double FirstAzimuthDeg = 30;

    /// <summary>In spacings: a site this near to a user is laid. Every place has one within 1 / sqrt(3).</summary>
    private const double Margin = 0.58;

    private static readonly double ColumnWidth = Math.Sqrt(3) / 2;

    /// <summary>The middle site, and then each ring counterclockwise.</summary>
    public Point3[] Rings(int rings) => InOrder(
        from column in Enumerable.Range(-rings, (2 * rings) + 1)
        from row in Enumerable.Range(-rings, (2 * rings) + 1)
        where RingOf((column, row)) <= rings
        select (column, row));

    /// <returns>In the same order; null as soon as they are more than <paramref name="maxSites"/>.</returns>
    public Point3[]? Along(IEnumerable<Leg> legs, int maxSites)
    {
        HashSet<(int Column, int Row)> sites = [];
        foreach (Leg leg in legs)
        {
            // Short pieces have small boxes to search.
            Point3 way = leg.ToM - leg.FromM;
            double pieces = Math.Max(Math.Ceiling(way.HorizontalLength / Math.Max(spacingM, leg.RadiusM)), 1);
            for (double piece = 0; piece < pieces; piece++)
            {
                Point3 fromM = leg.FromM + (way * (piece / pieces));
                if (!Add(new(fromM, fromM + (way * (1 / pieces)), leg.RadiusM + (Margin * spacingM)), sites, maxSites))
                {
                    return null;
                }
            }
        }

        return InOrder(sites);
    }

    private static int RingOf((int Column, int Row) site) =>
        (Math.Abs(site.Column) + Math.Abs(site.Row) + Math.Abs(site.Column + site.Row)) / 2;

    private bool Add(Leg area, HashSet<(int, int)> sites, int maxSites)
    {
        (Point3 a, Point3 b) = ((area.FromM - centerM) * (1 / spacingM), (area.ToM - centerM) * (1 / spacingM));
        double radius = area.RadiusM / spacingM;
        int column = (int)Math.Ceiling((Math.Min(a.X, b.X) - radius) / ColumnWidth);
        for (; column * ColumnWidth <= Math.Max(a.X, b.X) + radius; column++)
        {
            int row = (int)Math.Ceiling(Math.Min(a.Y, b.Y) - radius - (column / 2.0));
            for (; row + (column / 2.0) <= Math.Max(a.Y, b.Y) + radius; row++)
            {
                if (area.Contains(PlaceOf((column, row))) && sites.Add((column, row)) && sites.Count > maxSites)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private Point3 PlaceOf((int Column, int Row) site) =>
        centerM + (new Point3(site.Column * ColumnWidth, site.Row + (site.Column / 2.0), 0) * spacingM);

    private Point3[] InOrder(IEnumerable<(int Column, int Row)> sites) =>
    [
        .. sites.OrderBy(RingOf)
            .ThenBy(site => (double.Atan2Pi(site.Row + (site.Column / 2.0), site.Column * ColumnWidth) + 2) % 2)
            .Select(PlaceOf),
    ];
}
