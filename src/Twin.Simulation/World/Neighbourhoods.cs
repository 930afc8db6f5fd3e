using Twin.Core;
using Twin.Core.Channels;
using Twin.Scenarios.Model;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>The cells that users near one site measure, and the mean gains there of all the others.</summary>
/// <param name="FarGains">For each cell of the twin; 0 for those of <paramref name="Cells"/>.</param>
internal sealed record Neighbourhood(Site Site, Cell[] Cells, HashSet<Site> Sites, double[] FarGains);

/// <summary>Keeps the work for each user the same, however large the network. Threads may share it.</summary>
internal sealed class Neighbourhoods
{
    private readonly Cell[] cells;
    private readonly Site[] sites;
    private readonly Point3[] mastsM;
    private readonly Lazy<Neighbourhood>[] bySite;
    private readonly bool hasPattern;

    public Neighbourhoods(ScenarioModel model, Cell[] cells)
    {
        (this.cells, sites) = (cells, [.. cells.Select(cell => cell.Site).Distinct()]);
        mastsM = Array.ConvertAll(sites, site => site.MastTopM);
        bySite = Array.ConvertAll(sites, site => new Lazy<Neighbourhood>(() => Around(site)));
        hasPattern = ChannelModels.Of(model.Scenario).IsGeometric;
    }

    public Neighbourhood this[int site] => bySite[site].Value;

    public Neighbourhood Nearest(Point3 placeM) => this[placeM.IndexOfNearest(mastsM)];

    /// <summary>After a cell has turned.</summary>
    public void Update(Cell cell)
    {
        foreach (Neighbourhood known in bySite.Where(site => site.IsValueCreated).Select(site => site.Value))
        {
            known.FarGains[cell.Index] = known.Sites.Contains(cell.Site) ? 0 : GainAt(known.Site, cell) ?? 0;
        }
    }

    private Neighbourhood Around(Site centre)
    {
        double[] farGains = new double[cells.Length];
        List<Cell> near = [];
        foreach (Site site in sites.OrderBy(site => (site.MastTopM - centre.MastTopM).HorizontalLength))
        {
            // Where gains do not follow from places, only measuring can tell.
            if (near.Count < ScenarioModel.MeasuredCells || GainAt(centre, site.Cells[0]) is null)
            {
                near.AddRange(site.Cells);
            }
            else
            {
                site.Cells.ForEach(cell => farGains[cell.Index] = GainAt(centre, cell)!.Value);
            }
        }

        return new(centre, [.. near], [.. near.Select(cell => cell.Site)], farGains);
    }

    private double? GainAt(Site place, Cell cell)
    {
        Aperture aperture = cell.Mast.ApertureIn(ulong.MaxValue, Elements.Stack);
        Point3 footM = cell.Model.AntennaOf(place.Cells[0].Model.Scenario.Radio.Position.ToPoint());
        return cell.Site.Channel.ExpectedGain(aperture, footM) * (hasPattern ? aperture.ElementGainToward(footM) : 1);
    }
}
