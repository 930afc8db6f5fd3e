using System.Text;
using System.Xml.Linq;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;

namespace Twin.Analysis.Plots;

/// <summary>Draws a <see cref="CoverageGrid"/> with its cells and users, north up. Lengths are in pixels.</summary>
internal sealed class CoverageMap
{
    private const double Side = 760, Left = 76, Top = 58, Bottom = 76, LegendWidth = 210;
    private const int MaxLabels = 60, MaxLegs = 20_000;
    private const string Ink = "#1A1A1A", UserColour = "#C2185B";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>Darker with each step, so that they keep their order in grey print.</summary>
    private static readonly (double FromDb, string Colour, string Label)[] Bands =
    [
        (double.NegativeInfinity, "#FFFFFF", "below -5"), (-5, "#EBEBE6", "-5 to 0"), (0, "#E4F0B8", "0 to 5"),
        (5, "#B9E0A5", "5 to 10"), (10, "#86CBB0", "10 to 20"), (20, "#5BAEC4", "20 to 30"),
        (30, "#4888C2", "30 or more"),
    ];

    private readonly CoverageGrid grid;
    private readonly ScenarioModel model;
    private readonly double perMetre, width, height;

    public CoverageMap(CoverageGrid grid)
    {
        (this.grid, model) = (grid, grid.Model);
        perMetre = Side / (Math.Max(grid.Columns, grid.Rows) * grid.StepM);
        (width, height) = (grid.Columns * grid.StepM * perMetre, grid.Rows * grid.StepM * perMetre);
    }

    /// <summary>A whole SVG document that scales, on white.</summary>
    public string ToSvg()
    {
        double pageWidth = Math.Ceiling(Left + Math.Max(width + LegendWidth, 640));
        double pageHeight = Math.Ceiling(Top + Math.Max(height, 270) + Bottom);
        string gains = grid.HasShadows ? $"with the shadows of seed {model.Scenario.Seed}"
            : model.Scenario.Channel.Paths is null ? "at the median path loss"
            : "over the traced paths";
        XElement map = Element("svg", $"x={Left}|y={Top}|width={width:0.##}|height={height:0.##}");
        map.Add(Ground(), Users(), Cells());
        XElement page = Element(
            "svg",
            $"width={pageWidth}|height={pageHeight}|viewBox=0 0 {pageWidth} {pageHeight}|fill={Ink}|font-size=12"
            + "|font-family=Arial, Helvetica, sans-serif");
        page.Add(
            Element("rect", "width=100%|height=100%|fill=#FFFFFF"),
            Text(Left, 24, model.Scenario.Name is [_, ..] name ? Labels.Plain(name, 64) : "Coverage", "font-size=16"),
            Text(Left, 44, $"The best cell's SNR with a perfect beam and no interference, {gains}"),
            map, Axes(), Legend());
        return page + "\n";
    }

    /// <param name="attributes">As <c>a=1|b=2</c>. Never a user's text.</param>
    private static XElement Element(string name, string attributes, params object[] content) => new(
        Svg + name,
        attributes.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
            .Select(pair => new XAttribute(pair[0], pair[1])),
        content);

    private static XElement Text(double x, double y, string text, string more = "") =>
        Element("text", $"x={x:0.#}|y={y:0.#}|{more}", text);

    /// <summary>A fan that opens the way that it faces, or a dot if that is down or up.</summary>
    private static XElement Sector(double x, double y, Pose pose, double size, bool isAsleep)
    {
        string look = $"fill={(isAsleep ? "#FFFFFF" : Ink)}|stroke={(isAsleep ? Ink : "#FFFFFF")}|stroke-width=0.6";
        string Corner(double offDeg) => $"{x + (size * double.CosPi((pose.AzimuthDeg + offDeg) / 180)):0.#} "
            + $"{y - (size * double.SinPi((pose.AzimuthDeg + offDeg) / 180)):0.#}";
        return Math.Abs(pose.DowntiltDeg) > 75
            ? Element("circle", $"cx={x:0.#}|cy={y:0.#}|r={size / 2.5:0.#}|{look}")
            : Element("path", $"d=M{x:0.#} {y:0.#}L{Corner(-35)}A{size:0.#} {size:0.#} 0 0 0 {Corner(35)}Z|{look}");
    }

