namespace Twin.Engine.Files;

/// <summary>A zip entry's checksum, which the runtime's reader does not verify.</summary>
internal static class Crc32
{
    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(value =>
        Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte next in bytes)
        {
            crc = (crc >> 8) ^ Remainders[(byte)(crc ^ next)];
        }

        return ~crc;
    }
}
