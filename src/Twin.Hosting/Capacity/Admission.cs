using Twin.Formats;
using Twin.Hosting.Feeds;
using Twin.Hosting.Storage;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation;

namespace Twin.Hosting.Capacity;

/// <summary>Decides whether one twin may run in real time, or run faster or with a more expensive optimizer.</summary>
/// <param name="guaranteedSpeed">Up to this speed it is never refused, only warned of.</param>
internal sealed class Admission(
    TwinFeed feed, ResolvedScenario scenario, double guaranteedSpeed, RealTimeBudget budget, IHostEvents events)
    : IDisposable
{
    // A twin that needs less than this is on time even before its code is optimized.
    private const double NegligibleCores = 0.05;
    private const double MeasuringError = 1.15;

    // More than optimized code could make up for.
    private const double InfeasibleCores = 50;

    public RealTimeShare Share { get; } = budget.Open(feed);

    public static bool MayChangeCost(Change change) =>
        change.SetClock is not null || change.Reset is not null
        || change.Apply?.Commands.Any(command => command.SetOptimizer is not null) == true;

    /// <summary>For a twin that has not started. Follow it with <see cref="RealTimeShare.Settle"/>.</summary>
    public Task AdmitAsync(Checkpoint state, CancellationToken cancellation) =>
        Share.IsInUse ? RequestAsync(ToRun(state, state.Clock.Speed), cancellation) : Task.CompletedTask;

    /// <summary>For a change that is valid for that state. Follow it with <see cref="RealTimeShare.Settle"/>.</summary>
    public Task AdmitAsync(Checkpoint state, Change change, CancellationToken cancellation)
    {
        ClockState clock = state.Clock.With(change.SetClock?.Clock);
        if (!clock.RunsInRealTime() || (feed.Description.Status.IsOver() && change.Reset is null))
        {
            return Task.CompletedTask;
        }

        if (change.SetClock is not null && Share.IsInUse && clock.Speed <= state.Clock.Speed)
        {
            budget.Request(Share, Share.GrantedCores * clock.Speed / state.Clock.Speed, mustGrant: true);
            return Task.CompletedTask;
        }

        Demand demand = change.KindCase switch
        {
            Change.KindOneofCase.SetClock => ToRun(state, clock.Speed),
            Change.KindOneofCase.Reset => new("twin_id", new(() => new Simulator(scenario), clock.Speed, feed.Time))
            {
                AlwaysGrantedCores = Share.IsInUse || clock.Speed <= guaranteedSpeed ? double.PositiveInfinity : 0,
            },
            _ => new("commands", new(() => After(state, change.Apply), clock.Speed, feed.Time))
            {
                AlwaysGrantedCores = Share.GrantedCores * MeasuringError,

                // A cheaper optimizer for a later block frees nothing yet.
                MinCores = change.Apply.HasAtBlock ? Share.GrantedCores : 0,
            },
        };
        return RequestAsync(demand, cancellation);
    }

    public void Dispose() => budget.Close(Share);

    private Demand ToRun(Checkpoint state, double speed) =>
        new("clock", new(() => Simulator.Restore(scenario, state.Simulation), speed, feed.Time))
        {
            AlwaysGrantedCores = speed <= guaranteedSpeed ? double.PositiveInfinity : 0,
        };

    /// <summary>A new method may need what comes before it: in its batch, or a release that is queued.</summary>
    private Simulator After(Checkpoint state, ApplyRequest batch) =>
        Simulator.Restore(scenario, state.Simulation).SubmitWhatFits([new() { Release = new() }, .. batch.Commands]);

    private Task RequestAsync(Demand demand, CancellationToken cancellation) =>
        OwnThread.RunAsync(() => Request(demand, cancellation));

    private void Request(Demand demand, CancellationToken cancellation)
    {
        // Code that is not optimized yet would make a twin late at first, or have it refused.
        double cores = demand.Meter.MeasureCores(cancellation);
        bool mayNotFit = cores < InfeasibleCores * demand.Meter.Speedup
            && budget.FindShortage(Share, cores, demand.Meter.Speedup) is not null;
        if (cores > NegligibleCores && (mayNotFit || !CostMeter.HasWarmedUp))
        {
            demand.Meter.WarmUp(cancellation);
            cores = demand.Meter.MeasureCores(cancellation);
        }

        bool mustGrant = cores <= demand.AlwaysGrantedCores;
        string? shortage = budget.Request(Share, Math.Max(cores, demand.MinCores), mustGrant, demand.Meter.Speedup);
        if (shortage is not null && !mustGrant)
        {
            throw new InputException(
                demand.Field,
                $"this machine cannot sustain the twin: {shortage}; lower its speed or its sweeps, lengthen its block, "
                + "run it unpaced or in lockstep, or pause another twin",
                Refusal.ResourceExhausted);
        }

        if (shortage is not null)
        {
            events.TwinOverloaded(feed.Description.Id, shortage);
        }
    }

    /// <param name="Field">Named if it is refused.</param>
    private sealed record Demand(string Field, CostMeter Meter)
    {
        public double AlwaysGrantedCores { get; init; }

        public double MinCores { get; init; }
    }
}
