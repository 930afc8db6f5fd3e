using System.Diagnostics;
using Twin.Engine.Hosting.Feeds;

namespace Twin.Engine.Hosting.Timing;

/// <summary>
/// One twin's part of a <see cref="RealTimeBudget"/>. It counts only while the twin runs in real time.
/// </summary>
internal sealed class RealTimeShare(TwinFeed feed)
{
    private const double ObservationS = 2;

    private double observedCores;
    private long observedSinceTimestamp;
    private double threadSecondsThen;

    public bool IsInUse => feed.Description is var twin && twin.Clock.RunsInRealTime() && !twin.Status.IsOver();

    /// <summary>Measured when the twin was last admitted.</summary>
    public double GrantedCores { get; private set; }

    /// <summary>For a change that is under way.</summary>
    public double? RequestedCores { get; set; }

    public double Cores => Math.Max(RequestedCores ?? 0, IsInUse ? Math.Max(GrantedCores, observedCores) : 0);

    public void Settle(bool wasCarriedOut)
    {
        if (wasCarriedOut && RequestedCores is { } requested)
        {
            (GrantedCores, observedCores, observedSinceTimestamp) = (requested, 0, 0);
        }

        RequestedCores = null;
    }

    /// <summary>On the twin's thread, after a block: a twin can grow dearer than it was, as users arrive.</summary>
    public void Observe()
    {
        long now = Stopwatch.GetTimestamp(), since = observedSinceTimestamp;
        double elapsedS = Ticks.ToSeconds(now - since);
        if (SystemClock.HasThreadTime && (since == 0 || elapsedS >= ObservationS))
        {
            double threadSeconds = SystemClock.ThreadSeconds;
            observedCores = since == 0 ? 0 : (threadSeconds - threadSecondsThen) / elapsedS;
            (observedSinceTimestamp, threadSecondsThen) = (now, threadSeconds);
        }
    }
}
