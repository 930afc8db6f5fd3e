using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>The default method; docs/optimizer.md explains it.</summary>
internal sealed class RelaxedAo(Search search, Sweeper sweeper, AnnealedAo annealed) : IMethod
{
    // The scan is better where atoms are so few that each move counts, and where one user has nearly all the power.
    private const int MinAtoms = 32;
    private const double MinUsers = 1.5;

    /// <summary>The last block's share in the first powers. With more, a user who lost its power stays off.</summary>
    private const double PowerMemory = 0.5;

    // Relaxed sweeps between two power steps, and the most such steps in a solve.
    private const int PowerInterval = 2, MaxPowerSteps = 100;

    private const double MaxExactShare = 0.3;

    // Until the nulls are cut, every second subband stands for its neighbour too.
    private const int MinSampledSubbands = 4;
    private const double CoarseShare = 0.5;

    private Relaxer? relaxer;
    private double noiseScale;

    public RelaxationSchedule Schedule { get; set; } = RelaxationSchedule.For(search.Geometry.PhaseBits);

    /// <summary>In the last solve. They cost about three times as much as the others, which the tuner weighs.</summary>
    public int ExactSweeps { get; private set; }

    public void Run()
    {
        Span<double> powers = stackalloc double[search.Link.Streams];
        if (search.Link.Rows == search.Link.Streams && ScanIsBetter(powers))
        {
            ExactSweeps = search.Budget;
            annealed.Run();
            return;
        }

        search.KeepIfBest();
        if (!search.Options.WarmStart)
        {
            search.RandomizePhases();
        }

        StartPowers(powers);
        double exactShare = Math.Min(Math.Exp(Schedule.LnExactShare.At(1, Assess())), MaxExactShare);
        ExactSweeps = search.Geometry.PhaseBits == 0 || search.Budget < 3 ? 0 : 1 + (int)(exactShare * search.Budget);
        Relax(search.Budget - ExactSweeps);
        Refine(ExactSweeps);
        search.PolishBest();
    }

    /// <summary>K where K users share the power equally.</summary>
    private static double EffectiveUsers(ReadOnlySpan<double> powers)
    {
        double sum = 0, sumOfSquares = 0;
        foreach (double power in powers)
        {
            (sum, sumOfSquares) = (sum + power, sumOfSquares + (power * power));
        }

        return sumOfSquares > 0 ? sum * sum / sumOfSquares : 1;
    }

    private bool ScanIsBetter(Span<double> scratch)
    {
        StackGeometry geometry = search.Geometry;
        FillWater(1, 1, scratch);
        return search.ChangeCostNats > 0 || geometry.Layers * geometry.Atoms < MinAtoms
            || (geometry.PhaseBits is >= 1 and <= 3
                && EffectiveUsers(search.PowersAreFree ? scratch : search.Powers) < MinUsers);
    }

    /// <summary>The best powers for perfect beams that do not interfere, under a multiple of the noise.</summary>
    private void FillWater(double noiseFactor, double weightExponent, Span<double> powers)
    {
        Span<double> floors = stackalloc double[powers.Length], weights = stackalloc double[powers.Length];
        for (int user = 0; user < powers.Length; user++)
        {
            floors[user] = noiseFactor * search.Link.TrueNoise(user) / search.Geometry.Atoms;
            weights[user] = Math.Pow(search.Link.Weights[user], weightExponent);
        }

        PowerSteps.WaterFill(floors, weights, powers);
    }

    /// <summary>Between water-filling and the last powers, so that a user who had none gets another chance.</summary>
    private void StartPowers(Span<double> filled)
    {
        noiseScale = NoiseSchedule.ScaleForRounding(search);
        if (search.PowersAreFree)
        {
            FillWater(Math.Exp(Schedule.LnFirstNoise), Math.Clamp(Schedule.FirstWeightExponent, 0.1, 1), filled);
            double memory = search.Options.WarmStart ? PowerMemory : 0;
            Span<double> powers = search.Powers;
            for (int user = 0; user < powers.Length; user++)
            {
                powers[user] = search.Link.Weights[user] > 0 ? double.Lerp(filled[user], powers[user], memory) : 0;
            }

            PowerSteps.Normalize(powers);
        }
    }

