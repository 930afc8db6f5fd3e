using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>
/// Chooses the phases and powers that maximize a downlink's weighted sum rate. One thread at a time; a solve
/// allocates nothing, and its result depends only on its arguments and the machine's vector width.
/// </summary>
public sealed class SimOptimizer
{
    private readonly Search search;
    private readonly IMethod[] methods;

    /// <summary>An optimizer for downlinks through stacks of this one's geometry.</summary>
    public SimOptimizer(StackModel stack)
        : this(stack, Kernels.Widest)
    {
    }

    internal SimOptimizer(StackModel stack, Kernels kernels, int maxVictims = 0)
    {
        search = new Search(stack, kernels, maxVictims);
        var sweeper = new Sweeper(search);
        var gradient = new RateGradient(search);
        var ascent = new GradientAscent(search, gradient);
        var annealed = new AnnealedAo(search, sweeper, new QuasiNewton(search, gradient));
        methods =
        [
            annealed,
            new PublishedAo(search, new SuccessiveRefinement(search, sweeper), relax: false),
            new PublishedAo(search, ascent, relax: false),
            new PublishedAo(search, ascent, relax: true),
            new Codebook(search),
            new RelaxedAo(search, sweeper, annealed),
        ];
    }

    internal RelaxedAo Relaxed => (RelaxedAo)methods[(int)SolveMethod.Relaxed];

    /// <summary>Is told the weighted sum rate in bit/s/Hz after each iteration of the paper's loops.</summary>
    internal Action<PublishedLoop, double>? Observer
    {
        get => search.Observer;
        set => search.Observer = value;
    }

    /// <summary>Solves one block. Wherever it stops, it leaves the best feasible answer that it has seen.</summary>
    /// <param name="downlink">The streams, as the base station estimates them.</param>
    /// <param name="phasesRad">[L x N], on the alphabet: the last configuration, replaced by the new one.</param>
    /// <param name="powerShares">[K], summing to at most 1: the last powers, replaced by the new ones.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="shouldStop">Asked before each sweep, with the number done so far.</param>
    public SolveReport Solve(
        Downlink downlink,
        Span<double> phasesRad,
        Span<double> powerShares,
        OptimizerOptions options = default,
        Func<int, bool>? shouldStop = null)
    {
        if (downlink.Stack.Geometry.PhaseBits == 0 && options.Method == SolveMethod.Refinement)
        {
            throw new ArgumentException("Successive refinement needs discrete phases.", nameof(options));
        }

        if (downlink.Streams == 0)
        {
            return new SolveReport(0, Converged: true, Interrupted: false);
        }

        SecondCore.CountSolves(1);
        try
        {
            search.Begin(downlink, phasesRad, powerShares, options, shouldStop);
            methods[(int)options.Method].Run();
            return search.Finish(phasesRad, powerShares);
        }
        finally
        {
            SecondCore.CountSolves(-1);
        }
    }

    /// <summary>Chooses only the powers, for phases that are given.</summary>
    /// <param name="downlink">The streams, as the base station estimates them.</param>
    /// <param name="phasesRad">[L x N].</param>
    /// <param name="powerShares">[K]: the last powers, replaced by the new ones.</param>
    /// <param name="rule">What to do with them.</param>
    public void SolvePowers(
        Downlink downlink, ReadOnlySpan<double> phasesRad, Span<double> powerShares,
        PowerRule rule = PowerRule.Optimized) =>
        SolvePowers(downlink, phasesRad, powerShares, new OptimizerOptions { Powers = rule });

    internal void SolvePowers(
        Downlink downlink, ReadOnlySpan<double> phasesRad, Span<double> powerShares, OptimizerOptions options)
    {
        if (downlink.Streams == 0)
        {
            return;
        }

        search.Begin(downlink, phasesRad, powerShares, options with { ChangeCostBpsHz = 0 }, null);
        search.KeepIfBest();
        search.SpreadPowers();
        search.PolishPowers();
        search.PolishBest();
        search.BestPowers.CopyTo(powerShares);
    }
}

/// <summary>One way to move a <see cref="Search"/> from its start to a good answer.</summary>
internal interface IMethod
{
    void Run();
}
