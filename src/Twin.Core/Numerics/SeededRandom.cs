using System.Numerics;

namespace Twin.Core.Numerics;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/> it allocates nothing, splits into independent streams by key, and
/// gives the same numbers in every release of the runtime, which recordings depend on.
/// </summary>
internal struct SeededRandom(ulong seed)
{
    private ulong state = seed;

    public static ulong Derive(ulong seed, ulong key) =>
        new SeededRandom(new SeededRandom(seed).NextBits() ^ key).NextBits();

    public static ulong Derive(ulong seed, string key)
    {
        foreach (char letter in key)
        {
            seed = Derive(seed, letter);
        }

        return seed;
    }

    public ulong NextBits()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double NextAngleRad() => Math.Tau * NextDouble();

    /// <summary>Circular Gaussian with unit mean power.</summary>
    public Complex NextComplexGaussian() =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - NextDouble())), NextAngleRad());

    public double NextGaussian() => NextComplexGaussian().Real * Math.Sqrt(2);
}
