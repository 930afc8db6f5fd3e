using Twin.Core.Metasurface;

namespace Twin.Core.Optimization;

/// <summary>Alternating optimization under a falling pretended noise and a falling temperature.</summary>
internal sealed class AnnealedAo(Search search, Sweeper sweeper, QuasiNewton quasiNewton) : IMethod
{
    public void Run()
    {
        search.KeepIfBest();
        if (!search.Options.WarmStart)
        {
            search.RandomizePhases();
        }

        search.SpreadPowers();
        double snr = 0;
        for (int user = 0; user < search.Link.Streams; user++)
        {
            snr += 1 / search.Link.Noise(user);
        }

        double last = Math.Min(1, snr * search.Geometry.Atoms / 0.05), first = Math.Max(last, snr / 1.5);
        if (search.Geometry.PhaseBits == 0)
        {
            quasiNewton.Forget();
            for (int stage = 1; stage <= 8; stage++)
            {
                search.Link.NoiseFactor = last * Math.Pow(first / last, 1 - (stage / 8.0));
                quasiNewton.Climb(search.Budget * stage / 8, search.PowersAreFree && stage > 4, 0);
            }
        }
        else
        {
            Anneal(first, last);
        }

        search.PolishPowers();
    }

    private void Anneal(double first, double last)
    {
        LinkGains link = search.Link;
        sweeper.OfferLevelsWithin(2);
        while (search.TakeSweep())
        {
            double progress = (double)search.Sweeps / search.Budget;
            link.NoiseFactor = last * Math.Pow(first / last, 1 - (progress / 2));
            if (progress > 0.3 && search.PowersAreFree)
            {
                PowerSteps.WeightedMmse(link, search.Powers);
            }

            double worth = 0;
            for (int user = 0; user < link.Streams; user++)
            {
                worth += link.Weights[user] / (1 + (1 / link.Sinr(user, search.Powers))) / search.Geometry.Atoms;
            }

            sweeper.Sweep(progress < 0.94 ? 0.7 * worth * Math.Pow(0.15, progress) : 0, int.IsOddInteger(search.Sweeps));
            search.KeepIfBest();
        }
    }
}
