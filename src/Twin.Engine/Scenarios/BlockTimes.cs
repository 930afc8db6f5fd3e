using Twin.Protocol;

namespace Twin.Engine.Scenarios;

internal static class BlockTimes
{
    /// <summary>The first block that starts at or after a time, forgiving the rounding of decimal fractions.</summary>
    public static ulong FirstBlockFrom(double timeS, ClockSettings clock) =>
        (ulong)Math.Max(0, Math.Ceiling((timeS * 1000 / clock.BlockMs) - 1e-6));
}
