using MathNet.Numerics.Statistics;
using Twin.Core;
using Twin.Core.Channels.Traced;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Gives a scenario the users of its ray-traced routes, and puts its own users into its grid.</summary>
internal static class TracedUsers
{
    /// <param name="given">Before its defaults are filled in; its paths are valid.</param>
    public static void FitToGrid(Scenario given)
    {
        Point3[] reached = Reached(TracedSites.Of(given.Channel.Paths).Grid);
        if (!given.Channel.HasUserHeightM)
        {
            given.Channel.UserHeightM = reached.Length > 0 ? Math.Clamp(reached.Select(p => p.Z).Median(), 0, 1000) : 0;
        }

        // A trace would otherwise be moved to its own centre, and out of the tracer's coordinates.
        if (given.Trace is { Mast: null, MastGeo: null } and ({ File.Length: > 0 } or { Content.Length: > 0 }))
        {
            given.Trace.Mast = new();
        }

        if (reached.Length > 0 && given.Crowds.Any(crowd => crowd.Area?.Center is null))
        {
            var centerM =
                new Point3(Math.Round(reached.Average(p => p.X), 1), Math.Round(reached.Average(p => p.Y), 1), 0);
            double radiusM = Math.Ceiling(reached.Select(place => (place - centerM).HorizontalLength).Median());
            foreach (Area area in given.Crowds.Select(crowd => crowd.Area ??= new()).Where(area => area.Center is null))
            {
                (area.Center, area.RadiusM) =
                    (centerM.ToPosition(), area.HasRadiusM ? area.RadiusM : Math.Clamp(radiusM, 1, 1e6));
            }
        }
    }

    /// <param name="scenario">Its defaults are filled in, and its trace is not read yet.</param>
    public static void Add(Scenario scenario, Problems problems)
    {
        TracedPaths paths = scenario.Channel.Paths;
        PathReceiver[] routes = [.. paths.Receivers.Where(route => route.Id.Length > 0)];
        if (scenario.Trace is { File.Length: > 0 } or { Content.Length: > 0 } or { Tracks.Count: > 0 })
        {
            return;
        }

        if (routes.Length == 0)
        {
            AddToEmptyGrid(scenario, problems);
            return;
        }

        TracedSite site = TracedSites.Of(paths);
        double endS = routes.Select(route => route.TimeS.Count > 1 ? route.TimeS[^1] : 0).Max();
        bool Lasts(PathReceiver route) => route.TimeS.Count == 1 || (route.TimeS[0] <= 0 && route.TimeS[^1] >= endS);
        bool areAllStanding =
            scenario.Trace is null && routes.All(route => Lasts(route) && site.Routes[route.Id].IsStill);
        ILookup<string, (int Index, User User)> listed = scenario.Users.Index().ToLookup(user => user.Item.Id);
        foreach (PathReceiver route in routes)
        {
            TracedRoute traced = site.Routes[route.Id];
            Point3[] placesM = traced.PlacesM.Length > 0 ? traced.PlacesM : [PlaceOnMap(scenario, site, traced.Rays)];
            Point3 FootOf(int point) =>
                placesM[Math.Min(point, placesM.Length - 1)] - new Point3(0, 0, scenario.Channel.UserHeightM);

            if (listed[route.Id].FirstOrDefault() is (int index, { } user))
            {
                user.Position = user.Position.ToPoint() == default ? FootOf(0).ToPosition() : user.Position;
                if (!traced.IsStill)
                {
                    problems.Error(
                        $"users[{index}]", $"its route moves {Problems.Quote(user.Id)}; remove it here, and give its "
                        + "traffic in trace.traffic, or its traffic and weight in events");
                }
            }
            else if (areAllStanding)
            {
                Add(scenario, route.Id, FootOf(0));
            }
            else
            {
                Point3[] feetM = [.. Enumerable.Range(0, route.TimeS.Count).Select(FootOf)];
                (scenario.Trace ??= new()).Tracks.Add(new Track
                {
                    Id = route.Id,
                    TimeS = { route.TimeS },
                    XM = { feetM.Select(foot => foot.X) },
                    YM = { feetM.Select(foot => foot.Y) },
                    ZM = { feetM.Select(foot => foot.Z) },
                    AlwaysPresent = Lasts(route),
                });
            }
        }

        if (!scenario.Clock.HasDurationS && scenario.Trace is not { Loop: true })
        {
            // With the block that has the last snapshot.
            double blockS = scenario.Clock.BlockMs / 1000;
            scenario.Clock.DurationS = endS > 0 ? Math.Round((Math.Floor((endS / blockS) + 1e-6) + 1) * blockS, 9) : 0;
        }
    }

    private static Point3[] Reached(TracedGrid? grid) =>
        [.. grid?.PlacesM.Where((_, point) => !grid.Rays.At(point).IsEmpty) ?? []];

    private static void AddToEmptyGrid(Scenario scenario, Problems problems)
    {
        if (scenario is not { Users.Count: 0, Crowds.Count: 0, UserLine.HasCount: false, Trace: null })
        {
            return;
        }

        Point3[] reached = Reached(TracedSites.Of(scenario.Channel.Paths).Grid);
        long antennas = Math.Clamp(scenario.Radio.Antennas, 1, ScenarioLimits.Antennas);
        long count =
            Math.Min(Math.Min(antennas * Math.Max(scenario.Cells.Count, 1), ScenarioLimits.Users), reached.Length);
        for (long k = 0; k < count; k++)
        {
            Point3 placeM = reached[((2 * k) + 1) * reached.Length / (2 * count)];
            Add(scenario, $"u{k}", placeM with { Z = placeM.Z - scenario.Channel.UserHeightM });
        }

        problems.Note(
            "channel", "the grid has no users of its own, so some stand at its points; for others, give users, crowds "
            + "or a trace");
    }

    private static void Add(Scenario scenario, string id, Point3 placeM)
    {
        scenario.Users.Add(
            new User { Id = id, Position = placeM.ToPosition(), Traffic = scenario.UserLine.Traffic?.Clone() });
        ScenarioDefaults.Fill(scenario.Users[^1]);
    }

    /// <summary>For a route with no positions: where its first path would end if it were direct.</summary>
    private static Point3 PlaceOnMap(Scenario scenario, TracedSite site, RayTable rays)
    {
        for (int point = 0; point < rays.Points; point++)
        {
            if (rays.At(point) is [var bundle, ..])
            {
                Ray ray = rays[bundle.Earliest];
                string id = scenario.Channel.Paths.Transmitters[bundle.Transmitter].Id;
                Point3 mastM = site.TransmittersM[bundle.Transmitter]
                    ?? (scenario.Cells.FirstOrDefault(cell => cell.Id == id) is { } own
                        ? own.Position.ToPoint() + new Point3(0, 0, own.HeightM)
                        : scenario.Radio.Position.ToPoint() + new Point3(0, 0, scenario.Radio.HeightM));
                (double x, double y, double z) = mastM + (Ray.Widen(ray.Departure) * Math.Min(ray.LengthM, 1e5));
                return new(Math.Round(x, 2), Math.Round(y, 2), Math.Round(Math.Max(z, 0), 2));
            }
        }

        return default;
    }
}
