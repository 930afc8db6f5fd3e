using Twin.Core;
using Twin.Core.Mobility;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>All the ground within a radius of a straight line, which may be a point.</summary>
internal readonly record struct Leg(Point3 FromM, Point3 ToM, double RadiusM = 0)
{
    public bool Contains(Point3 placeM) => DistanceM(placeM) <= RadiusM;

    /// <summary>From the line, seen from above.</summary>
    public double DistanceM(Point3 placeM)
    {
        Point3 way = (ToM - FromM) with { Z = 0 }, offset = placeM - FromM;
        double share = way == default ? 0 : Math.Clamp(offset.Dot(way) / way.Dot(way), 0, 1);
        return (offset - (way * share)).HorizontalLength;
    }
}

/// <summary>Everywhere that a scenario's users can be during its run, however briefly.</summary>
internal sealed class UserRoutes
{
    /// <summary>How long a velocity is followed in a run without end.</summary>
    public const double EndlessS = 60;

    /// <summary>A track's samples nearer than this to the last one kept add nothing.</summary>
    private const double MinStepM = 2;

    private readonly Scenario scenario;
    private readonly double endS;
    private readonly Lazy<ILookup<string, Track>> tracks;

    /// <param name="scenario">Its numbers are in range and its tracks valid. Its events may lack defaults.</param>
    public UserRoutes(Scenario scenario)
    {
        this.scenario = scenario;
        endS = scenario.Clock.DurationS > 0 ? scenario.Clock.DurationS
            : scenario is { Clock.HasDurationS: false, Trace: { Loop: false } trace } ? trace.EndS()
            : double.PositiveInfinity;
        tracks = new(() => (scenario.Trace?.Tracks ?? []).ToLookup(track => track.Id));
    }

    /// <summary>Somebody goes straight on for ever, and so leaves any network.</summary>
    public bool IsEndless => Stints().Any(stint => stint is { ToS: double.PositiveInfinity, Motion.Velocity: { } v }
        && (v.XMps, v.YMps) != (0, 0));

    public IEnumerable<Leg> Legs() =>
        Stints().SelectMany(stint => stint.Legs()).Concat(scenario.Trace?.Tracks.SelectMany(LegsOf) ?? []);

    private static Stint StintOf(Crowd crowd) => new(crowd.Area.Center.ToPoint(), crowd.Area.RadiusM, crowd.Motion);

    private IEnumerable<Stint> Stints()
    {
        Dictionary<string, Stint> moving = [];
        for (int k = 0; k < scenario.UserLine.Count; k++)
        {
            moving[$"u{k}"] = new(scenario.UserLine.Start.ToPoint() + (scenario.UserLine.Step.ToPoint() * k), 0, new());
        }

        foreach (User user in scenario.Users)
        {
            moving[user.Id] = new(user.Position.ToPoint(), 0, user.Motion);
        }

        foreach (Event timed in scenario.Events.Where(timed => timed.AtS <= endS).OrderBy(timed => timed.AtS))
        {
            Command? command = timed.Command;
            if ((command?.AddUser?.Id ?? command?.MoveUser?.Id ?? command?.RemoveUser?.Id) is not { } id)
            {
                continue;
            }

            if (moving.Remove(id, out Stint? before))
            {
                yield return before with { ToS = timed.AtS };
            }

            if (Next(command!, before, timed.AtS) is { } next)
            {
                moving[id] = next with { FromS = timed.AtS };
            }
        }

        foreach (Stint stint in moving.Values.Concat(scenario.Crowds.Where(crowd => crowd.Count > 0).Select(StintOf)))
        {
            yield return stint with { ToS = endS };
        }
    }

    private Stint? Next(Command command, Stint? before, double atS)
    {
        if (command.AddUser?.Clone() is { } added)
        {
            ScenarioDefaults.Fill(added);
            return new(added.Position.ToPoint(), 0, added.Motion);
        }

        if (command.MoveUser is not { } move)
        {
            return null;
        }

        Leg? start = move.Position?.ToPoint() is { } given ? new(given, given) : Find(move.Id, before, atS);
        return start is { } known ? new(known.ToM, known.RadiusM, ScenarioDefaults.UserMotion(move.Motion)) : null;
    }

