using Twin.Protocol;

namespace Twin.Cluster.Nodes;

/// <summary>A block of an epoch, in the order in which a twin runs them.</summary>
[GenerateSerializer, Immutable, Alias("simtwin.place")]
internal readonly record struct Place(ulong Epoch, ulong Block)
{
    public bool IsBefore(Place other) => (Epoch, Block).CompareTo((other.Epoch, other.Block)) < 0;

    public Place Following() => this with { Block = Block + 1 };

    public Place OrEarlier(Place other) => other.IsBefore(this) ? other : this;
}

/// <summary>A moment on the twin's node.</summary>
/// <param name="Number">Rises with each mark that a remote reader gives out.</param>
/// <param name="Head">The block that was to run next.</param>
[GenerateSerializer, Immutable, Alias("simtwin.mark")]
internal sealed record Mark(long Number, Place Head);

/// <summary>How far a copy of a feed has come.</summary>
[GenerateSerializer, Immutable, Alias("simtwin.progress")]
internal sealed record Progress(Place Next, long DescriptionVersion, long MarkNumber);

/// <summary>Consecutive frames of one epoch, and the twin's state from just before they were read.</summary>
/// <param name="First">Later than what was asked for, if an epoch has begun or frames have left the history.</param>
/// <param name="Reason">Why the epoch began.</param>
/// <param name="Description">A serialized TwinInfo, unless the puller has this version.</param>
/// <param name="Oldest">The oldest block held of the twin's present epoch.</param>
/// <param name="IsAtHead">There was nothing more to send.</param>
/// <param name="End">Unspecified while the feed is open.</param>
/// <param name="ArePlain">No frame has an optional part. Always false from a node of the first release.</param>
[GenerateSerializer, Immutable, Alias("simtwin.batch")]
internal sealed record Batch(
    Place First,
    DiscontinuityReason Reason,
    List<byte[]> Frames,
    byte[]? Description,
    long DescriptionVersion,
    long MarkNumber,
    ulong Revision,
    uint UserCount,
    Place Oldest,
    bool IsAtHead,
    EndReason End,
    string EndMessage,
    bool ArePlain);
