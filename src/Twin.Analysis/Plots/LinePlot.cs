using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Twin.Analysis.Plots;

/// <summary>
/// Curves on a pair of axes, with the legend below them, where it hides nothing. Labels are plain text.
/// </summary>
internal sealed partial record LinePlot(PlotAxis X, PlotAxis Y, IReadOnlyList<Curve> Curves)
{
    private const int Width = 640;
    private const int HeightWithoutLegend = 420;
    private const int MaxMarkedPoints = 25;
    private const int LongestLabel = 80;
    private const int LongestCategory = 22;

    /// <summary>
    /// Okabe and Ito's, which colour-blind readers can tell apart. Markers and dashes serve in grey print.
    /// </summary>
    private static readonly string[] Colours =
        ["#D55E00", "#0072B2", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#777777"];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond, MarkerType.Cross,
            MarkerType.Plus, MarkerType.Star];

    private static readonly LineStyle[] Dashes =
        [LineStyle.Solid, LineStyle.Solid, LineStyle.Solid, LineStyle.LongDash, LineStyle.LongDash];

    public string Title { get; init; } = "";

    /// <summary>A whole SVG document that scales, on white.</summary>
    public string ToSvg()
    {
        var model = new PlotModel
        {
            Title = Plain(Title),
            TitleFontSize = 14,
            TitleFontWeight = FontWeights.Normal,
            DefaultFont = "Arial",
            DefaultFontSize = 14,
            Background = OxyColors.White,
            Padding = new OxyThickness(8, 12, 20, 8),
        };
        PlotPoint[] shown = [.. Curves.SelectMany(curve => curve.Points).Where(CanShow)];
        model.Axes.Add(ToAxis(X, AxisPosition.Bottom, [.. shown.Select(point => point.X)]));
        model.Axes.Add(ToAxis(Y, AxisPosition.Left, [.. shown.Select(point => point.Y)]));
        foreach ((int index, Curve curve) in Curves.Index())
        {
            AddCurve(model, curve, curve.Style ?? index);
        }

        int height = HeightWithoutLegend + AddLegend(model);

        // Drawing programs ignore the baselines that the exporter would otherwise align text by.
        XElement svg = XElement.Parse(SvgExporter.ExportToString(
            model, Width, height, isDocument: false, new TextMeasurer(), useVerticalTextAlignmentWorkaround: true));
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {height}");
        foreach (XElement text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            text.SetAttributeValue("font-family", "Arial, Helvetica, sans-serif");
            text.SetAttributeValue("dy", -3);
        }

        return svg + "\n";
    }

    /// <summary>Without the library's markup for subscripts and superscripts.</summary>
    private static string Plain(string text, int longest = LongestLabel) =>
        ScriptMarkup().Replace(Labels.Plain(text, longest), "$1 {");

    [GeneratedRegex(@"([_^])\{")]
    private static partial Regex ScriptMarkup();

    private static Axis ToAxis(PlotAxis given, AxisPosition position, double[] values)
    {
        Axis axis = given.IsLog ? new RoundLogAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, Plain(given.Label), 8);
        (axis.Minimum, axis.Maximum) = (given.Min ?? double.NaN, given.Max ?? double.NaN);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#DDDDDD"));
        (axis.MinimumPadding, axis.MaximumPadding, axis.MajorTickSize) = (0.04, 0.04, 4);
        (axis.IntervalLength, axis.MinorTickSize) = (position == AxisPosition.Left ? 40 : 45, given.IsLog ? 2 : 0);
        axis.LabelFormatter = value =>
            Math.Abs(value) is >= 1e7 or (> 0 and < 1e-4) ? $"{value:0.###e0}" : $"{value:0.########}";
        if (given.Categories is { } names)
        {
            (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep) = (-0.5, names.Count - 0.5, 1, 1);
            axis.Angle = names.Any(name => (TextMeasurer.Width(name, 14) + 6) * names.Count > Width - 90) ? -45 : 0;
            axis.LabelFormatter = value =>
                Plain(names.ElementAtOrDefault((int)Math.Round(value)) ?? "", LongestCategory);
        }
        else if (!given.IsLog && values.Length > 0 && values.All(double.IsInteger))
        {
            axis.MinimumMajorStep = 1;
        }

        return axis;
    }

    private bool CanShow(PlotPoint point) =>
        double.IsFinite(point.X) && double.IsFinite(point.Y) && (!X.IsLog || point.X > 0) && (!Y.IsLog || point.Y > 0);

    private void AddCurve(PlotModel model, Curve curve, int style)
    {
        OxyColor colour = OxyColor.Parse(Colours[style % Colours.Length]);
        var bars =
            new ScatterErrorSeries { MarkerType = MarkerType.None, ErrorBarColor = colour, ErrorBarStopWidth = 3 };
        var reach = new LineSeries { LineStyle = LineStyle.None };
        foreach (PlotPoint point in curve.Points.Where(
            point => CanShow(point) && point.Margin > 0 && (!Y.IsLog || point.Margin < point.Y)))
        {
            // The library takes the bar's whole length.
            bars.Points.Add(new ScatterErrorPoint(point.X, point.Y, double.NaN, 2 * point.Margin));

            // The axes make room for points, but not for their bars.
            reach.Points.AddRange([new(point.X, point.Y - point.Margin), new(point.X, point.Y + point.Margin)]);
        }

        bool hasMarkers = curve.HasMarkers
            ?? (!curve.IsFaint && (curve.Points.Count <= MaxMarkedPoints || X.Categories is not null));
        var line = new LineSeries
        {
            Title = curve.Label.Length > 0 ? Plain(curve.Label) : null,
            Color = curve.IsFaint ? OxyColor.FromAColor(110, colour) : colour,
            StrokeThickness = curve.IsFaint ? 0.9 : 1.6,
            LineStyle = X.Categories is null ? Dashes[style % Dashes.Length] : LineStyle.None,
            MarkerType = hasMarkers ? Markers[style % Markers.Length] : MarkerType.None,
            MarkerSize = 3.5,
            MarkerFill = OxyColors.White,
            MarkerStroke = colour,
            MarkerStrokeThickness = 1.4,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(
            curve.Points.Select(point => CanShow(point) ? new(point.X, point.Y) : DataPoint.Undefined));
        model.Series.Add(reach);
        model.Series.Add(bars);
        model.Series.Add(line);
    }

    /// <returns>About the height that it needs.</returns>
    private static int AddLegend(PlotModel model)
    {
        string[] labels = [.. model.Series.Select(series => series.Title).OfType<string>()];
        if (labels.Length == 0)
        {
            return 0;
        }

        int columns = Math.Clamp(
            (int)((Width - 70) / (52 + labels.Max(label => TextMeasurer.Width(label, 13)))), 1, labels.Length);
        int height = 10 + (20 * (int)Math.Ceiling((double)labels.Length / columns));
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Vertical,
            LegendMaxHeight = height,
            LegendFontSize = 13,
            LegendLineSpacing = 5,
            LegendColumnSpacing = 16,
            LegendSymbolLength = 28,
            LegendMargin = 4,
        });
        return height;
    }
}
