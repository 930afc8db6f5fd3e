using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;

namespace Twin.Core.Optimization;

/// <summary>Ways to share the power budget for fixed gains. Powers are shares, and sum to 1.</summary>
internal static class PowerSteps
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Normalize(Span<double> powers)
    {
        double sum = 0;
        foreach (double power in powers)
        {
            sum += power;
        }

        foreach (ref double power in powers)
        {
            power = sum > 0 ? power / sum : 1.0 / powers.Length;
        }
    }

    /// <summary>
    /// One weighted-MMSE step, which never lowers the objective. Scaling all powers up never hurts, so the budget can
    /// be folded into the noise term, and no multiplier has to be searched for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WeightedMmse(LinkGains link, Span<double> powers)
    {
        Span<double> pull = stackalloc double[powers.Length], price = stackalloc double[link.Subbands * link.Rows];
        double noisePrice = 0, victimsPull = 0;
        pull.Clear();
        for (int subband = 0, i = 0; subband < link.Subbands; subband++)
        {
            for (int user = 0; user < link.Rows; user++, i++)
            {
                double signal = link.Signal(subband, user, powers);
                double ipn = link.InterferencePlusNoise(subband, user, powers);
                if (user < powers.Length)
                {
                    double own = link.Weight(user) * link[subband, user, user] / ipn;
                    (pull[user], price[i]) = (pull[user] + own, own * powers[user] / (signal + ipn));
                }
                else
                {
                    // A victim's signal is folded in with the budget, like its noise.
                    double share = link.Weight(user) * signal / (signal + ipn);
                    (victimsPull, price[i]) = (victimsPull + share, share / ipn);
                }

                noisePrice += price[i] * link.Noise(user);
            }
        }

        if (!(noisePrice > 0))
        {
            return;
        }

        for (int stream = 0; stream < powers.Length; stream++)
        {
            double cost = noisePrice, gain = pull[stream] + victimsPull;
            for (int subband = 0, i = 0; subband < link.Subbands; subband++)
            {
                for (int user = 0; user < link.Rows; user++, i++)
                {
                    cost += price[i] * link[subband, user, stream];
                }
            }

            powers[stream] *= gain / cost * (gain / cost);
        }

        Normalize(powers);
    }

    /// <summary>
    /// Weighted MMSE to convergence. It only ever approaches zero, so streams are then tried switched off.
    /// </summary>
    public static void Polish(LinkGains link, Span<double> powers)
    {
        double rate = link.WeightedRateNats(powers);
        for (int step = 0; step < 30; step++)
        {
            WeightedMmse(link, powers);
            (double before, rate) = (rate, link.WeightedRateNats(powers));
            if (rate - before < 1e-5 * rate)
            {
                break;
            }
        }

        Span<double> trial = stackalloc double[powers.Length];
        for (int stream = 0; stream < powers.Length; stream++)
        {
            if (powers[stream] is > 0 and < 1 && link.Sinr(stream, powers) < 1)
            {
                powers.CopyTo(trial);
                trial[stream] = 0;
                Normalize(trial);
                double without = link.WeightedRateNats(trial);
                if (without >= rate * (1 - 1e-9))
                {
                    rate = without;
                    trial.CopyTo(powers);
                }
            }
        }
    }

    /// <summary>powers[k] = max(weights[k] x level - floors[k], 0), at the level where they sum to 1.</summary>
    public static void WaterFill(ReadOnlySpan<double> floors, ReadOnlySpan<double> weights, Span<double> powers)
    {
        // The level only falls as users are dropped, so a user who is dry stays dry.
        double level = double.PositiveInfinity, before;
        do
        {
            double floorSum = 1, weightSum = 0;
            for (int user = 0; user < powers.Length; user++)
            {
                if (weights[user] > 0 && double.IsFinite(floors[user]) && floors[user] / weights[user] <= level)
                {
                    (floorSum, weightSum) = (floorSum + floors[user], weightSum + weights[user]);
                }
            }

            (before, level) = (level, Math.Min(level, floorSum / weightSum));
        }
        while (level < before);

        for (int user = 0; user < powers.Length; user++)
        {
            double power = (weights[user] * level) - floors[user];
            powers[user] = power > 0 && double.IsFinite(power) ? power : 0;
        }

        // Floors far above the budget leave rounding error in the sum.
        Normalize(powers);
    }
}
