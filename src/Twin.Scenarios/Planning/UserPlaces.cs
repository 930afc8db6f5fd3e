using Twin.Core;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Where a scenario's users spend their time, without running it.</summary>
internal static class UserPlaces
{
    private const int Count = 256;
    private const double GoldenAngleRad = 2.399963229728653;

    /// <summary>The place at a share of a source's time, for the sample of that number.</summary>
    private delegate Point3 PlaceAt(double share, int sample);

    /// <summary>Places of users' antennas, each of which stands for the same number of user-seconds.</summary>
    /// <param name="model">The scenario, whose users and tracks are valid.</param>
    /// <returns>Each with whether it is from the trace.</returns>
    public static List<(Point3 AntennaM, bool IsTraced)> Sample(ScenarioModel model)
    {
        (double WeightS, PlaceAt At, bool IsTraced)[] sources = [.. Sources(model.Scenario)];
        double stepS = sources.Sum(source => source.WeightS) / Count, nextS = stepS / 2;
        List<(Point3, bool)> places = [];
        foreach ((double weightS, PlaceAt at, bool isTraced) in sources)
        {
            for (; nextS < weightS; nextS += stepS)
            {
                places.Add((model.AntennaOf(at(nextS / weightS, places.Count)), isTraced));
            }

            nextS -= weightS;
        }

        return places;
    }

    private static IEnumerable<(double, PlaceAt, bool)> Sources(Scenario scenario)
    {
        double blockS = scenario.Clock.BlockMs / 1000, runS = scenario.Clock.DurationS;
        double endS = runS > 0 ? runS : Math.Max(scenario.Trace?.EndS() ?? 0, blockS);
        UserLine line = scenario.UserLine;
        yield return (
            line.Count * endS,
            (share, _) => line.Start.ToPoint() + (line.Step.ToPoint() * Math.Floor(share * line.Count)), false);
        foreach (User user in scenario.Users)
        {
            yield return (endS, Along(user.Motion, (_, _) => user.Position.ToPoint(), runS), false);
        }

        foreach (Crowd crowd in scenario.Crowds)
        {
            yield return (crowd.Count * endS, Along(crowd.Motion, Within(crowd.Area, default), runS), false);
        }

        foreach (Track track in scenario.Trace?.Tracks ?? [])
        {
            double fromS = track.AlwaysPresent ? 0 : Math.Max(track.TimeS[0], 0);
            double spanS = Math.Min(track.AlwaysPresent ? endS : track.TimeS[^1] + blockS, endS) - fromS;
            yield return (Math.Max(spanS, 0), (share, _) =>
                track.ToTrajectory().PositionAt(fromS + (share * spanS)), true);
        }
    }

    private static PlaceAt Along(Motion motion, PlaceAt start, double runS) => motion switch
    {
        { KindCase: Motion.KindOneofCase.None } => start,
        { Velocity: { } v } => (share, i) => start(share, i) + (new Point3(v.XMps, v.YMps, v.ZMps) * (share * runS)),
        { Waypoints: { } path } => (share, i) =>
            Through([start(share, i), .. path.Points.Select(Conversions.ToPoint)], share),
        _ => (share, i) => Within(motion.Area, start(share, i))(share, i),
    };

    private static Point3 Through(Point3[] corners, double share)
    {
        double legs = share * (corners.Length - 1);
        int leg = (int)legs;
        return corners[leg] + ((corners[Math.Min(leg + 1, corners.Length - 1)] - corners[leg]) * (legs - leg));
    }

    /// <summary>A sunflower's spiral covers a disc evenly.</summary>
    private static PlaceAt Within(Area area, Point3 startM) => (share, sample) => (area.Center?.ToPoint() ?? startM)
        + (new Point3(Math.Cos(sample * GoldenAngleRad), Math.Sin(sample * GoldenAngleRad), 0)
            * (area.RadiusM * Math.Sqrt(share)));
}
