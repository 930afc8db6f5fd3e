using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;

namespace Twin.Analysis.Studies;

/// <summary>Scenarios that are measured together, on the same draws. One that is asked for twice runs once.</summary>
internal sealed class Study(Sampling sampling)
{
    private readonly OrderedDictionary<Scenario, Trial> trials = [];

    public Sampling Sampling => sampling;

    public IReadOnlyList<Trial> Trials => trials.Values;

    /// <summary>Over all trials and draws.</summary>
    public double Blocks => Trials.Sum(trial => (double)trial.Blocks) * sampling.Draws;

    /// <summary>Checks a scenario now, so that no mistake shows only after a long run.</summary>
    /// <exception cref="InputException">It cannot be run.</exception>
    public Trial Add(ScenarioTemplate template)
    {
        Scenario scenario = template.Read();
        return trials.GetValueOrDefault(scenario) ?? (trials[scenario] = new Trial(template, sampling));
    }

    public void Run(Workers workers)
    {
        workers.Expect(Blocks);

        // Mixing cheap trials with expensive ones keeps the progress even.
        Trial[] order = [.. Trials.Index().OrderBy(entry => SeededRandom.Derive(0, (ulong)entry.Index))
            .Select(entry => entry.Item)];
        workers.Run(
            order.Length * sampling.Draws, job => order[job / sampling.Draws].RunDraw(job % sampling.Draws, workers));
    }
}
