using Twin.Formats.Sites;
using Twin.Protocol;

namespace Twin.Scenarios.Planning;

/// <summary>Turns sites into cells, each with an id of its own.</summary>
/// <param name="PerSite">Where a site has no azimuth.</param>
/// <param name="FirstAzimuthDeg">Null if the scenario gives none.</param>
internal sealed record Sectors(int PerSite, double? FirstAzimuthDeg, bool IsTiltGiven)
{
    public int CountOf(IEnumerable<SiteRow> rows) => rows.Sum(row => row.AzimuthDeg is null ? PerSite : 1);

    /// <param name="taken">The ids of other cells.</param>
    public IEnumerable<CellSettings> CellsOf(IReadOnlyList<SiteRow> rows, IEnumerable<string> taken)
    {
        Dictionary<(double, double), int> numbers = [];
        CellSettings[] cells = [.. rows.SelectMany(row =>
        {
            numbers.TryAdd((row.X, row.Y), numbers.Count);
            string id = row.Id.Length > 0 ? row.Id : $"s{numbers[(row.X, row.Y)]}";
            return Enumerable.Range(0, CountOf([row])).Select(sector => CellOf(row, sector, id));
        })];

        HashSet<string> ids = [.. taken];
        CellSettings[][] namesakes = [.. cells.GroupBy(cell => cell.Id).Select(same => same.ToArray())];
        foreach (CellSettings[] same in namesakes.Where(same => same.Length > 1 || !ids.Add(same[0].Id)).ToArray())
        {
            int next = 0;
            foreach (CellSettings cell in same)
            {
                string stem = cell.Id;
                do
                {
                    cell.Id = next < 26 ? $"{stem}-{(char)('a' + next)}" : $"{stem}-{next + 1}";
                    next++;
                }
                while (!ids.Add(cell.Id));
            }
        }

        return cells;
    }

    private CellSettings CellOf(SiteRow row, int sector, string id)
    {
        var cell = new CellSettings
        {
            Id = id,
            Position = new() { XM = Math.Round(row.X, 3) + 0.0, YM = Math.Round(row.Y, 3) + 0.0 },
            AzimuthDeg =
                row.AzimuthDeg ?? ((FirstAzimuthDeg ?? HexGrid.FirstAzimuthDeg) + (360.0 * sector / PerSite)) % 360,
            Radio = row.PowerDbm is { } powerDbm ? new() { PowerDbm = powerDbm } : null,
        };
        if (row.HeightM is { } heightM)
        {
            cell.HeightM = heightM;
        }

        // Only a stack that faces down sees all around its site.
        bool facesDown = PerSite == 1 && row.AzimuthDeg is null && FirstAzimuthDeg is null && !IsTiltGiven;
        if (facesDown || row.DowntiltDeg is not null)
        {
            cell.DowntiltDeg = facesDown ? 90 : row.DowntiltDeg!.Value;
        }

        return cell;
    }
}
