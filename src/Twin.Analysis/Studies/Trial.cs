using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Simulation;
using Twin.Simulation.Statistics;

namespace Twin.Analysis.Studies;

/// <summary>One scenario, and what each of its draws gave.</summary>
internal sealed class Trial
{
    private readonly Sampling sampling;
    private readonly double[][] byMetric;

    /// <summary>
    /// Held only while draws run: a sweep's variants may each have a long trace or a large channel file.
    /// </summary>
    private Lazy<ResolvedScenario>? scenario;
    private int drawsLeft;

    /// <exception cref="InputException">The scenario cannot be run, or ends before anything is measured.</exception>
    public Trial(ScenarioTemplate template, Sampling sampling)
    {
        (this.sampling, scenario, drawsLeft) = (sampling, new(template.Resolve), sampling.Draws);
        ResolvedScenario resolved = template.Resolve();
        ulong? end = resolved.ToModel().BlockCount;
        if (end <= sampling.WarmUpBlocks)
        {
            throw new InputException("", $"the run ends after {end} blocks, within the warm-up; shorten the warm-up");
        }

        Blocks = sampling.Blocks is null && end is not null
            ? end.Value
            : Math.Min(sampling.WarmUpBlocks + (sampling.Blocks ?? Sampling.EndlessBlocks), end ?? ulong.MaxValue);
        (Warnings, HasReference) = (resolved.Warnings, resolved.Scenario.Reference.ZeroForcingAntennas > 0);
        Kpis = new KpiScope(resolved.Scenario);
        byMetric = [.. sampling.Metrics.Select(_ => new double[sampling.Draws])];
    }

    /// <summary>In each draw, with the warm-up.</summary>
    public ulong Blocks { get; }

    public IReadOnlyList<Problem> Warnings { get; }

    public bool HasReference { get; }

    public KpiScope Kpis { get; }

    /// <summary>Why a scripted event was skipped, if one was.</summary>
    public string? SkippedEvent { get; private set; }

    /// <summary>One value for each draw, once they have run.</summary>
    public IReadOnlyList<double> this[Metric metric] =>
        byMetric[sampling.Metrics.Index().First(entry => entry.Item == metric).Index];

    /// <summary>
    /// Each draw once, in any order and on any thread: it starts from nothing but the scenario and its seed.
    /// </summary>
    public void RunDraw(int draw, Workers workers)
    {
        ResolvedScenario resolved = scenario!.Value;
        var simulation = new Simulator(resolved, Sampling.SeedOf(resolved.Scenario.Seed, draw));
        var totals = FrameTally.For(resolved.Scenario);
        while (simulation.NextBlock < Blocks && !simulation.HasEnded)
        {
            Frame frame = simulation.Step();
            SkippedEvent ??= frame.Commands.FirstOrDefault(applied => applied.Error.Length > 0)?.Error;
            if (frame.Block >= sampling.WarmUpBlocks)
            {
                totals.Add(frame);
            }

            workers.CountBlock();
        }

        WindowStatistics run = totals.Take();
        foreach ((int index, Metric metric) in sampling.Metrics.Index())
        {
            byMetric[index][draw] = metric.Of(run);
        }

        if (Interlocked.Decrement(ref drawsLeft) == 0)
        {
            scenario = null;
        }
    }
}
