namespace Twin.Core.Mobility;

/// <summary>Where something is at each time. Times may be asked in any order; rising order is fastest.</summary>
public abstract class Trajectory
{
    /// <summary>A straight line without end, or with no velocity a fixed point.</summary>
    public static Trajectory Straight(Point3 startM, Point3 velocityMps = default) => new Line(startM, velocityMps);

    /// <summary>Straight lines through points at one speed, from time 0.</summary>
    /// <param name="pointsM">The start, and then the others in turn.</param>
    /// <param name="speedMps">The speed.</param>
    /// <param name="loop">Return to the start and go round again, instead of stopping at the last point.</param>
    public static Trajectory Through(IReadOnlyList<Point3> pointsM, double speedMps, bool loop = false)
    {
        List<Waypoint> route = [new(0, pointsM[0])];
        foreach (Point3 point in speedMps > 0 ? pointsM.Skip(1).Concat(pointsM.Take(loop ? 1 : 0)) : [])
        {
            route.Add(new(route[^1].TimeS + ((point - route[^1].PositionM).Length / speedMps), point));
        }

        return new SampledTrajectory(route.Count, i => route[i], loop ? route[^1].TimeS : 0);
    }

    /// <summary>The position in metres.</summary>
    public abstract Point3 PositionAt(double timeS);

    private sealed class Line(Point3 startM, Point3 velocityMps) : Trajectory
    {
        public override Point3 PositionAt(double timeS) => startM + (velocityMps * timeS);
    }
}

/// <summary>A corner of a path.</summary>
internal readonly record struct Waypoint(double TimeS, Point3 PositionM)
{
    public Point3 Toward(Waypoint next, double timeS) =>
        PositionM + ((next.PositionM - PositionM) * ((timeS - TimeS) / (next.TimeS - TimeS)));
}
