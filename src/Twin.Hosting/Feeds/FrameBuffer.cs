using Twin.Protocol;

namespace Twin.Hosting.Feeds;

/// <summary>One serialized <see cref="Frame"/>, in memory that is reused for the next.</summary>
internal sealed class FrameBuffer
{
    private byte[] memory = [];

    public ulong Block { get; private set; }

    public int Length { get; private set; }

    /// <summary>It may have some <see cref="FramePart"/>.</summary>
    public bool HasOptionalParts { get; private set; }

    public ReadOnlySpan<byte> Bytes => memory.AsSpan(0, Length);

    /// <returns>The memory to fill.</returns>
    public Span<byte> Begin(ulong block, int length, bool hasOptionalParts)
    {
        if (memory.Length < length)
        {
            memory = new byte[length + (length / 2)];
        }

        (Block, Length, HasOptionalParts) = (block, length, hasOptionalParts);
        return memory.AsSpan(0, length);
    }
}
