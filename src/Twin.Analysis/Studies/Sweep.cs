using Twin.Analysis.Plots;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;

namespace Twin.Analysis.Studies;

/// <summary>A scenario at every value of an x axis, for every combination of the values of some further axes.</summary>
internal sealed class Sweep
{
    public const int MaxCurves = 40;

    /// <summary>Points x draws.</summary>
    public const int MaxRuns = 2_000_000;

    private readonly Sampling sampling;
    private readonly SweepAxis x;
    private readonly IReadOnlyList<SweepAxis> curveAxes;
    private readonly (Variant[] Variants, Trial[] Points)[] curves;

    /// <summary>Adds every point to a study. A curve's changes come after those of x.</summary>
    /// <exception cref="InputException">It is too large, or a point cannot be run.</exception>
    public Sweep(Study study, ScenarioTemplate template, SweepAxis x, IReadOnlyList<SweepAxis> curveAxes)
    {
        (sampling, this.x, this.curveAxes) = (study.Sampling, x, curveAxes);
        CheckAxes();
        IEnumerable<Variant[]> combinations = curveAxes.Aggregate<SweepAxis, IEnumerable<Variant[]>>(
            [[]],
            (partial, axis) => partial.SelectMany(_ => axis.Variants, Variant[] (chosen, next) => [.. chosen, next]));
        curves =
        [
            .. combinations.Select(curve =>
                (curve, x.Variants.Select(value => AddPoint(study, template, [value, .. curve])).ToArray())),
        ];
    }

    /// <summary>The axes' names, x first.</summary>
    public IEnumerable<string> AxisNames => curveAxes.Prepend(x).Select(axis => axis.Name);

    /// <summary>Curve after curve: each point's labels, in the order of <see cref="AxisNames"/>.</summary>
    public IEnumerable<(string[] Labels, Trial Trial)> Points => curves.SelectMany(curve => x.Variants.Zip(
        curve.Points,
        (value, trial) => (curve.Variants.Prepend(value).Select(variant => variant.Label).ToArray(), trial)));

    /// <summary>The first of each kind, with the point that it is about unless it is about all.</summary>
    public IEnumerable<Problem> Warnings() => Points
        .SelectMany(point => point.Trial.Warnings
            // A field may have several, as may files, which have no field.
            .GroupBy(warning => (warning.Field, warning.Severity))
            .SelectMany(same => same.Select((warning, nth) => (point.Labels, Warning: warning, Kind: (same.Key, nth)))))
        .GroupBy(found => found.Kind)
        .Select(kind => kind.Count(found => found.Warning.Equals(kind.First().Warning)) == Points.Count()
            ? kind.First().Warning
            : At(kind.First().Labels, kind.First().Warning, kind.DistinctBy(found => found.Labels).Count() - 1));

    public string ToCsv() => CsvTable.Write(
        [.. AxisNames, "draws", .. sampling.Metrics.SelectMany(metric => new[] { metric.Name, $"{metric.Name}_ci95" })],
        Points.Select(object[] (point) =>
        [
            .. point.Labels,
            sampling.Draws,
            .. sampling.Metrics.Select(metric => Estimate.Mean(point.Trial[metric]))
                .SelectMany(mean => new object[] { mean.Value, mean.Margin }),
        ]));

    public LinePlot ToPlot(Metric metric)
    {
        double[]? positions = x.Positions();
        PlotPoint ToPoint(Trial trial, int index)
        {
            Estimate mean = Estimate.Mean(trial[metric]);
            return new(positions?[index] ?? index, mean.Value, mean.Margin);
        }

        return new LinePlot(
            new(x.Title) { Categories = positions is null ? [.. x.Variants.Select(value => value.Label)] : null },
            new(metric.Label),
            [.. curves.Select(
                curve => new Curve(LegendOf(curve.Variants), [.. curve.Points.Select(ToPoint).OrderBy(p => p.X)]))]);
    }

    /// <summary>A word speaks for itself; a number or a flag needs its key.</summary>
    private string LegendOf(Variant[] curve) => string.Join(", ", curve.Zip(curveAxes, (variant, axis) =>
        variant.Label is [var first, ..] and not ("true" or "false" or "null")
            && (char.IsLetter(first) || axis.Name == KeyOverride.Root)
            ? variant.Label
            : $"{axis.Name.Split('.')[^1]} = {variant.Label}"));

    private void CheckAxes()
    {
        double count = curveAxes.Aggregate(1.0, (product, axis) => product * axis.Variants.Count);
        double runs = count * x.Variants.Count * sampling.Draws;
        string? twice = AxisNames.SelectMany(name => name.Split(',')).Where(key => key != KeyOverride.Root)
            .CountBy(key => key).FirstOrDefault(key => key.Value > 1).Key;
        string? fault = twice is not null ? $"{twice} is swept twice; name it once"
            : count > MaxCurves ? $"{count:N0} curves are more than the limit of {MaxCurves}; give fewer values"
            : runs > MaxRuns ? $"{runs:N0} runs are more than the limit of {MaxRuns:N0}; take fewer values or draws"
            : null;
        if (fault is not null)
        {
            throw new InputException("", fault);
        }
    }

    private Trial AddPoint(Study study, ScenarioTemplate template, Variant[] point)
    {
        try
        {
            return study.Add(template.With(point.SelectMany(variant => variant.Changes)));
        }
        catch (InputException refused)
        {
            string[] labels = [.. point.Select(variant => variant.Label)];
            throw new InputException([.. refused.Errors.Select(error => At(labels, error))], refused.Refusal);
        }
    }

    private Problem At(string[] labels, Problem problem, int otherPoints = 0)
    {
        string point =
            string.Join(", ", AxisNames.Zip(labels, (name, label) => $"{name}={Problems.Quote(label)[1..^1]}"));
        string more = otherPoints > 0 ? $", and {otherPoints} more" : "";
        return new(problem) { Message = $"{problem.Message} (at {point}{more})" };
    }
}
