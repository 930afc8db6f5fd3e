using Twin.Core.Metasurface;

namespace Twin.Core.Optimization;

/// <summary>The paper's random codebook: water-filling for each of many random configurations; the best wins.</summary>
internal sealed class Codebook(Search search) : IMethod
{
    public void Run()
    {
        Span<double> bestFilling = stackalloc double[search.Powers.Length];
        double bestNats = double.NegativeInfinity;
        if (search.Options.WarmStart)
        {
            bestNats = search.Link.WeightedRateNats(search.Powers);
            search.KeepIfBest();
        }

        while (search.TakeSweep())
        {
            search.RandomizePhases();

            // Water-filling costs more than all the rest, and most words could not win with any powers.
            if (RateWithoutInterferenceNats(search.Link) > bestNats)
            {
                search.SpreadPowers();
                bestNats = Math.Max(bestNats, IterativeWaterFilling.Converge(search, bestFilling));
                bestFilling.CopyTo(search.Powers);
                search.KeepIfBest();
            }
        }
    }

    private static double RateWithoutInterferenceNats(LinkGains link)
    {
        Span<double> floors = stackalloc double[link.Streams], powers = stackalloc double[link.Streams];
        for (int user = 0; user < floors.Length; user++)
        {
            floors[user] = link.Noise(user) / link[user, user];
        }

        PowerSteps.WaterFill(floors, link.Weights, powers);
        double sum = 0;
        for (int user = 0; user < floors.Length; user++)
        {
            // ln(1 + x) is at most x, which stays exact where the logarithm would round to nothing.
            double snr = powers[user] / floors[user];
            sum += link.Weights[user] * (snr < 1e-4 ? snr : Math.Log(1 + snr));
        }

        return sum;
    }
}