    /// <summary>A leg around whose end a user is at a time; null for an unknown id.</summary>
    private Leg? Find(string id, Stint? stint, double atS)
    {
        if (stint is null && tracks.Value.Contains(id))
        {
            double timeS = scenario.Trace.Loop ? atS % scenario.Trace.EndS() : atS;
            Track track = tracks.Value[id].LastOrDefault(stay => stay.TimeS[0] <= timeS) ?? tracks.Value[id].First();
            return new(default, track.ToTrajectory().PositionAt(timeS));
        }

        stint ??= scenario.Crowds.Where(crowd => id.StartsWith(crowd.IdPrefix, StringComparison.Ordinal))
            .Select(StintOf).FirstOrDefault();
        return stint is null ? null : (stint with { ToS = atS }).Legs().Last();
    }

    private IEnumerable<Leg> LegsOf(Track track)
    {
        if (track.TimeS[0] > endS && !track.AlwaysPresent)
        {
            yield break;
        }

        Point3 mastM = scenario.Radio.Position.ToPoint(), lastM = new(track.XM[0], track.YM[0], 0);
        double cellRadiusM = scenario.Trace.RadiusM();
        for (int i = 0; i < track.TimeS.Count && (i == 0 || track.TimeS[i - 1] < endS); i++)
        {
            Point3 nextM = i > 0 && track.TimeS[i] > endS
                ? track.ToTrajectory().PositionAt(endS) with { Z = 0 }
                : new(track.XM[i], track.YM[i], 0);
            double stepM = (nextM - lastM).HorizontalLength;
            if (i == 0 || stepM >= MinStepM)
            {
                bool isJump =
                    i == 0 || stepM > MinStepM + (ScenarioLimits.SpeedMps * (track.TimeS[i] - track.TimeS[i - 1]));
                var leg = new Leg(isJump ? nextM : lastM, nextM);
                lastM = nextM;
                if (leg.DistanceM(mastM) <= cellRadiusM)
                {
                    yield return leg;
                }
            }
        }
    }

    /// <summary>One motion, from somewhere within a radius of a place.</summary>
    private sealed record Stint(Point3 StartM, double RadiusM, Motion Motion)
    {
        public double FromS { get; init; }

        public double ToS { get; init; }

        /// <summary>The last one ends where the stint does.</summary>
        public IEnumerable<Leg> Legs()
        {
            yield return new(StartM, StartM, RadiusM);
            if (Motion.Velocity is { } v)
            {
                double spanS = double.IsFinite(ToS) ? ToS - FromS : EndlessS;
                yield return new(StartM, StartM + (new Point3(v.XMps, v.YMps, 0) * spanS), RadiusM);
            }
            else if (Motion.Waypoints is { } path)
            {
                foreach (Leg leg in Through(path))
                {
                    yield return leg;
                }
            }
            else if (Motion.KindCase != Motion.KindOneofCase.None)
            {
                Point3 centerM = Motion.Area.Center?.ToPoint() ?? StartM;
                double slackM = Motion.Area.Center is null ? RadiusM : 0;
                yield return new(StartM, centerM, RadiusM);
                yield return new(centerM, centerM, Motion.Area.RadiusM + slackM + (Motion.Group?.SpreadM ?? 0));
            }
        }

        private IEnumerable<Leg> Through(Waypoints path)
        {
            Point3[] corners =
                [StartM, .. path.Points.Select(Conversions.ToPoint), .. path.Loop ? new[] { StartM } : []];
            double leftM = path.SpeedMps * (ToS - FromS);
            for (int i = 1; i < corners.Length && leftM > 0; i++)
            {
                Point3 way = corners[i] - corners[i - 1];
                yield return new(corners[i - 1], corners[i - 1] + (way * Math.Min(leftM / way.Length, 1)), RadiusM);
                leftM -= way.Length;
            }

            if (path.Loop && leftM > 0 && double.IsFinite(leftM))
            {
                Point3 endM = Trajectory.Through(corners[..^1], path.SpeedMps, true).PositionAt(ToS - FromS);
                yield return new(endM, endM, RadiusM);
            }
        }
    }
}
