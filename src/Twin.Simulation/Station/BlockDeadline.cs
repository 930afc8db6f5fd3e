namespace Twin.Simulation.Station;

/// <summary>What bounds a block's work.</summary>
/// <param name="DeadlineTimestamp">On <paramref name="Time"/>.</param>
/// <param name="Threads">How many solves can run at once.</param>
internal readonly record struct WorkLimit(
    TimeProvider Time, long? DeadlineTimestamp, bool HasSpareCore, int Threads, CancellationToken Cancellation);

/// <summary>
/// Learns how much of a block is spent outside the solves, and shares out what the deadline leaves, so that every cell
/// gets the same part of its sweeps.
/// </summary>
internal sealed class BlockDeadline
{
    private double ticksBefore;
    private double ticksAfter;
    private double ticksLeft;
    private double fullTicks;
    private long plannedAt;

    /// <summary>Of the cells that run in this block. Fill it before <see cref="Begin"/>.</summary>
    public List<WorkBudget> Budgets { get; } = [];

    public WorkLimit Limit { get; private set; }

    public long? SolvesEndBy => Limit.DeadlineTimestamp - (long)ticksAfter;

    public void Begin(WorkLimit limit)
    {
        (Limit, plannedAt, fullTicks) = (limit, limit.Time.GetTimestamp(), 0);
        ticksLeft = (limit.DeadlineTimestamp ?? long.MaxValue) - plannedAt - ticksBefore - ticksAfter;
        foreach (WorkBudget budget in Budgets)
        {
            fullTicks += budget.FullTicks;
        }
    }

    public double TicksFor(WorkBudget budget) =>
        ticksLeft * (budget.FullTicks > 0 ? Math.Min(Limit.Threads * budget.FullTicks / fullTicks, 1) : 1);

    /// <summary>The step returns now, which the next plan must allow for.</summary>
    public void End()
    {
        long firstStart = long.MaxValue, longest = 0, sum = 0;
        foreach (WorkBudget budget in Budgets)
        {
            firstStart = Math.Min(firstStart, budget.SolveStart);
            (longest, sum) = (Math.Max(longest, budget.SolveTicks), sum + budget.SolveTicks);
        }

        WorkBudget.Learn(ref ticksBefore, firstStart - plannedAt);
        WorkBudget.Learn(
            ref ticksAfter, Limit.Time.GetTimestamp() - firstStart - Math.Max(longest, sum / Limit.Threads));
    }
}