    private (double X, double Y) At(Point3 placeM) =>
        (Math.Round((placeM.X - grid.Area.West) * perMetre, 1), Math.Round((grid.Area.North - placeM.Y) * perMetre, 1));

    private bool Shows(Point3 placeM) => At(placeM) is var (x, y) && Math.Min(x, y) >= 0 && x <= width && y <= height;

    /// <summary>In squares of the grid: a path for each band, and one for the borders between cells.</summary>
    private XElement Ground()
    {
        StringBuilder[] bands = Array.ConvertAll(Bands, _ => new StringBuilder());
        var borders = new StringBuilder();
        for (int row = 0; row < grid.Rows; row++)
        {
            int BandAt(int column) =>
                Array.FindLastIndex(Bands, band => Decibels.FromPowerRatio(grid[column, row].Snr) >= band.FromDb);

            for (int column = 0, from = 0, y = grid.Rows - 1 - row; column < grid.Columns; column++)
            {
                bool isLast = column + 1 == grid.Columns;
                int band = BandAt(column);
                if (isLast || BandAt(column + 1) != band)
                {
                    bands[band].Append($"M{from} {y}H{column + 1}v1H{from}z");
                    from = column + 1;
                }

                // Where no cell is of use, the best one is only clutter.
                int cell = grid[column, row].Cell;
                if (band > 0)
                {
                    borders.Append(!isLast && grid[column + 1, row].Cell != cell ? $"M{column + 1} {y}v1" : "")
                        .Append(y > 0 && grid[column, row + 1].Cell != cell ? $"M{column} {y}h1" : "");
                }
            }
        }

        double scale = grid.StepM * perMetre;
        return Element(
            "g",
            $"transform=scale({scale:0.######})",
            Bands.Zip(bands, (band, d) => Element("path", $"fill={band.Colour}|shape-rendering=crispEdges|d={d}")),
            Element("path", $"fill=none|stroke=#666666|stroke-width={0.6 / scale:0.####}|d={borders}"));
    }

    /// <summary>Where they can go, and dots where they spend their time.</summary>
    private XElement Users()
    {
        var legs = new UserRoutes(model.Scenario).Legs()
            .Select(leg => (From: At(leg.FromM), To: At(leg.ToM), Radius: Math.Round(leg.RadiusM * perMetre, 1)))
            .Distinct().ToList();
        legs = [.. legs.Where((_, i) => i % ((legs.Count / MaxLegs) + 1) == 0)];
        string lines = string.Concat(legs.Select(leg => $"M{leg.From.X} {leg.From.Y}L{leg.To.X} {leg.To.Y}"));
        return Element(
            "g",
            $"fill=none|stroke={UserColour}|stroke-width=0.8|stroke-linecap=round",
            Element("path", $"opacity=0.55|d={lines}"),
            legs.Where(leg => leg.Radius > 0).DistinctBy(leg => (leg.To, leg.Radius)).Select(
                leg => Element("circle", $"cx={leg.To.X}|cy={leg.To.Y}|r={leg.Radius}|stroke-dasharray=4 3")),
            UserPlaces.Sample(model).Select(place => At(place.AntennaM)).Distinct().Select(
                at => Element("circle", $"cx={at.X}|cy={at.Y}|r=1.8|fill={UserColour}|stroke=none")));
    }

