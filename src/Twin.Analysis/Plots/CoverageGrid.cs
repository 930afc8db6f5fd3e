using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;
using Twin.Scenarios.Yaml;
using Twin.Simulation.World;

namespace Twin.Analysis.Plots;

/// <summary>A rectangle of ground, in metres.</summary>
internal readonly record struct MapArea(double West, double South, double East, double North);

/// <summary>The best cell and its SNR in the middle of each square of a grid, for a user on the ground.</summary>
internal sealed class CoverageGrid
{
    public const int MaxPoints = 1_000_000;

    /// <summary>At most, along the longer side, unless the step is given.</summary>
    private const int UsualPoints = 400;

    private readonly NetworkCoverage network;
    private readonly BestCell[] best;

    /// <param name="area">Default: around the sites and the users.</param>
    /// <param name="hasShadows">Use the surroundings that the seed gives a run, and not the median.</param>
    /// <exception cref="InputException">There is no such map, or it is too large.</exception>
    public CoverageGrid(
        ScenarioModel model, MapArea? area, double? stepM, bool hasShadows, CancellationToken cancellation = default)
    {
        (Model, HasShadows, network) = (model, hasShadows, new(model));
        CheckScenario();
        MapArea wanted = area ?? FindArea();
        (double widthM, double depthM) = (wanted.East - wanted.West, wanted.North - wanted.South);
        StepM = stepM ?? RoundUp(Math.Max(widthM, depthM) / UsualPoints);
        double Snap(double metres) => area is null ? Math.Floor(metres / StepM) * StepM : metres;
        (double westM, double southM) = (Snap(wanted.West), Snap(wanted.South));
        double Steps(double metres) => Math.Max(Math.Ceiling((metres / StepM) - 1e-9), 1);
        (double columns, double rows) = (Steps(wanted.East - westM), Steps(wanted.North - southM));
        if (columns * rows > MaxPoints)
        {
            throw new InputException(
                "--step-m",
                $"{columns:N0} by {rows:N0} points are more than the limit of {MaxPoints:N0}; give a longer step, or a "
                + "smaller --area");
        }

        (Columns, Rows) = ((int)columns, (int)rows);
        Area = new(westM, southM, westM + (Columns * StepM), southM + (Rows * StepM));
        best = new BestCell[Columns * Rows];
        Site[]? sites = hasShadows ? Site.Of(model, model.Scenario.Seed) : null;
        Parallel.For(0, Rows, new() { CancellationToken = cancellation }, row => Fill(row, sites));
    }

    public ScenarioModel Model { get; }

    public bool HasShadows { get; }

    public MapArea Area { get; }

    public double StepM { get; }

    public int Columns { get; }

    public int Rows { get; }

    public double CoveredShare => (double)best.Count(at => at.Snr >= 1) / best.Length;

    /// <summary>From the west and from the south.</summary>
    public BestCell this[int column, int row] => best[(row * Columns) + column];

    /// <summary>To 1, 2 or 5 times a power of ten.</summary>
    public static double RoundUp(double length)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(length)));
        return unit * (length / unit) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    public void WriteCsv(TextWriter output)
    {
        string[] ids = [.. Model.Cells.Select(cell => CsvText.Cell(cell.CellId))];
        output.Write("x_m,y_m,cell,snr_db\n");
        foreach ((int i, BestCell at) in best.Index())
        {
            Point3 placeM = PlaceOf(i % Columns, i / Columns);
            string heard = at.Snr > 0 ? $"{ids[at.Cell]},{Math.Round(Decibels.FromPowerRatio(at.Snr), 2) + 0.0}" : ",";
            output.Write($"{Math.Round(placeM.X, 6) + 0.0},{Math.Round(placeM.Y, 6) + 0.0},{heard}\n");
        }
    }

    private Point3 PlaceOf(int column, int row) =>
        new(Area.West + ((column + 0.5) * StepM), Area.South + ((row + 0.5) * StepM), 0);

    private void CheckScenario()
    {
        string name = Spelling.ShortName(Model.Scenario.Channel.Model);
        if (!network[0].FollowsPlaces)
        {
            throw new InputException(
                "channel.model",
                $"the model {name} has channels for its users alone, and none for other places, so there is no map; "
                + "use tr38901, free_space, clarke, block, or paths traced on a grid");
        }

        if (HasShadows && Model.Scenario.Channel.Model != Protocol.ChannelModel.Tr38901)
        {
            throw new InputException("--shadows", $"the model {name} has no random ones; leave this out");
        }

        if (network.SitesM.Count == 0)
        {
            throw new InputException("cells", "all are asleep, so nothing is covered; wake one");
        }
    }

    private MapArea FindArea()
    {
        double marginM = Math.Clamp(1.2 * network[0].FindReachM() ?? 0, 5, 150);
        Point3[] tracedM = Model.Scenario.Channel.Paths is { } paths ? TracedSites.Of(paths).Grid!.PlacesM : [];
        return Model.Cells.Select(cell => new Leg(cell.Pose.MastTopM, cell.Pose.MastTopM, marginM))
            .Concat(tracedM.Select(placeM => new Leg(placeM, placeM)))
            .Concat(new UserRoutes(Model.Scenario).Legs().Select(leg => leg with { RadiusM = leg.RadiusM + 5 }))
            .Select(leg => new MapArea(
                Math.Min(leg.FromM.X, leg.ToM.X) - leg.RadiusM, Math.Min(leg.FromM.Y, leg.ToM.Y) - leg.RadiusM,
                Math.Max(leg.FromM.X, leg.ToM.X) + leg.RadiusM, Math.Max(leg.FromM.Y, leg.ToM.Y) + leg.RadiusM))
            .Aggregate((a, b) => new(
                Math.Min(a.West, b.West), Math.Min(a.South, b.South), Math.Max(a.East, b.East),
                Math.Max(a.North, b.North)));
    }

    private void Fill(int row, Site[]? sites)
    {
        // A link is for one thread at a time.
        Dictionary<Site, ILinkChannel> links = [];
        ILinkChannel LinkTo(Site site) =>
            links.GetValueOrDefault(site) ?? (links[site] = site.Channel.Connect(0, 0, ""));

        for (int column = 0; column < Columns; column++)
        {
            Point3 antennaM = Model.AntennaOf(PlaceOf(column, row));
            best[(row * Columns) + column] = sites is null ? network.BestAt(antennaM) : network.BestAt(
                antennaM, cell => LinkTo(sites[cell]).MeanGainAt(network[cell].Aperture, antennaM, 0)!.Value);
        }
    }
}
