namespace Twin.Core.Numerics;

/// <summary>
/// What random numbers are for. Each use has a stream of its own; the values are part of what a seed means.
/// </summary>
internal enum RandomUse : ulong
{
    Fading = 1,
    Motion = 2,
    Placement = 3,
    Group = 4,
    Solver = 5,
    HardwareErrors = 6,
    HardwareFaults = 7,
    Sounding = 8,
    PilotNoise = 9,
    ConventionalFading = 10,
    Surroundings = 11,
    Traffic = 12,
    Decoding = 13,
    Cell = 14,
}

internal static class Seeds
{
    public static ulong For(ulong seed, RandomUse use, ulong index = 0) =>
        SeededRandom.Derive(SeededRandom.Derive(seed, (ulong)use), index);

    /// <summary>The root of one user's streams, so that no user's numbers depend on who else exists.</summary>
    public static ulong OfUser(ulong seed, string id) => SeededRandom.Derive(seed, id);
}
