using System.Diagnostics;
using Google.Protobuf;
using Twin.Cluster.Nodes;
using Twin.Hosting.Feeds;
using Twin.Hosting.Timing;
using Twin.Protocol;

namespace Twin.Cluster.Streams;

/// <summary>Reads a twin's feed for another node. To the twin it is one gap-free subscriber.</summary>
internal sealed class RemoteReader : IDisposable
{
    public static readonly TimeSpan MaxPullWait = TimeSpan.FromSeconds(2);

    private const int BatchBytes = 256 << 10;

    private readonly FeedReader reader = new(HeavyParts.None, TimeProvider.System);
    private readonly FrameBuffer frame = new();
    private long markNumber;

    public RemoteReader(TwinFeed feed)
    {
        Feed = feed;

        // Unannounced: a twin that waits for a subscriber starts only once the other node has one ready.
        feed.Add(reader);
    }

    public TwinFeed Feed { get; }

    public long UsedTimestamp { get; private set; } = Stopwatch.GetTimestamp();

    public Mark Want(HeavyParts parts)
    {
        if (Feed.Closed is not null)
        {
            throw Refusals.Moving();
        }

        Feed.ChangeParts(reader, parts);
        EpochSpan present = Feed.Log.Present;
        var head = new Place(present.Epoch, Feed.Log.EndBlock(present));
        var mark = new Mark(Interlocked.Increment(ref markNumber), head);
        reader.Wake();
        return mark;
    }

    /// <summary>One at a time.</summary>
    public async Task<Batch> PullAsync(Progress known)
    {
        UsedTimestamp = Stopwatch.GetTimestamp();
        long deadline = TimeProvider.System.After(MaxPullWait);
        while (true)
        {
            Batch batch = Read(known, out long nextSequence);
            bool isNews =
                batch is not { Frames.Count: 0, Description: null, End: EndReason.Unspecified, IsAtHead: true }
                || (batch.First, batch.MarkNumber) != (known.Next, known.MarkNumber);
            if (isNews || Stopwatch.GetTimestamp() >= deadline)
            {
                return batch;
            }

            await reader.WaitAsync(Feed.Log, nextSequence, deadline);
        }
    }

    public void Dispose()
    {
        Feed.Remove(reader);
        reader.Wake();
        reader.Dispose();
    }

    private Batch Read(Progress known, out long nextSequence)
    {
        // All this before the log, so that the frames which came before an end are sent before it.
        long mark = Volatile.Read(ref markNumber), version = Feed.DescriptionVersion;
        (TwinInfo description, TwinInfo now, TwinFeed.Closure? closure) =
            (Feed.Description, Feed.Describe(), Feed.Closed);

        FrameLog log = Feed.Log;
        (EpochSpan epoch, ulong first) = (log.Find(known.Next.Epoch)!, known.Next.Block);
        if (epoch.Next is { } following && first >= log.EndBlock(epoch))
        {
            (epoch, first) = (following, following.FirstBlock);
        }

        reader.Need(epoch, Math.Max(first, epoch.FirstBlock));
        List<byte[]> frames = [];
        bool arePlain = true;
        do
        {
            first = Math.Max(first, log.OldestBlock(epoch));
            int bytes = 0;
            while (bytes < BatchBytes && log.TryRead(epoch, first + (ulong)frames.Count, frame))
            {
                frames.Add(frame.Bytes.ToArray());
                bytes += frame.Length;
                arePlain &= !frame.HasOptionalParts;
            }
        }
        while (frames.Count == 0 && first < log.OldestBlock(epoch));

        ulong next = first + (ulong)frames.Count;
        nextSequence = epoch.SequenceOf(next);
        bool isAtHead = next >= log.EndBlock(epoch) && epoch.Next is null;
        return new Batch(
            new Place(epoch.Epoch, first),
            epoch.Reason,
            frames,
            version == known.DescriptionVersion ? null : description.ToByteArray(),
            version,
            mark,
            now.Revision,
            now.UserCount,
            new Place(now.Epoch, now.OldestBlock),
            isAtHead,
            isAtHead && closure is not null ? closure.Reason : EndReason.Unspecified,
            closure?.Message ?? "",
            arePlain);
    }
}