    private XElement Cells()
    {
        var shown = model.Cells.Index().Where(cell => Shows(cell.Item.Pose.MastTopM)).ToList();
        double size = Math.Clamp(Math.Sqrt(width * height / Math.Max(shown.Count, 1)) / 3, 4, 15);
        XElement group = Element("g", "font-size=10|text-anchor=middle");
        List<(double X, double Y, double Width)> labels = [];
        foreach ((int i, ScenarioModel cell) in shown)
        {
            (double x, double y) = At(cell.Pose.MastTopM);
            XElement sector = Sector(x, y, cell.Pose, size, model.ListsCells && model.Scenario.Cells[i].Asleep);
            sector.Add(Element("title", "", Labels.Plain(cell.CellId, ScenarioLimits.IdCharacters)));
            group.Add(sector);

            // A label that would cover another is left to the tooltip.
            string id = Labels.Plain(cell.CellId, 16);
            (double sin, double cos) = double.SinCosPi(cell.Pose.AzimuthDeg / 180);
            double wide = TextMeasurer.Width(id, 10);
            (x, y) = (x + ((size + 3 + (wide / 2)) * cos), y - ((size + 8) * sin) + 3.5);
            if (shown.Count <= MaxLabels
                && !labels.Exists(was => Math.Abs(was.Y - y) < 10 && 2 * Math.Abs(was.X - x) < was.Width + wide))
            {
                labels.Add((x, y, wide));
                group.Add(Text(x, y, id));
            }
        }

        return group;
    }

    private XElement Axes()
    {
        double tickM = CoverageGrid.RoundUp(70 / perMetre), bottom = Top + height, bar = tickM * perMetre;
        IEnumerable<double> Ticks(double fromM, double toM) => Enumerable.Range(0, (int)(Side / 70) + 2)
            .Select(i => ((Math.Ceiling(fromM / tickM) + i) * tickM) + 0.0).Where(metres => metres <= toM);
        XElement Line(string path) => Element("path", $"d={path}|fill=none|stroke={Ink}");

        XElement axes = Element("g", "", Line($"M{Left} {Top}h{width:0.#}v{height:0.#}H{Left}z"));
        foreach (double metres in Ticks(grid.Area.West, grid.Area.East))
        {
            double x = Left + At(new(metres, 0, 0)).X;
            axes.Add(Line($"M{x:0.#} {bottom:0.#}v4"), Text(x, bottom + 18, $"{metres:0.###}", "text-anchor=middle"));
        }

        foreach (double metres in Ticks(grid.Area.South, grid.Area.North))
        {
            double y = Top + At(new(0, metres, 0)).Y;
            axes.Add(Line($"M{Left} {y:0.#}h-4"), Text(Left - 7, y + 4, $"{metres:0.###}", "text-anchor=end"));
        }

        axes.Add(
            Text(Left, bottom + 40, "Metres east and north of the origin"),
            Line($"M{Left} {bottom + 54:0.#}v5h{bar:0.#}v-5"),
            Text(Left + bar + 8, bottom + 61, tickM < 1000 ? $"{tickM:0.###} m" : $"{tickM / 1000} km"));
        return axes;
    }

    private XElement Legend()
    {
        double x = Left + width + 24;
        List<(XElement Mark, string Label)> entries =
        [
            .. Bands.Reverse().Select(band =>
                (Element("rect", $"y=-7|width=18|height=14|fill={band.Colour}|stroke=#999999"), band.Label)),
            (Sector(2, 0, default, 14, false), "cell (this one faces east)"),
            (Element("circle", $"cx=9|r=2.5|fill={UserColour}"), "users"),
            (Element("path", $"d=M0 0h18|stroke={UserColour}"), "their routes and areas"),
        ];
        if (model.Cells.Count > 1)
        {
            entries.Add((Element("path", "d=M0 0h18|stroke=#666666"), "the best cell changes"));
        }

        if (model.Scenario.Cells.Any(cell => cell.Asleep))
        {
            entries.Add((Sector(2, 0, default, 14, true), "cell that is asleep"));
        }

        return Element("g", "", Text(x, Top + 10, "SNR, dB"), entries.Select((entry, i) => Element(
            "g", $"transform=translate({x:0.#} {Top + 28 + (20 * i) + (i < Bands.Length ? 0 : 10)})", entry.Mark,
            Text(26, 4, entry.Label))));
    }
}
