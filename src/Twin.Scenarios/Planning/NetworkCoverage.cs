using Twin.Core;
using Twin.Core.Numerics;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <param name="Cell">Its place in <see cref="ScenarioModel.Cells"/>.</param>
/// <param name="Snr">As <see cref="Coverage"/> has it: without interference.</param>
internal readonly record struct BestCell(int Cell, double Snr);

/// <summary>The cell that a user would choose at each place, among those that are awake at the start.</summary>
internal sealed class NetworkCoverage
{
    private readonly Point3[] sitesM;
    private readonly Lazy<int[]>[] around;
    private readonly Lazy<Coverage>[] cells;
    private readonly double[] rankFactors;

    public NetworkCoverage(ScenarioModel model)
    {
        cells = [.. model.Cells.Select(cell => new Lazy<Coverage>(() => new(cell)))];
        rankFactors = [.. model.Cells.Select((cell, i) =>
            cell.MeanMw(cell.Scenario.Radio.PowerDbm)
            * Decibels.ToPowerRatio(model.ListsCells ? model.Scenario.Cells[i].OffsetDb : 0))];
        IGrouping<Point3, int>[] sites = [.. Enumerable.Range(0, cells.Length)
            .Where(i => !model.ListsCells || !model.Scenario.Cells[i].Asleep)
            .GroupBy(i => model.Cells[i].Pose.MastTopM)];
        sitesM = Array.ConvertAll(sites, site => site.Key);
        around = Array.ConvertAll(sitesM, centerM => new Lazy<int[]>(() =>
        {
            List<int> near = [];
            foreach (var site in sites.OrderBy(site => (site.Key - centerM).HorizontalLength)
                .TakeWhile(_ => near.Count < ScenarioModel.MeasuredCells))
            {
                near.AddRange(site);
            }

            return [.. near];
        }));
    }

    /// <summary>The tops of the masts that have a cell awake.</summary>
    public IReadOnlyList<Point3> SitesM => sitesM;

    public Coverage this[int cell] => cells[cell].Value;

    public double DistanceToSiteM(Point3 placeM) => (sitesM[placeM.IndexOfNearest(sitesM)] - placeM).HorizontalLength;

    /// <summary>By the cells' median gains. One must be awake.</summary>
    public BestCell BestAt(Point3 antennaM) => BestAt(antennaM, cell => this[cell].MedianGain(antennaM)!.Value);

    /// <param name="gainOf">A cell's there, with the atoms' pattern.</param>
    public BestCell BestAt(Point3 antennaM, Func<int, double> gainOf)
    {
        (int best, double bestGain, double bestRank) = (0, 0, -1);
        foreach (int cell in around[antennaM.IndexOfNearest(sitesM)].Value)
        {
            double gain = gainOf(cell), rank = gain * rankFactors[cell];
            (best, bestGain, bestRank) = rank > bestRank ? (cell, gain, rank) : (best, bestGain, bestRank);
        }

        return new(best, this[best].SnrOf(bestGain));
    }
}