    /// <summary>Each condition is held to the range on which the schedules were tuned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Conditions Assess()
    {
        ReadOnlySpan<double> powers = search.Powers;
        double atoms = search.Geometry.Atoms, users = EffectiveUsers(powers), lnSnr = 0;
        for (int user = 0; user < powers.Length; user++)
        {
            lnSnr += powers[user] * Math.Log(1 + (atoms * powers[user] / search.Link.TrueNoise(user)));
        }

        return new(
            Math.Clamp(Math.Log(search.Budget / 32.0), -1.5, 2.5),
            Math.Clamp(Math.Log(atoms * search.Geometry.Layers / (users * users) / 21.4), -2, 3),
            Math.Clamp((lnSnr / 2) - 2, -2, 2.5));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax(int sweeps)
    {
        (RelaxationSchedule schedule, Conditions now) = (Schedule, default);
        relaxer ??= new Relaxer(search);
        int coarseSweeps = search.Link.Subbands >= MinSampledSubbands ? (int)(sweeps * CoarseShare) : 0;
        relaxer.Begin(noiseScale, every: coarseSweeps > 0 ? 2 : 1);
        LayerRelaxation step = relaxer.Step;
        (step.SignalFloor, step.MinCurvature, step.Softness) =
            ((float)Math.Max(schedule.SignalFloor, 0), (float)Math.Exp(schedule.LnMinCurvature), 0.5f);
        double ownFloor = Math.Clamp(schedule.OwnFloor, 0, 1);
        int interval = Math.Max(sweeps / MaxPowerSteps, PowerInterval), sweep = 0;
        for (; sweep < sweeps && search.TakeSweep(); sweep++)
        {
            if (sweep == coarseSweeps && sweep > 0)
            {
                relaxer.Sample(every: 1);
            }

            double progress = (sweep + 0.5) / sweeps;
            if (sweep % interval == 0)
            {
                if (sweep > 0)
                {
                    relaxer.ShareGains();
                    double steps = Math.Exp(schedule.LnPowerSteps.At(progress, now));
                    StepPowers(Math.Exp(schedule.LnPowerSinr.At(progress, now)), steps * interval / sweeps);
                }

                // The nulls bend the objective along few directions, and a larger layer moves more atoms along each.
                now = Assess();
                double users = EffectiveUsers(search.Powers), stiffness = (users - 1) / (2.3 * users * users * users);
                step.Stiffness =
                    (float)(Math.Exp(schedule.LnStiffness.At(progress, now)) * search.Geometry.Atoms * stiffness);
            }

            now = now with { Softness = step.Softness - 0.5 };
            double floor = Math.Exp(-schedule.LnSinr.At(progress, now));
            (step.OwnFloor, step.SharedFloor) = ((float)(ownFloor * floor), (float)((1 - ownFloor) * floor));
            step.Step = (float)Math.Exp(schedule.LnStep.At(progress, now));
            step.Momentum = (float)schedule.Momentum.At(progress, now);
            step.Damping = (float)schedule.Damping.At(progress, now);
            relaxer.Sweep(backward: int.IsOddInteger(search.Sweeps), rounds: sweep == sweeps - 1);
        }

        if (sweep < sweeps)
        {
            relaxer.RoundAll();
        }

        search.RefreshGains();
        search.KeepIfBest();
    }

    /// <summary>Exact sweeps, which find the single moves that deepen the nulls.</summary>
    private void Refine(int sweeps)
    {
        Conditions now = Assess();
        for (int sweep = 0; sweep < sweeps && search.TakeSweep(); sweep++)
        {
            if (sweep == 0)
            {
                sweeper.OfferLevelsWithin(search.Geometry.PhaseBits <= 2 ? search.Geometry.PhaseLevels : 1);
            }

            double progress = (sweep + 1.0) / sweeps, sinr = Math.Exp(Schedule.LnExactSinr.At(progress, now));
            StepPowers(Math.Max(sinr, Math.Exp(Schedule.LnPowerSinr.At(1, now))), 3.0 / sweeps);
            search.Link.Assumed = NoiseThatCaps(sinr);

            // The last two are greedy.
            double heat = Math.Max(Schedule.ExactTemperature.At(progress, now), 0) * Math.Max(sweeps - 2.0 - sweep, 0);
            sweeper.Sweep(heat / sweeps * annealed.AtomWorthNats(), backward: int.IsOddInteger(search.Sweeps));
            search.KeepIfBest();
        }
    }

    private AssumedNoise NoiseThatCaps(double sinr)
    {
        double signal = 0;
        for (int user = 0; user < search.Link.Streams; user++)
        {
            signal += search.Link.Signal(user, search.Powers);
        }

        return new(noiseScale, signal / search.Link.Streams / sinr);
    }

    /// <summary>Goes a share of one weighted-MMSE step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepPowers(double sinr, double share)
    {
        if (search.PowersAreFree)
        {
            Span<double> powers = search.Powers, next = stackalloc double[powers.Length];
            powers.CopyTo(next);
            search.Link.Assumed = NoiseThatCaps(sinr);
            PowerSteps.WeightedMmse(search.Link, next);
            for (int user = 0; user < powers.Length; user++)
            {
                powers[user] = double.Lerp(powers[user], next[user], Math.Min(share, 1));
            }
        }
    }
}
