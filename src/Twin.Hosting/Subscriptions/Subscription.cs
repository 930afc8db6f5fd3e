using System.Buffers;
using Google.Protobuf;
using Twin.Formats;
using Twin.Hosting.Feeds;
using Twin.Hosting.Timing;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Hosting.Subscriptions;

/// <summary>
/// One subscriber's stream of serialized <see cref="SubscribeResponse"/> messages. It is pulled: a subscriber that
/// stalls is only a place in the twin's log, and costs neither memory nor time.
/// </summary>
internal abstract class Subscription : IDisposable
{
    // A server that stops, or gives a twin away, lets a subscriber that is a little behind catch up for this long.
    private static readonly TimeSpan CatchUpAfterClose = TimeSpan.FromMilliseconds(100);

    private readonly TwinFeed feed;
    private readonly FrameFilter filter;
    private readonly ArrayBufferWriter<byte> message = new();
    private volatile TwinFeed.Closure? interruption;
    private TwinInfo? sentDescription;
    private bool hasJustDescribed;
    private long heartbeatTimestamp;

    protected Subscription(TwinFeed feed, SubscribeRequest request)
    {
        this.feed = feed;
        filter = new FrameFilter(request);
        Reader = new FeedReader(filter.Parts, Time);
        Windows = request.Window is null
            ? null
            : new WindowStream(request.Window, request.Triggers, filter, feed.Description.Scenario);
        SendsFrames = !request.OmitFrames;
        Stride = Math.Max(1, request.EveryNthBlock);
        Epoch = Log.Present;
        NextBlock = Log.EndBlock(Epoch);
    }

    /// <summary>Set once the last message has been read.</summary>
    public StreamEnd? End { get; private set; }

    /// <summary>Where a subscriber that fell behind could start again.</summary>
    public ulong OldestBlock => Log.OldestBlock(Log.OldestBlock(Epoch) < Log.EndBlock(Epoch) ? Epoch : Log.Present);

    /// <summary>The message that <see cref="MoveNext"/> made, good until the next call.</summary>
    public ReadOnlySpan<byte> Current => message.WrittenSpan;

    protected FrameLog Log => feed.Log;

    protected TimeProvider Time => feed.Time;

    protected FeedReader Reader { get; }

    protected FrameBuffer Frame { get; } = new();

    protected WindowStream? Windows { get; }

    protected bool SendsFrames { get; }

    protected uint Stride { get; }

    protected EpochSpan Epoch { get; set; }

    /// <summary>The first block that this stream has not dealt with.</summary>
    protected ulong NextBlock { get; set; }

    private Cursor Next => new() { Epoch = Epoch.Epoch, Block = NextBlock };

    /// <param name="request">It has passed <see cref="Check"/>.</param>
    public static Subscription Open(TwinFeed feed, SubscribeRequest request)
    {
        CheckCells(request, feed.Description.Settings);
        Subscription subscription = request.Delivery == Delivery.Latest
            ? new LatestSubscription(feed, request)
            : new EveryFrameSubscription(feed, request);
        try
        {
            feed.Add(subscription.Reader);
            feed.AnnounceSubscriber();
            return subscription;
        }
        catch (InputException)
        {
            subscription.Dispose();
            throw;
        }
    }

    /// <returns>False if there is nothing to send before <see cref="WaitAsync"/>, or ever again.</returns>
    public bool MoveNext()
    {
        message.ResetWrittenCount();
        if (End is not null || !TrySendAny())
        {
            return false;
        }

        heartbeatTimestamp = Time.After(feed.Limits.Heartbeat);
        return true;
    }

    /// <summary>Ends when there may be more to send, or on <see cref="Wake"/>.</summary>
    public ValueTask<bool> WaitAsync()
    {
        (ulong block, long timestamp) = NextOfInterest();
        return Reader.WaitAsync(Log, Epoch.SequenceOf(block), Math.Min(timestamp, heartbeatTimestamp));
    }

    public void Wake() => Reader.Wake();

    /// <summary>Ends this stream alone, so that its client comes again. Any thread may call it.</summary>
    public void Interrupt(string reason)
    {
        interruption = new(EndReason.Unavailable, reason, Time.GetTimestamp());
        Wake();
    }

    public void Dispose()
    {
        feed.Remove(Reader);
        Reader.Dispose();
        Windows?.Dispose();
    }

    /// <summary>The first multiple of <paramref name="stride"/> from <paramref name="block"/> on.</summary>
    protected static ulong RoundUp(ulong block, uint stride) =>
        block > ulong.MaxValue - stride ? ulong.MaxValue : (block + stride - 1) / stride * stride;

    /// <summary>Sends the next frame, window or discontinuity, if one is due.</summary>
    /// <param name="isEnding">No more frames will come.</param>
    protected abstract bool TrySendProgress(bool isEnding);

    /// <summary>The block and the time that are worth waking for.</summary>
    protected abstract (ulong Block, long Timestamp) NextOfInterest();

    /// <summary>
    /// When to add the frames from this block on to the statistics: several at once, to wake less often.
    /// </summary>
    protected ulong EndOfBatch(ulong block)
    {
        const int MaxFrames = 16;
        ulong frames = (ulong)Math.Clamp(Log.CapacityBytes / 64 / Math.Max(1, Frame.Length), 1, MaxFrames);
        return block > ulong.MaxValue - MaxFrames
            ? block
            : Math.Min(block + frames, RoundUp(block + 1, Windows!.Blocks)) - 1;
    }

