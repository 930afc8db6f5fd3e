using Twin.Core;
using Twin.Formats;
using Twin.Formats.Sites;
using Twin.Formats.Traces;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;

namespace Twin.Scenarios.Planning;

/// <summary>Gives a scenario the cells that its <c>sites</c> or its preset ask for, or places its one mast.</summary>
internal sealed class SitePlanner
{
    private const double SpacingM = 200, IndoorSpacingM = 20;
    private const int SectorsPerSite = 3;

    /// <summary>Of the users' time, in coverage of one mast.</summary>
    private const double WellCovered = 0.75;

    /// <summary>In reaches of that mast: nobody may go farther.</summary>
    private const double MaxStray = 1.5;

    private readonly Scenario scenario;
    private readonly Problems problems;
    private readonly MastPlacement mast;
    private readonly SiteLayout layout;
    private readonly Sectors sectors;
    private readonly bool mayLayGrid;
    private readonly double spacingM;

    /// <param name="scenario">Before its defaults are filled in. It is changed in place.</param>
    public SitePlanner(Scenario scenario, Problems problems)
    {
        (this.scenario, this.problems, mast, layout) = (scenario, problems, new(scenario), scenario.Sites ?? new());
        double? azimuthDeg = scenario.Radio is { HasAzimuthDeg: true } radio ? radio.AzimuthDeg : null;
        sectors = new(
            layout.HasSectors ? (int)layout.Sectors : SectorsPerSite, azimuthDeg,
            IsTiltGiven: scenario.Radio is { HasDowntiltDeg: true });
        spacingM = layout.HasSpacingM ? layout.SpacingM : scenario.Preset == Preset.Indoor ? IndoorSpacingM : SpacingM;
        mayLayGrid = scenario is { Preset: Preset.Street, Trace: not { HasCellRadiusM: true } }
            && mast.MayMove && azimuthDeg is null;
        bool hasCells = scenario.Cells.Count > 0 || scenario.Sites is not null;
        Frame = new()
        {
            MastLeavesOrigin = mast.LeavesOrigin || hasCells,
            HasCells = hasCells,
            KeepsMetres = layout.Center is not null || scenario.Cells.Any(cell => cell.Position is not null),
            WantedOrigin = layout.OriginGeo,
        };
    }

    public TraceFrame Frame { get; }

    private bool HasTable => layout.File.Length > 0 || !layout.Content.IsEmpty;

    private int MaxCells => (int)Math.Min(
        ScenarioLimits.Cells,
        ScenarioLimits.NetworkAtoms / (double)(scenario.Metasurface.Layers * ScenarioDefaults.RowLength(scenario)));

    private int Room => MaxCells - scenario.Cells.Count;

    private string Limit =>
        $"the limit of {MaxCells:N0} cells{(MaxCells < ScenarioLimits.Cells ? " with stacks of this size" : "")}";

    /// <summary>Uses up <c>sites</c>, and says what it chose.</summary>
    /// <param name="readTable">Gives the table's rows, or null after reporting why not.</param>
    /// <returns>False if the cells that were asked for are missing, for a reason that is reported.</returns>
    public bool Plan(Func<List<SiteRow>?> readTable)
    {
        bool knowsUsers = !problems.HasErrors && (scenario.Trace is null || TrackRules.Check(scenario.Trace, new()));
        if (scenario.Sites is null)
        {
            return !knowsUsers || PlaceMastOrGrid();
        }

        List<SiteRow>? rows = !FieldRules.Check(layout, "", new()) || !CheckKeys() ? null
            : HasTable ? Merged(readTable())
            : layout.HasRings ? RowsAt(Grid().Rings((int)layout.Rings))
            : knowsUsers ? FollowUsers("sites") : null;
        scenario.Sites = null;
        return rows is not null && Add(rows);
    }

    private static List<SiteRow> RowsAt(Point3[] places) => [.. places.Select(at => new SiteRow("", at.X, at.Y))];

    /// <summary>These are refused with several cells.</summary>
    private static bool NeedsOneCell(Scenario scenario) =>
        scenario.Reference.ZeroForcingAntennas > 0 || scenario.Hardware.Calibration is not null
        || scenario.Events.Any(timed => timed.Command is { Cell.Length: 0 }
            and ({ SupplyChannel: not null } or { Impose: not null } or { SetAim: not null }
                or { SetAtomFaults: not null } or { SetCalibration: not null }));

    private HexGrid Grid() => new((layout.Center ?? scenario.Radio.Position).ToPoint(), spacingM);

