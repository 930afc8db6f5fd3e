using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>
/// Fits a solve into the time before a deadline. An anneal that is broken off is still hot, so a shorter one is planned
/// from the measured cost of a sweep, and the clock is only the backstop.
/// </summary>
internal sealed class WorkBudget
{
    /// <summary>The share of the time left that the plan may use.</summary>
    private const double Caution = 0.9;

    private TimeProvider time = TimeProvider.System;
    private CancellationToken cancellation;
    private double ticksPerSweep;
    private long stopTimestamp;
    private int stopAtSweep;
    private int fullSweeps;

    public WorkBudget() => ShouldStop = done => done >= stopAtSweep
        || cancellation.IsCancellationRequested
        || (stopTimestamp != long.MaxValue && time.GetTimestamp() >= stopTimestamp);

    public Func<int, bool> ShouldStop { get; }

    /// <summary>0 where the last configuration must be held.</summary>
    public int Sweeps { get; private set; }

    /// <summary>What the last block's whole budget would take; 0 before the first solve.</summary>
    public double FullTicks => fullSweeps * ticksPerSweep;

    public long SolveStart { get; private set; }

    public long SolveTicks { get; private set; }

    /// <param name="sweeps">The optimizer's whole budget.</param>
    /// <param name="usesSpareTime">It may go on past that, until the deadline.</param>
    /// <param name="deadline">The block's.</param>
    /// <param name="repeat">A recorded solve, whose work is to be done again.</param>
    public void Plan(int sweeps, bool usesSpareTime, BlockDeadline deadline, SolverReport? repeat)
    {
        (time, cancellation) = (deadline.Limit.Time, deadline.Limit.Cancellation);
        double ticksLeft = deadline.TicksFor(this);
        (fullSweeps, Sweeps, stopAtSweep, stopTimestamp) = (sweeps, sweeps, int.MaxValue, long.MaxValue);
        if (repeat is { } recorded && (recorded.Outcome is SolveOutcome.CutShort or SolveOutcome.Held
            || (usesSpareTime && recorded.SweepBudget > sweeps)))
        {
            (Sweeps, stopAtSweep) = ((int)recorded.SweepBudget, (int)recorded.Sweeps);
        }
        else if (deadline.SolvesEndBy is { } end)
        {
            stopTimestamp = end - (long)ticksPerSweep;
            int max =
                usesSpareTime && deadline.Limit.HasSpareCore && ticksPerSweep > 0 ? ScenarioLimits.Sweeps : sweeps;
            Sweeps = ticksLeft <= 0 ? 0 : (int)Math.Min(Caution * ticksLeft / Math.Max(ticksPerSweep, 1e-9), max);

            // One slow measurement must not keep the optimizer from ever being tried again.
            ticksPerSweep *= Sweeps == 0 && ticksLeft > 0 ? 0.95 : 1;
        }
    }

    public void SolveStarts() => SolveStart = time.GetTimestamp();

    /// <summary>Fills in the report. A solve that was never run passes its own outcome and no work.</summary>
    public void SolveEnded(SolverReport report, SolveOutcome outcome, SolveReport work)
    {
        if (work.Interrupted)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        SolveTicks = time.GetTimestamp() - SolveStart;
        bool wasCut = work.Interrupted || (Sweeps < fullSweeps && !work.Converged);
        report.Outcome = outcome == SolveOutcome.Complete && wasCut ? SolveOutcome.CutShort : outcome;
        report.SolveTimeUs = SolveTicks * 1e6 / time.TimestampFrequency;
        report.Sweeps = (uint)work.Sweeps;
        report.SweepBudget = (uint)(report.Outcome switch
        {
            SolveOutcome.Complete => Math.Max(Sweeps, fullSweeps),
            SolveOutcome.CutShort => Sweeps,
            _ => 0,
        });
        if (work.Sweeps > 0)
        {
            Learn(ref ticksPerSweep, (double)SolveTicks / work.Sweeps);
        }
    }

    /// <summary>Quick to fall and slow to rise: a slow sample is most often the compiler or another process.</summary>
    public static void Learn(ref double estimate, double sample) =>
        estimate = sample < estimate / 2 || estimate == 0
            ? sample
            : double.Lerp(estimate, Math.Min(sample, 2 * estimate), 0.1);
}
