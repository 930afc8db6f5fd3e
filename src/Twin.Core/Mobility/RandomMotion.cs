using Twin.Core.Numerics;

namespace Twin.Core.Mobility;

/// <summary>Seeded motion from time 0 at a constant height. A start outside the area walks into it.</summary>
public static class RandomMotion
{
    private const double GaussMarkovStepS = 1;

    /// <summary>Constant speed, with a new random heading at intervals.</summary>
    public static Trajectory Walk(ulong seed, Point3 startM, Disc area, double speedMps, double turnIntervalS)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(turnIntervalS);
        return speedMps > 0 ? new GeneratedTrajectory(Corners()) : Trajectory.Straight(startM);

        IEnumerable<Waypoint> Corners()
        {
            var random = new SeededRandom(seed);
            for (var at = new Waypoint(0, startM); ;)
            {
                yield return at;
                double heading = random.NextAngleRad();
                at = Leg(at, area, ref heading, speedMps, turnIntervalS, ref random);
            }
        }
    }

    /// <summary>To a random point of the area at a random speed, a pause, and on to the next.</summary>
    public static Trajectory Waypoints(
        ulong seed, Point3 startM, Disc area, double minSpeedMps, double maxSpeedMps, double pauseS)
    {
        return maxSpeedMps > 0 && area.RadiusM > 0 ? new GeneratedTrajectory(Corners()) : Trajectory.Straight(startM);

        IEnumerable<Waypoint> Corners()
        {
            var random = new SeededRandom(seed);
            var at = new Waypoint(0, startM);
            yield return at;
            while (true)
            {
                Point3 goal = area.Draw(ref random) with { Z = startM.Z };
                double speed = double.Lerp(maxSpeedMps, minSpeedMps, random.NextDouble());
                yield return at = new(at.TimeS + ((goal - at.PositionM).Length / speed), goal);
                yield return at = at with { TimeS = at.TimeS + pauseS };
            }
        }
    }

    /// <summary>
    /// Each second, speed and heading follow x = m x + (1 - m) mean + sqrt(1 - m^2) x Gaussian noise, where m is the
    /// memory. At the area's edge the mean heading turns inward.
    /// </summary>
    public static Trajectory GaussMarkov(
        ulong seed, Point3 startM, Disc area, double speedMps, double memory, double speedDeviationMps,
        double headingDeviationRad)
    {
        return new GeneratedTrajectory(Corners());

        IEnumerable<Waypoint> Corners()
        {
            var random = new SeededRandom(seed);
            double meanHeading = random.NextAngleRad(), swerve = 0, surge = 0, fresh = Math.Sqrt(1 - (memory * memory));
            for (var at = new Waypoint(0, startM); ;)
            {
                yield return at;
                surge = (memory * surge) + (fresh * speedDeviationMps * random.NextGaussian());
                swerve = (memory * swerve) + (fresh * headingDeviationRad * random.NextGaussian());
                double heading = meanHeading + swerve;
                at = Leg(at, area, ref heading, Math.Max(speedMps + surge, 0), GaussMarkovStepS, ref random);
                meanHeading = heading - swerve;
            }
        }
    }

    /// <summary>
    /// A member of a group. Members with one group seed share a centre that moves between random waypoints, and each
    /// wanders around it at up to a third of its speed.
    /// </summary>
    public static Trajectory GroupMember(ulong groupSeed, ulong memberSeed, Disc area, double speedMps, double spreadM)
    {
        SeededRandom group = new(groupSeed), member = new(memberSeed);
        var around = new Disc(default, spreadM);
        return new Sum(
            Waypoints(group.NextBits(), area.Draw(ref group), area, speedMps, speedMps, 0),
            Waypoints(member.NextBits(), around.Draw(ref member), around, speedMps / 6, speedMps / 3, 0));
    }

    /// <summary>
    /// One straight leg. One that would end outside the area turns inward, and stops short if it must.
    /// </summary>
    private static Waypoint Leg(
        Waypoint from, Disc area, ref double headingRad, double speedMps, double durationS, ref SeededRandom random)
    {
        double length = speedMps * durationS;
        if (length > 0 && !area.Contains(from.PositionM + Disc.Along(headingRad, length)))
        {
            headingRad = area.HeadingToCenterRad(from.PositionM) + (random.NextDouble() - 0.5);
            length = Math.Min(length, Math.Max((from.PositionM - area.CenterM).HorizontalLength, area.RadiusM));
            durationS = length / speedMps;
        }

        return new(from.TimeS + durationS, from.PositionM + Disc.Along(headingRad, length));
    }

    private sealed class Sum(Trajectory first, Trajectory second) : Trajectory
    {
        public override Point3 PositionAt(double timeS) => first.PositionAt(timeS) + second.PositionAt(timeS);
    }
}
