using Twin.Core.Channels.Traced;

namespace Twin.Core.Tests;

public sealed class TracedPointsTests
{
    private readonly Random random = new(7);

    [Theory]
    [InlineData(3, false)]
    [InlineData(500, false)]
    [InlineData(500, true)]
    public void TheTreeFindsWhatAFullSearchFinds(int count, bool isLattice)
    {
        Point3[] points = Points(count, isLattice);
        var tree = new PointTree(points);
        var nearest = new PointTree.Neighbor[5];
        foreach (Point3 place in Points(200, isLattice: false))
        {
            tree.FindNearest(place, 12, nearest);
            Assert.Equal(
                points.Select(point => (point - place).Length).Concat([12, 12, 12, 12, 12]).Order().Take(5),
                nearest.Select(found => found.Point < 0 ? found.Distance : (points[found.Point] - place).Length));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NoWeightJumpsOnAWalkThroughAGridAndOutOfIt(bool isLattice)
    {
        Point3[] points = Points(150, isLattice);
        var grid = new TracedGrid(points, new(points.Length, [], []));
        double[] WeightsAt(Point3 place)
        {
            double[] weights = new double[points.Length];
            var shares = new Share[TracedPoints.MaxShares];
            Array.ForEach(shares[..grid.Blend(0, place, shares)], share => weights[share.Point] = share.Weight);
            return weights;
        }

        double[][] walk = [.. Enumerable.Range(0, 35_000).Select(k => WeightsAt(new(k * 0.002, 3.3 + (k * 3e-4), 1)))];
        Assert.InRange(walk.Zip(walk[1..], (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max()).Max(), 1e-4, 0.05);
        Assert.Equal(1, walk[10_000].Sum(), 12);
        Assert.Equal(0, walk[^1].Sum());
        Assert.Equal(1, WeightsAt(points[40])[40]);
    }

    private Point3[] Points(int count, bool isLattice) => [.. Enumerable.Range(0, count).Select(k => isLattice
        ? new Point3(k % 15 * 3, k / 15 * 2.5, 1.5)
        : new Point3(45 * random.NextDouble(), 25 * random.NextDouble(), 2 * random.NextDouble()))];
}
