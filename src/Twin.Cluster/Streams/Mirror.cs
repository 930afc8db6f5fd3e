using System.Diagnostics;
using Twin.Cluster.Nodes;
using Twin.Hosting;
using Twin.Hosting.Feeds;
using Twin.Protocol;

namespace Twin.Cluster.Streams;

/// <summary>
/// This node's copy of a remote twin's feed, from some block on. Subscribers read it by the same code as a local
/// twin's, so filters, windows and slow readers cost the twin's node nothing. One task at a time gives it batches.
/// </summary>
/// <param name="goal">It is ready for subscribers once it has come this far.</param>
internal sealed class Mirror(Place origin, Mark goal, HostLimits limits)
{
    // The twin's node must see progress, or it would give up on this whole node for one slow subscriber.
    private static readonly TimeSpan MaxHold = TimeSpan.FromSeconds(1);

    private volatile Progress progress = new(origin, -1, 0);
    private volatile bool isReady;
    private volatile bool isHeldUp;
    private TwinInfo? unpublished;
    private TwinFeed? feed;

    public Place Origin => origin;

    public Progress Progress => progress;

    public TwinFeed Feed => feed!;

    /// <summary>Whether a subscriber that came at that moment can start. It does not wait behind a slow one.</summary>
    /// <param name="resumed">Where it left off, if anywhere. It must not find the twin further back than that.</param>
    public bool CanServe(Mark arrival, Place resumed) =>
        isReady && (HasPassed(arrival) || (isHeldUp && !progress.Next.IsBefore(resumed)));

    /// <param name="batch">It may repeat frames that this mirror has.</param>
    /// <returns>False if frames were lost on the way, which a feed cannot show.</returns>
    public async Task<bool> TakeAsync(Batch batch)
    {
        if (batch.Description is not null && batch.DescriptionVersion != progress.DescriptionVersion)
        {
            unpublished = TwinInfo.Parser.ParseFrom(batch.Description);
        }

        feed ??= NewFeed(unpublished!, origin);
        if (!TryReach(batch))
        {
            return false;
        }

        isHeldUp = !await TryAppendAsync(batch);
        ShowState(batch, isComplete: batch.IsAtHead && !isHeldUp);
        progress = new Progress(Head(), batch.DescriptionVersion, batch.MarkNumber);
        isReady |= HasPassed(goal);
        return true;
    }

    public void Close(EndReason reason, string message) => feed?.Close(reason, message);

    private bool HasPassed(Mark mark) =>
        progress is var made && made.MarkNumber >= mark.Number && !made.Next.IsBefore(mark.Head);

    private Place Head() => new(Feed.Log.Present.Epoch, Feed.Log.EndBlock(Feed.Log.Present));

    private TwinFeed NewFeed(TwinInfo description, Place start)
    {
        TwinInfo first = description.Clone();
        (first.Epoch, first.NextBlock) = (start.Epoch, start.Block);
        first.Status = first.Status.IsOver() ? TwinStatus.Running : first.Status;

        // A stalled subscriber is let go here before the twin would let this node go.
        return new(first, limits with { SubscriberWait = limits.SubscriberWait - (2 * MaxHold) }, TimeProvider.System);
    }

    private bool TryReach(Batch batch)
    {
        if (batch.First.Epoch > Head().Epoch)
        {
            Feed.Log.BeginEpoch(batch.First.Epoch, batch.First.Block, batch.Reason);
            unpublished ??= Feed.Description.Clone();
        }
        else if (Head().IsBefore(batch.First))
        {
            if (isReady)
            {
                return false;
            }

            unpublished ??= Feed.Description;
            feed = NewFeed(unpublished, batch.First);
        }

        return true;
    }

    /// <returns>False if it stopped for a gap-free subscriber, as the twin itself would have.</returns>
    private async ValueTask<bool> TryAppendAsync(Batch batch)
    {
        long start = Stopwatch.GetTimestamp();
        bool mayWait = !(unpublished ?? Feed.Description).Clock.RunsInRealTime();
        for (int index = 0; index < batch.Frames.Count; index++)
        {
            if (Head() != batch.First with { Block = batch.First.Block + (ulong)index })
            {
                continue;
            }

            for (; mayWait && Feed.IsHeldUp(); await Task.Delay(1))
            {
                if (Stopwatch.GetElapsedTime(start) > MaxHold)
                {
                    return false;
                }
            }

            Feed.Publish(batch.Frames[index], mayHaveOptionalParts: !batch.ArePlain);
        }

        return true;
    }

    /// <param name="isComplete">No frame is missing, so subscribers may hear of an end.</param>
    private void ShowState(Batch batch, bool isComplete)
    {
        Feed.OldestAtSource = new Cursor { Epoch = batch.Oldest.Epoch, Block = batch.Oldest.Block };
        Feed.Count(batch.Revision, batch.UserCount);
        if (unpublished is not null && (isComplete || !unpublished.Status.IsOver()))
        {
            (unpublished.Revision, unpublished.UserCount) = (batch.Revision, batch.UserCount);
            Feed.Publish(unpublished);
            unpublished = null;
        }

        if (isComplete && batch.End != EndReason.Unspecified)
        {
            Feed.Close(batch.End, batch.EndMessage);
        }
    }
}
