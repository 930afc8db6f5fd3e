using Twin.Hosting.Feeds;
using Twin.Hosting.Timing;

namespace Twin.Hosting.Capacity;

/// <summary>
/// One twin's part of a <see cref="RealTimeBudget"/>. It counts only while the twin runs in real time.
/// </summary>
internal sealed class RealTimeShare(TwinFeed feed, RealTimeBudget budget)
{
    private const double ObservationS = 2;

    private double observedCores;
    private long observedSinceTimestamp;
    private double busySeconds;

    public bool IsInUse => feed.Description is var twin && twin.Clock.RunsInRealTime() && !twin.Status.IsOver();

    /// <summary>Measured when the twin was last admitted.</summary>
    public double GrantedCores { get; private set; }

    /// <summary>For a change that is under way.</summary>
    public double? RequestedCores { get; set; }

    public double Cores => Math.Max(RequestedCores ?? 0, IsInUse ? Math.Max(GrantedCores, observedCores) : 0);

    /// <summary>The threads that it needs to be on time.</summary>
    public int WholeCores => (int)Math.Clamp(Math.Ceiling(Cores / RealTimeBudget.MaxForOneThread), 1, MaxThreads);

    /// <summary>Whether it may stay awake between blocks, as last observed.</summary>
    public bool HasCoreToItself { get; private set; }

    private long MaxThreads => Math.Clamp(feed.Description.CellCount, 1, Environment.ProcessorCount);

    public void Settle(bool wasCarriedOut)
    {
        if (wasCarriedOut && RequestedCores is { } requested)
        {
            (GrantedCores, observedCores, observedSinceTimestamp) = (requested, 0, 0);
        }

        RequestedCores = null;
    }

    /// <summary>On the twin's thread, after a block: a twin can grow more expensive, as users arrive.</summary>
    /// <param name="blockSeconds">The processor time that the block took, on all threads.</param>
    public void Observe(double blockSeconds)
    {
        long now = feed.Time.GetTimestamp(), since = observedSinceTimestamp;
        double elapsedS = feed.Time.ToSeconds(now - since);
        busySeconds += blockSeconds;
        if (since == 0 || elapsedS >= ObservationS)
        {
            observedCores = since == 0 || !feed.Time.HasThreadTime() ? 0 : busySeconds / elapsedS;
            (observedSinceTimestamp, busySeconds, HasCoreToItself) = (now, 0, budget.HasCoreForEach);
        }
    }
}