    protected bool SendFrame(ulong skippedFrames = 0)
    {
        message.WriteField(SubscribeResponse.FrameFieldNumber, filter.Apply(Frame));
        if (skippedFrames > 0)
        {
            message.WriteField(SubscribeResponse.SkippedFramesFieldNumber, skippedFrames);
        }

        return true;
    }

    protected bool TrySendWindow() => Windows?.TakeCompleted() is { } completed && Send(completed);

    protected bool TrySendLastWindow()
    {
        Windows?.EndRun();
        return TrySendWindow();
    }

    /// <summary>Tells of the move to <see cref="Epoch"/> and <see cref="NextBlock"/>.</summary>
    protected bool SendDiscontinuity()
    {
        string cause = Epoch.Reason switch
        {
            DiscontinuityReason.Reset => "the twin was reset",
            DiscontinuityReason.Seek => "the replay was moved",
            _ => $"the twin was restored from its checkpoint at block {Epoch.FirstBlock}",
        };
        string text = $"{cause}; frames go on from block {NextBlock} of epoch {Epoch.Epoch}";
        return Send(new() { Discontinuity = new() { Reason = Epoch.Reason, Next = Next, Message = text } });
    }

    protected bool SendEnd(EndReason reason, string text)
    {
        End = new StreamEnd { Reason = reason, Next = Next, Message = text };
        return Send(new() { End = End });
    }

    public static void Check(SubscribeRequest request)
    {
        var problems = new Problems();
        if (!Enum.IsDefined(request.Delivery))
        {
            problems.Error("delivery", "must be every frame or latest");
        }

        if (request.UserIds.Count > ScenarioLimits.Users)
        {
            problems.Error("user_ids", $"has more than {ScenarioLimits.Users} ids", Refusal.ResourceExhausted);
        }

        if (request.CellIds.Count > ScenarioLimits.Cells)
        {
            problems.Error("cell_ids", $"has more than {ScenarioLimits.Cells} ids", Refusal.ResourceExhausted);
        }

        if (request.OmitFrames && request.Window is null)
        {
            problems.Error("omit_frames", "leaves nothing to send; set `window` too");
        }

        if (request.Window?.Blocks > WindowStream.MaxBlocks)
        {
            problems.Error("window.blocks", $"must be at most {WindowStream.MaxBlocks}");
        }

        if (request.Window is { OutageBelowBpsHz: not (>= 0 and <= double.MaxValue) })
        {
            problems.Error("window.outage_below_bps_hz", "must be a finite number, 0 or more");
        }

        if (request.MaxRateHz is not (>= 0 and <= double.MaxValue))
        {
            problems.Error("max_rate_hz", "must be a finite number, 0 or more");
        }
        else if (request.MaxRateHz > 0 && request.Delivery != Delivery.Latest)
        {
            problems.Error("max_rate_hz", "needs DELIVERY_LATEST; to thin a gap-free stream, use `every_nth_block`");
        }

        Triggers.Check(request, problems);
        problems.ThrowIfErrors();
    }

    private static void CheckCells(SubscribeRequest request, LiveSettings twin)
    {
        HashSet<string>? known = null;
        foreach ((string field, string id) in request.CellIds.Select((id, i) => ($"cell_ids[{i}]", id))
            .Concat(request.Triggers.Index().Where(trigger => trigger.Item.HasCell)
                .Select(trigger => ($"triggers[{trigger.Index}].cell", trigger.Item.Cell))))
        {
            if (!(known ??= [.. twin.Cells.Select(cell => cell.Id)]).Contains(id))
            {
                string others = known.Count == 0 ? "this twin has no `cells`, so leave it out"
                    : $"there are {string.Join(", ", twin.Cells.Take(4).Select(cell => Problems.Quote(cell.Id)))}"
                        + (known.Count > 4 ? " and more" : "");
                throw new InputException(field, $"there is no cell {Problems.Quote(id)}; {others}", Refusal.NotFound);
            }
        }
    }

    private bool TrySendAny()
    {
        // Read before the log, so that all the frames that came before an end are seen.
        TwinInfo description = feed.Description;
        TwinFeed.Closure? closure = feed.Closed ?? interruption;

        // A twin whose settings change in every block must not crowd out a slow subscriber's frames.
        bool isNews = !ReferenceEquals(description, sentDescription);
        bool mayDescribe = !hasJustDescribed;
        hasJustDescribed = false;
        if (isNews && mayDescribe)
        {
            return SendDescription(description);
        }

        // A deleted twin's streams end with OK, so they must first send all that it published.
        if (closure is { Reason: not EndReason.Deleted } && Time.GetElapsedTime(closure.Timestamp) > CatchUpAfterClose)
        {
            return SendEnd(closure.Reason, closure.Message);
        }

        bool isOver = description.Status.IsOver() && description.Epoch == Epoch.Epoch;
        if (TrySendProgress(isEnding: isOver || closure is not null))
        {
            return true;
        }

        if (isNews)
        {
            return SendDescription(description);
        }

        if (closure is not null)
        {
            return TrySendLastWindow() || SendEnd(closure.Reason, closure.Message);
        }

        if (isOver)
        {
            return TrySendLastWindow() || (description.Status == TwinStatus.Failed
                ? SendEnd(EndReason.Failed, $"the twin failed: {description.Failure}")
                : SendEnd(EndReason.Finished, "the run is over"));
        }

        return Time.GetTimestamp() >= heartbeatTimestamp && Send(new() { Heartbeat = new() { Next = Next } });
    }

    private bool SendDescription(TwinInfo description)
    {
        (sentDescription, hasJustDescribed) = (description, true);
        return Send(new() { Twin = feed.Describe() });
    }

    private bool Send(SubscribeResponse response)
    {
        response.WriteTo(message);
        return true;
    }
}
