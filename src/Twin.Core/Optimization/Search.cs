using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>
/// One solve in progress, as every method sees it: the present point, the best so far, and the budget.
/// </summary>
internal sealed unsafe class Search
{
    private readonly double[] powers;
    private readonly double[] bestPowers;
    private readonly FloatBuffer bestTurns;
    private SeededRandom random;
    private Func<int, bool>? shouldStop;
    private double bestObjective;
    private bool interrupted;
    private bool ranOut;

    public Search(StackModel stack, Kernels kernels, int maxVictims = 0)
    {
        Fields = new StackFields(stack, kernels, maxVictims);
        Link = new LinkGains(stack, maxVictims);
        (powers, bestPowers) = (new double[Geometry.Antennas], new double[Geometry.Antennas]);
        (bestTurns, HeldTurns) = (new FloatBuffer(Fields.Turns.Length), new FloatBuffer(Fields.Turns.Length));
    }

    public StackFields Fields { get; }

    /// <summary>Follows <see cref="Fields"/> only through <see cref="RefreshGains"/>.</summary>
    public LinkGains Link { get; }

    public StackGeometry Geometry => Fields.Stack.Geometry;

    public OptimizerOptions Options { get; private set; }

    public Span<double> Powers => powers.AsSpan(0, Link.Streams);

    public ReadOnlySpan<double> BestPowers => bestPowers.AsSpan(0, Link.Streams);

    public bool PowersAreFree => Options.Powers == PowerRule.Optimized;

    /// <summary>The phases that the solve was given.</summary>
    public FloatBuffer HeldTurns { get; }

    public double ChangeCostNats => Geometry.PhaseBits == 0 ? 0 : Options.ChangeCostBpsHz * Math.Log(2);

    public int Sweeps { get; private set; }

    public int Budget { get; private set; }

    public bool IsOver => interrupted || ranOut;

    public ref SeededRandom Random => ref random;

    public Action<PublishedLoop, double>? Observer { get; set; }

    public void Begin(
        Downlink downlink, ReadOnlySpan<double> phasesRad, ReadOnlySpan<double> shares, OptimizerOptions options,
        Func<int, bool>? stop)
    {
        (Options, shouldStop, random) = (options, stop, new SeededRandom(options.Seed));
        (Sweeps, interrupted, ranOut, bestObjective) = (0, false, false, double.NegativeInfinity);
        Budget = options.Sweeps > 0 ? options.Sweeps : options.DefaultSweeps(Geometry);
        Fields.PrefersFft = options.Method == SolveMethod.Relaxed;
        Fields.Load(downlink, phasesRad);
        Link.Load(downlink);
        shares[..Link.Streams].CopyTo(Powers);
        if (options.Powers == PowerRule.Equal)
        {
            Powers.Fill(1.0 / Link.Streams);
        }

        // Radians are not exact, and the change cost compares turns for equality.
        RoundToLevels();
        Fields.Turns.Span.CopyTo(HeldTurns.Span);
        Fields.Turns.Span.CopyTo(bestTurns.Span);
        Powers.CopyTo(bestPowers);
    }

    public SolveReport Finish(Span<double> phasesRad, Span<double> shares)
    {
        Fields.ToRadians(bestTurns.Span, phasesRad);
        BestPowers.CopyTo(shares);
        bool isAnneal = Options.Method is SolveMethod.Annealed or SolveMethod.Relaxed;
        return new SolveReport(Sweeps, !IsOver && !isAnneal, interrupted);
    }

    /// <summary>Counts a sweep, or says that there may be none.</summary>
    public bool TakeSweep()
    {
        ranOut |= Sweeps >= Budget;
        interrupted = interrupted || (!ranOut && shouldStop is not null && shouldStop(Sweeps));
        Sweeps += IsOver ? 0 : 1;
        return !IsOver;
    }

    public void RefreshGains() => Link.Update(Fields);

    /// <summary>Call it after writing <see cref="StackFields.Turns"/>.</summary>
    public void PhasesChanged()
    {
        Fields.PhasesChanged();
        RefreshGains();
    }

    public void RandomizePhases()
    {
        // 24 bits are all that a float's turn can hold.
        int bits = Geometry.PhaseBits == 0 ? 24 : Geometry.PhaseBits;
        float step = 1f / (1 << bits);
        for (int layer = 0; layer < Geometry.Layers; layer++)
        {
            float* turns = Fields.Turns.Start + (layer * Fields.Slots), tunable = Fields.Stack.Tunable(layer);
            for (int slot = 0; slot < Fields.Slots; slot++)
            {
                turns[slot] = tunable[slot] > 0 ? (int)(random.NextBits() >> (64 - bits)) * step : turns[slot];
            }
        }

        PhasesChanged();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RoundToLevels()
    {
        float levels = Geometry.PhaseLevels;
        foreach (ref float turn in levels > 0 ? Fields.Turns.Span : [])
        {
            turn = MathF.Round(turn * levels) / levels;
            turn -= MathF.Floor(turn);
        }

        PhasesChanged();
    }

    /// <summary>
    /// Shares the power by the weights' square roots. Sharing by weight is best without interference, but at the start
    /// a heavy user's would drown the others.
    /// </summary>
    /// <param name="unevenly">Scatter the shares at random, so that a restart can end with other users served.</param>
    public void SpreadPowers(bool unevenly = false)
    {
        if (PowersAreFree)
        {
            for (int stream = 0; stream < Link.Streams; stream++)
            {
                powers[stream] = Math.Sqrt(Link.Weights[stream]) * (unevenly ? Math.Pow(random.NextDouble(), 4) : 1);
            }

            PowerSteps.Normalize(Powers);
        }
    }

    /// <summary>
    /// Takes the powers to a local optimum for the present phases, and keeps the result if it is the best.
    /// </summary>
    public void PolishPowers()
    {
        Link.Assumed = AssumedNoise.None;
        if (PowersAreFree)
        {
            PowerSteps.Polish(Link, Powers);
        }

        KeepIfBest();
    }

    /// <summary>Scores the present point, which must be feasible, at the true noise.</summary>
    public void KeepIfBest()
    {
        AssumedNoise assumed = Link.Assumed;
        Link.Assumed = AssumedNoise.None;
        double objective = Link.WeightedRateNats(Powers) - (ChangeCostNats > 0 ? ChangeCostNats * ChangedAtoms() : 0);
        Link.Assumed = assumed;
        if (objective > bestObjective)
        {
            bestObjective = objective;
            Fields.Turns.Span.CopyTo(bestTurns.Span);
            Powers.CopyTo(bestPowers);
        }
    }

    /// <summary>The best point may be one from the middle of the solve, whose powers were still on their way.</summary>
    public void PolishBest()
    {
        bestTurns.Span.CopyTo(Fields.Turns.Span);
        BestPowers.CopyTo(Powers);
        PhasesChanged();
        bestObjective = double.NegativeInfinity;
        PolishPowers();
    }

    public void Report(PublishedLoop loop, double rateNats) => Observer?.Invoke(loop, rateNats / Math.Log(2));

    private int ChangedAtoms()
    {
        int changed = 0;
        for (int slot = 0; slot < HeldTurns.Length; slot++)
        {
            changed += Fields.Turns.Start[slot] == HeldTurns.Start[slot] ? 0 : 1;
        }

        return changed;
    }
}
