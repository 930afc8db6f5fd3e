using Twin.Formats;
using Twin.Protocol;

namespace Twin.Hosting.Feeds;

/// <summary>
/// All that subscribers see of a twin: its description, its frames and its end. One writer fills it, which is the
/// twin's thread, or a stream from another node.
/// </summary>
internal sealed class TwinFeed(TwinInfo first, HostLimits limits, TimeProvider time) : IThreadPoolWorkItem
{
    private readonly Lock membership = new();
    private volatile FeedReader[] readers = [];
    private volatile TwinInfo description = first;
    private volatile Closure? closure;
    private volatile HeavyParts wantedParts;
    private volatile uint userCount = first.UserCount;
    private ulong revision = first.Revision;
    private bool isWakeQueued;
    private bool mustWakeAll;

    public event Action? SubscriberArrived;

    /// <summary>It is closed, and no subscriber reads its history any more. It may come more than once.</summary>
    public event Action? Drained;

    public FrameLog Log { get; } = new(limits.HistoryBytes, first.Epoch, first.NextBlock);

    public HostLimits Limits => limits;

    public TimeProvider Time => time;

    /// <summary>Replaced, never changed, when subscribers are to be told. Its counters may be stale.</summary>
    public TwinInfo Description => description;

    /// <summary>Rises with every new <see cref="Description"/>.</summary>
    public long DescriptionVersion { get; private set; }

    public Closure? Closed => closure;

    public HeavyParts WantedParts => wantedParts;

    public int SubscriberCount => readers.Length;

    /// <summary>For a copy of another node's feed, whose history may reach further back than this one's.</summary>
    public Cursor? OldestAtSource { get; set; }

    /// <summary>
    /// The twin as it is now. It shares its parts with other callers' copies, so leave those unchanged.
    /// </summary>
    public TwinInfo Describe()
    {
        TwinInfo known = description;
        EpochSpan epoch = Log.Present;
        return new TwinInfo
        {
            Id = known.Id,
            Scenario = known.Scenario,
            OmittedFields = { known.OmittedFields },
            Settings = known.Settings,
            Clock = known.Clock,
            Status = known.Status,
            Failure = known.Failure,
            Epoch = epoch.Epoch,
            OldestBlock =
                OldestAtSource is { } oldest && oldest.Epoch == epoch.Epoch ? oldest.Block : Log.OldestBlock(epoch),
            NextBlock = Log.EndBlock(epoch),
            Revision = Volatile.Read(ref revision),
            UserCount = userCount,
            CellCount = known.CellCount,
            Warnings = { known.Warnings },
            Replay = known.Replay,
        };
    }

    public void Publish(Frame frame)
    {
        Log.Append(frame);
        QueueWake();
    }

    public void Publish(ReadOnlySpan<byte> frame, bool mayHaveOptionalParts)
    {
        Log.Append(frame, mayHaveOptionalParts);
        QueueWake();
    }

    /// <summary>Comes after the frames that it describes, and after <see cref="FrameLog.BeginEpoch"/>.</summary>
    public void Publish(TwinInfo changed)
    {
        Count(changed.Revision, changed.UserCount);
        description = changed;
        DescriptionVersion++;
        WakeAll();
    }

    /// <summary>Updates what changes too often to tell subscribers of.</summary>
    public void Count(ulong presentRevision, uint presentUsers)
    {
        Volatile.Write(ref revision, presentRevision);
        userCount = presentUsers;
    }

    /// <summary>Ends every stream, present and future. Any thread may call it.</summary>
    public void Close(EndReason reason, string message)
    {
        closure ??= new Closure(reason, message, time.GetTimestamp());
        WakeAll();
        ReportIfDrained();
    }

    /// <summary>For a writer that can wait: whether a gap-free subscriber might lose a frame to the next one.</summary>
    public bool IsHeldUp()
    {
        bool isHeldUp = false;
        foreach (FeedReader reader in readers)
        {
            // Asks them all, so that the time allowed to several stalled readers runs together.
            if (reader.HoldsUp(Log, limits.SubscriberWait))
            {
                reader.Wake();
                isHeldUp = true;
            }
        }

        return isHeldUp;
    }

    public void AnnounceSubscriber() => SubscriberArrived?.Invoke();

    public void Add(FeedReader reader)
    {
        lock (membership)
        {
            if (readers.Length >= limits.Subscribers)
            {
                throw new InputException(
                    "twin_id",
                    $"the twin has {limits.Subscribers} subscribers, which is the limit; close one first",
                    Refusal.ResourceExhausted);
            }

            SetReaders([.. readers, reader]);
        }
    }

    public void ChangeParts(FeedReader reader, HeavyParts parts)
    {
        lock (membership)
        {
            reader.Parts = parts;
            SetReaders(readers);
        }
    }

    public void Remove(FeedReader reader)
    {
        lock (membership)
        {
            SetReaders([.. readers.Where(other => other != reader)]);
        }

        ReportIfDrained();
    }

    void IThreadPoolWorkItem.Execute()
    {
        Interlocked.Exchange(ref isWakeQueued, false);
        long reached = Interlocked.Exchange(ref mustWakeAll, false) ? long.MaxValue : Log.NextSequence;
        foreach (FeedReader reader in readers)
        {
            reader.WakeIfReached(reached);
        }
    }

    private void SetReaders(FeedReader[] present)
    {
        wantedParts = present.Aggregate(HeavyParts.None, (parts, reader) => parts | reader.Parts);
        readers = present;
    }

    private void ReportIfDrained()
    {
        lock (membership)
        {
            if (closure is not null && readers.Length == 0)
            {
                Drained?.Invoke();
            }
        }
    }

    private void WakeAll()
    {
        Interlocked.Exchange(ref mustWakeAll, true);
        QueueWake();
    }

    // The writer pays for one work item, however many subscribers there are.
    private void QueueWake()
    {
        if (readers.Length > 0 && !Interlocked.Exchange(ref isWakeQueued, true))
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
    }

    internal sealed record Closure(EndReason Reason, string Message, long Timestamp);
}
