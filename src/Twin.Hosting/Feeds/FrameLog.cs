using Google.Protobuf;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Hosting.Feeds;

/// <summary>
/// A twin's latest frames, serialized, in bounded memory. One thread writes and any number read, with no lock, so that
/// a reader that loses its core cannot hold the writer up: the writer gives frames up before it overwrites them, and a
/// reader checks after copying that its frame is still held.
/// </summary>
internal sealed class FrameLog
{
    // Every frame counts as at least this much, which bounds the index.
    private const int MinFrameBytes = 256;
    private const int MaxEpochs = 1024;

    private readonly PagedRing<byte> bytes;
    private readonly PagedRing<Entry> entries;
    private readonly FrameBuffer serialized = new();
    private readonly int maxFrameBytes;
    private volatile EpochSpan oldestEpoch;
    private volatile EpochSpan present;
    private int epochCount = 1;
    private long oldestSequence;
    private long nextSequence;
    private long nextOffset;

    public FrameLog(long capacityBytes, ulong epoch, ulong firstBlock)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacityBytes, 4 * MinFrameBytes);
        CapacityBytes = capacityBytes;
        maxFrameBytes = (int)Math.Min(capacityBytes / 4, int.MaxValue);
        bytes = new(capacityBytes);
        entries = new((capacityBytes / MinFrameBytes) + 1);

        // Only a restored twin has epochs before its log's first.
        oldestEpoch = present = new EpochSpan(epoch, firstBlock, 0, DiscontinuityReason.Restored);
    }

    public long CapacityBytes { get; }

    public EpochSpan Present => present;

    public long NextSequence => Volatile.Read(ref nextSequence);

    private long OldestSequence => Volatile.Read(ref oldestSequence);

    /// <summary>The block after the last one that the epoch has so far.</summary>
    public ulong EndBlock(EpochSpan epoch) => epoch.BlockAt(EndSequence(epoch));

    /// <summary>The epoch's oldest block held, or its <see cref="EndBlock"/> if none is.</summary>
    public ulong OldestBlock(EpochSpan epoch)
    {
        long oldest = Math.Max(OldestSequence, epoch.FirstSequence);
        return epoch.BlockAt(Math.Min(oldest, EndSequence(epoch)));
    }

    /// <summary>Null for an epoch still to come. One that is forgotten is empty, and leads on to those held.</summary>
    public EpochSpan? Find(ulong epoch)
    {
        EpochSpan? found = oldestEpoch;
        while (found is not null && found.Epoch < epoch)
        {
            found = found.Next;
        }

        return found is null || found.Epoch == epoch
            ? found
            : new EpochSpan(epoch, 0, found.FirstSequence, found.Reason) { Next = found };
    }

    /// <returns>False if the block has not run, or has left the log.</returns>
    public bool TryRead(EpochSpan epoch, ulong block, FrameBuffer into)
    {
        long sequence = epoch.SequenceOf(block);
        if (block < epoch.FirstBlock || sequence >= EndSequence(epoch))
        {
            return false;
        }

        Entry entry = entries[sequence];
        if (!IsStillHeld(sequence))
        {
            return false;
        }

        Span<byte> copy = into.Begin(block, entry.Length, entry.HasOptionalParts);
        if (entry.Oversized is { } oversized)
        {
            oversized.CopyTo(copy);
        }
        else
        {
            bytes.Read(entry.Offset, copy);
        }

        return IsStillHeld(sequence);
    }

    /// <summary>For the writer. The frame must be the present epoch's next.</summary>
    public void Append(Frame frame)
    {
        if (frame.Block != present.BlockAt(nextSequence))
        {
            throw new InvalidOperationException($"Block {frame.Block} came in place of {EndBlock(present)}.");
        }

        int length = frame.CalculateSize();
        Span<byte> buffer = length > maxFrameBytes ? new byte[length] : serialized.Begin(frame.Block, length, false);
        frame.WriteTo(buffer);
        Append(buffer, HasOptionalParts(frame));
    }

    /// <summary>The same for one that is serialized already.</summary>
    public void Append(ReadOnlySpan<byte> frame, bool mayHaveOptionalParts)
    {
        int charged = Math.Clamp(frame.Length, MinFrameBytes, maxFrameBytes);
        GiveUpFramesBefore(nextOffset + charged - CapacityBytes);
        byte[]? oversized = frame.Length > maxFrameBytes ? frame.ToArray() : null;
        if (oversized is null)
        {
            bytes.Write(nextOffset, frame);
        }

        entries[nextSequence] = new Entry(nextOffset, frame.Length, mayHaveOptionalParts, oversized);
        nextOffset += charged;
        Interlocked.Increment(ref nextSequence);
    }

    /// <summary>For the writer.</summary>
    public void BeginEpoch(ulong epoch, ulong firstBlock, DiscontinuityReason reason)
    {
        var begun = new EpochSpan(epoch, firstBlock, nextSequence, reason);
        present.Next = begun;
        present = begun;
        if (++epochCount > MaxEpochs)
        {
            oldestEpoch = oldestEpoch.Next!;
            epochCount--;
        }
    }

    /// <summary>For the writer: whether the frame is held now, and one more of any size could push it out.</summary>
    public bool IsAtRisk(long sequence) =>
        sequence >= oldestSequence
        && sequence < nextSequence
        && nextOffset + maxFrameBytes - entries[sequence].Offset > CapacityBytes;

    private static bool HasOptionalParts(Frame frame)
    {
        bool found = frame.Commands.Count > 0;
        for (int index = 0; !found && index < frame.Users.Count; index++)
        {
            UserFrame user = frame.Users[index];
            found = (user.Channel ?? user.BelievedChannel ?? user.ApertureField) is not null
                || user.Measurements.Count > 0;
        }

        return found;
    }

    private long EndSequence(EpochSpan epoch)
    {
        // In this order: a head read after the epoch was found open could already belong to the next.
        long head = NextSequence;
        return epoch.Next?.FirstSequence ?? head;
    }

    private bool IsStillHeld(long sequence)
    {
        Interlocked.MemoryBarrier();
        return sequence >= OldestSequence;
    }

    private void GiveUpFramesBefore(long offset)
    {
        while (oldestSequence < nextSequence && entries[oldestSequence].Offset < offset)
        {
            entries[Interlocked.Increment(ref oldestSequence) - 1] = default;
        }
    }

    /// <param name="Oversized">A frame of over a quarter of the log is kept apart, and counts as a quarter.</param>
    private readonly record struct Entry(long Offset, int Length, bool HasOptionalParts, byte[]? Oversized);
}
