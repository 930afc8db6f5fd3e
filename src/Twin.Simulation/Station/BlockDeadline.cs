namespace Twin.Simulation.Station;

/// <summary>What bounds a block's work.</summary>
/// <param name="DeadlineTimestamp">On <paramref name="Time"/>.</param>
/// <param name="BlockTicks">What a block has that starts on time.</param>
/// <param name="Threads">How many solves can run at once.</param>
internal readonly record struct WorkLimit(
    TimeProvider Time, long? DeadlineTimestamp, long? BlockTicks, bool HasSpareCore, int Threads,
    CancellationToken Cancellation);

/// <summary>
/// Learns how much of a block is spent outside the solves, and shares out what the deadline leaves, so that every cell
/// gets the same part of its sweeps.
/// </summary>
internal sealed class BlockDeadline
{
    /// <summary>So that a hiccup does not count.</summary>
    private const int MinHopelessBlocks = 20;

    private double ticksBefore;
    private double ticksAfter;
    private double ticksLeft;
    private double fullTicks;
    private long plannedAt;

    // Of late, how many more blocks were too long even without their solves than were not.
    private int hopelessBlocks;

    /// <summary>Of the cells that run in this block. Fill it before <see cref="Begin"/>.</summary>
    public List<WorkBudget> Budgets { get; } = [];

    public WorkLimit Limit { get; private set; }

    public long? SolvesEndBy => Limit.DeadlineTimestamp - (long)ticksAfter;

    public void Begin(WorkLimit limit)
    {
        // Such a network would be held for ever, serve nobody and be late all the same.
        limit = hopelessBlocks >= MinHopelessBlocks ? limit with { DeadlineTimestamp = null } : limit;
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
        long now = Limit.Time.GetTimestamp(), firstStart = long.MaxValue, lastEnd = 0, longest = 0, sum = 0;
        foreach (WorkBudget budget in Budgets)
        {
            firstStart = Math.Min(firstStart, budget.SolveStart);
            lastEnd = Math.Max(lastEnd, budget.SolveStart + budget.SolveTicks);
            (longest, sum) = (Math.Max(longest, budget.SolveTicks), sum + budget.SolveTicks);
        }

        WorkBudget.Learn(ref ticksBefore, firstStart - plannedAt);
        WorkBudget.Learn(ref ticksAfter, now - firstStart - Math.Max(longest, sum / Limit.Threads));
        bool isHopeless = Budgets.Count > 1 && firstStart - plannedAt + now - lastEnd > Limit.BlockTicks;
        hopelessBlocks = Math.Clamp(hopelessBlocks + (isHopeless ? 1 : -1), 0, 2 * MinHopelessBlocks);
    }
}