    private bool CheckKeys()
    {
        const string ForGrid = "a table has the sites' places, and this key is for a grid; remove one of them";
        (bool IsFault, string Field, string Text)[] faults =
        [
            (layout.File.Length > 0 && !layout.Content.IsEmpty, "file", "give file or content, not both"),
            (HasTable && layout.HasRings, "rings", ForGrid),
            (HasTable && layout.HasSpacingM, "spacing_m", ForGrid),
            (HasTable && layout.Center is not null, "center", ForGrid),
            (!HasTable && layout.OriginGeo is not null, "origin_geo", "this is for a table; give a grid a center"),
            (layout.Center is { ZM: not 0 }, "center", "a grid is on the ground; remove z, and set radio.height_m"),
        ];
        foreach ((_, string field, string text) in faults.Where(fault => fault.IsFault))
        {
            problems.Error($"sites.{field}", text);
        }

        return !faults.Any(fault => fault.IsFault);
    }

    /// <summary>Lists without azimuths repeat a site for each of its cells.</summary>
    private List<SiteRow>? Merged(List<SiteRow>? rows)
    {
        HashSet<(double, double)> places = [];
        if (rows?.RemoveAll(row => row.AzimuthDeg is null && !places.Add((row.X, row.Y))) is > 0 and int repeats)
        {
            problems.Note("sites", $"rows without an azimuth that repeat a site's place are left out: {repeats:N0}");
        }

        return rows;
    }

    private bool PlaceMastOrGrid()
    {
        RadioSettings open = scenario.Radio.Clone();
        string? chosen = mast.Place(scenario);
        if (chosen is not null && mayLayGrid && !NeedsOneCell(scenario) && !IsOneMastEnough())
        {
            scenario.Radio = open;
            return FollowUsers("preset") is { } rows && Add(rows);
        }

        if (chosen is not null)
        {
            problems.Note("preset", $"to see the users, it chose `radio: {{{chosen}}}`; set these to choose yourself");
        }

        return true;
    }

    private bool IsOneMastEnough()
    {
        var model = new ScenarioModel(scenario);
        var coverage = new Coverage(model);
        if (coverage.FindReachM() is not { } reachM)
        {
            return true;
        }

        Point3 footM = scenario.Radio.Position.ToPoint();
        bool AllStayWithin(double radiusM) => new UserRoutes(scenario).Legs().All(leg => radiusM - leg.RadiusM
            >= Math.Max((leg.FromM - footM).HorizontalLength, (leg.ToM - footM).HorizontalLength));

        // A grid would bring users who are this near no nearer to a mast.
        var places = UserPlaces.Sample(model);
        return AllStayWithin(spacingM / 4) || (AllStayWithin(MaxStray * reachM)
            && places.Count(place => coverage.Covers(place.AntennaM)) >= WellCovered * places.Count);
    }

    private List<SiteRow>? FollowUsers(string field)
    {
        var routes = new UserRoutes(scenario);
        if (Grid().Along(routes.Legs(), Room / sectors.PerSite) is not { } places)
        {
            problems.Error(
                field,
                $"sites {spacingM} m apart wherever the users go would pass {Limit}; "
                + (scenario.Trace is null ? "keep the users nearer" : "keep fewer users with trace.ids")
                + ", shorten clock.duration_s, widen sites.spacing_m, or cover a part with sites.rings");
            return null;
        }

        if (places.Length == 0)
        {
            problems.Error(field, "there is no user for the sites to follow; add users, or give sites.rings");
            return null;
        }

        string laid = $"{places.Length:N0} {(places.Length == 1 ? "site" : "sites")} with "
            + $"{places.Length * sectors.PerSite:N0} cells, on a grid of {spacingM} m, wherever the users go";
        problems.Note(field, field == "sites" ? $"it laid {laid}"
            : $"one mast cannot cover the users, so it laid {laid}; `twin coverage` draws them. To choose yourself, "
                + "give `sites` or `cells`, or for one mast, radio.position");
        if (routes.IsEndless)
        {
            problems.Warn(
                "clock.duration_s",
                $"the run has no end, so the sites follow a velocity for {UserRoutes.EndlessS} s only; give it one");
        }

        return RowsAt(places);
    }

    private bool Add(List<SiteRow> rows)
    {
        int count = sectors.CountOf(rows);
        string? fault = count > Room
            ? $"these make {count + scenario.Cells.Count:N0} cells, more than {Limit}; use fewer "
                + $"{(HasTable ? "rows" : "rings")} or sectors"
            : rows.Exists(row => Math.Max(Math.Abs(row.X), Math.Abs(row.Y)) > ScenarioLimits.CoordinateM)
                ? $"a site is more than {ScenarioLimits.CoordinateM / 1000:N0} km from the origin; bring them nearer"
            : null;
        if (fault is not null)
        {
            problems.Error("sites", fault);
            return false;
        }

        scenario.Cells.AddRange([.. sectors.CellsOf(rows, scenario.Cells.Select(cell => cell.Id))]);
        ScenarioDefaults.FillCells(scenario, sectors.IsTiltGiven);
        return true;
    }
}
