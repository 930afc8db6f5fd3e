using Google.Protobuf;
using Twin.Protocol;

namespace Twin.Simulation.Frames;

/// <summary>Lets sets of ids be searched with the bytes of a serialized frame, with no string made.</summary>
internal sealed class Utf8Ids
    : IEqualityComparer<ByteString>, IAlternateEqualityComparer<ReadOnlySpan<byte>, ByteString>
{
    public static Utf8Ids Comparer { get; } = new();

    /// <summary>It comes first in a serialized <see cref="UserFrame"/> or <see cref="CellFrame"/>.</summary>
    public static ReadOnlySpan<byte> Of(ReadOnlySpan<byte> part)
    {
        var fields = new WireFields(part);
        return fields.MoveNext() && fields.Number == UserFrame.IdFieldNumber ? fields.Content : [];
    }

    public ByteString Create(ReadOnlySpan<byte> alternate) => ByteString.CopyFrom(alternate);

    public bool Equals(ByteString? x, ByteString? y) => x == y;

    public bool Equals(ReadOnlySpan<byte> alternate, ByteString other) => alternate.SequenceEqual(other.Span);

    public int GetHashCode(ByteString obj) => GetHashCode(obj.Span);

    public int GetHashCode(ReadOnlySpan<byte> alternate)
    {
        var hash = default(HashCode);
        hash.AddBytes(alternate);
        return hash.ToHashCode();
    }
}
