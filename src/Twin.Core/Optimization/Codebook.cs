namespace Twin.Core.Optimization;

/// <summary>The paper's random codebook: water-filling for each of many random configurations, and the best wins.</summary>
internal sealed class Codebook(Search search) : IMethod
{
    public void Run()
    {
        if (search.Options.WarmStart)
        {
            search.KeepIfBest();
        }

        while (search.TakeSweep())
        {
            search.RandomizePhases();
            search.SpreadPowers();
            PowerSteps.DampedWaterFilling(search);
            search.KeepIfBest();
        }
    }
}
