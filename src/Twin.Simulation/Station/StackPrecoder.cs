using Twin.Core.Metasurface;
using Twin.Core.Numerics;
using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>Chooses the stack's phases and the powers, as far as a controller leaves them open.</summary>
internal sealed class StackPrecoder(ScenarioModel model, StationState state) : IPrecoder
{
    private readonly SimOptimizer optimizer = new(model.IdealStack, Kernels.Widest, model.MaxNulls);
    private readonly LinkMeter meter = new(model.IdealStack);

    public Elements Elements => Elements.Stack;

    public bool MustHold(WorkBudget budget) => budget.Sweeps == 0 && state.ImposedPhases is null;

    public (SolveOutcome, SolveReport) Solve(Transmission streams, OptimizerOptions options, WorkBudget budget)
    {
        Downlink downlink = streams.Estimates.Downlink;
        downlink.OnlySubband = state.Optimizer.Narrowband ? model.Band.Middle : null;
        var result = Design(streams, options, budget);
        downlink.OnlySubband = null;
        downlink.RemoveVictims();
        return result;
    }

    public void Predict(Transmission streams) => Predict(streams, streams.Phases.Commanded);

    public void Predict(Transmission streams, ReadOnlySpan<double> phasesRad)
    {
        meter.PrefersFft = state.Optimizer.Method == Method.Relaxed;
        meter.Measure(streams.Estimates.Downlink, phasesRad);
        for (int stream = 0; stream < streams.Count; stream++)
        {
            meter.ReadSinrs(stream, streams.PowerShares, streams.PlannedSinrsOf(stream));
        }

        streams.ConcludePlan();
    }

    private (SolveOutcome, SolveReport) Design(Transmission streams, OptimizerOptions options, WorkBudget budget)
    {
        (PhaseHistory phases, Downlink downlink) = (streams.Phases, streams.Estimates.Downlink);
        if (state.ImposedPhases is { } imposed)
        {
            imposed.CopyTo(model.Geometry, phases.Commanded);
            phases.HasBeenSet = true;
            optimizer.SolvePowers(downlink, phases.Commanded, streams.PowerShares, options);
            return (SolveOutcome.Imposed, default);
        }

        if (streams.Count == 0 || MustHold(budget))
        {
            return (MustHold(budget) ? SolveOutcome.Held : SolveOutcome.Idle, default);
        }

        OptimizerOptions now = options with
        {
            WarmStart = options.WarmStart && phases.HasBeenSet,
            ChangeCostBpsHz = phases.HasBeenSet ? options.ChangeCostBpsHz : 0,
            Sweeps = budget.Sweeps,
            Seed = Seeds.For(state.Seed, RandomUse.Solver, state.Block),
        };
        phases.HasBeenSet = true;
        return (
            SolveOutcome.Complete,
            optimizer.Solve(downlink, phases.Commanded, streams.PowerShares, now, budget.ShouldStop));
    }
}
