using Twin.Core.Mobility;

namespace Twin.Core.Tests;

public class MobilityTests
{
    private static readonly Disc Area = new(new(5, -5, 0), 10);

    public static TheoryData<string> Kinds => ["walk", "waypoints", "gauss-markov", "group"];

    [Theory]
    [InlineData(false, 1, 2, 0)]
    [InlineData(false, 2.5, 3, 2)]
    [InlineData(false, 100, 3, 4)]
    [InlineData(true, 4.75, 1.5, 2)]
    [InlineData(true, 601, 2, 0)]
    public void WaypointsAreFollowedAtTheirSpeed(bool loop, double timeS, double x, double y)
    {
        Trajectory path = Trajectory.Through([default, new(3, 0, 0), new(3, 0, 0), new(3, 4, 0)], 2, loop);
        Assert.Equal(0, (path.PositionAt(timeS) - new Point3(x, y, 0)).Length, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void RandomMotionIsContinuousAndKeepsToItsArea(string kind)
    {
        for (ulong seed = 0; seed < 10; seed++)
        {
            Trajectory path = Make(kind, seed);
            Point3[] points = [.. Enumerable.Range(0, 6000).Select(step => path.PositionAt(step * 0.1))];
            double[] speeds = [.. points.Zip(points.Skip(1), (a, b) => (b - a).Length / 0.1)];
            Assert.All(points, point => Assert.InRange((point - Area.CenterM).Length, 0, kind == "group" ? 13 : 10));
            Assert.InRange(speeds.Max(), 1.39, kind == "walk" ? 1.4001 : 3);
            Assert.InRange(speeds.Average(), 1.1, 1.55);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheOrderOfAskingDoesNotMatter(string kind)
    {
        var random = new Random(1);
        Trajectory shuffled = Make(kind, 7);
        foreach (double timeS in Enumerable.Range(0, 100).Select(_ => random.NextDouble() * 1000))
        {
            Assert.Equal(Make(kind, 7).PositionAt(timeS), shuffled.PositionAt(timeS));
        }
    }

    [Fact]
    public void AWalkerOutsideItsAreaWalksIntoIt()
    {
        Trajectory path = RandomMotion.Walk(1, new(100, 0, 1.5), Area, 1.4, 2);
        Assert.InRange((path.PositionAt(100) - Area.CenterM).HorizontalLength, 0, 10);
        Assert.Equal(1.5, path.PositionAt(100).Z);
    }

    [Fact]
    public void GroupMembersStayTogether()
    {
        Trajectory one = RandomMotion.GroupMember(1, 1, Area, 1.4, 2),
            other = RandomMotion.GroupMember(1, 2, Area, 1.4, 2);
        Assert.All(
            Enumerable.Range(0, 500),
            timeS => Assert.InRange((one.PositionAt(timeS) - other.PositionAt(timeS)).Length, 1e-9, 4));
    }

    private static Trajectory Make(string kind, ulong seed) => kind switch
    {
        "walk" => RandomMotion.Walk(seed, Area.CenterM, Area, 1.4, 2),
        "waypoints" => RandomMotion.Waypoints(seed, Area.CenterM, Area, 1.2, 1.6, 0.5),
        "gauss-markov" => RandomMotion.GaussMarkov(seed, Area.CenterM, Area, 1.4, 0.75, 0.3, 0.5),
        _ => RandomMotion.GroupMember(seed, seed + 1, Area, 1.4, 3),
    };
}
