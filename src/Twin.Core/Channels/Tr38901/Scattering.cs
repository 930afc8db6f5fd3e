using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Twin.Core.Numerics;
using Doubles = System.Runtime.Intrinsics.Vector512<double>;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Twin.Core.Channels.Tr38901;

/// <summary>
/// The clusters of one condition, as functions of a user's place. Each is drawn for a tile of the ground, and fades
/// out toward the tile's edge. Each has its own shifted tiling, so they come and go in turn, and nothing jumps. A
/// network traces many links for each solve, so the clusters are the lanes of a vector.
/// </summary>
internal sealed unsafe class Scattering(ulong seed, LinkStatistics statistics)
{
    public const int Clusters = 8;

    /// <summary>The share of a tile's width over which its cluster fades in.</summary>
    private const float FadeShare = 0.125f;

    /// <summary>The widest spreads that step 4 of clause 7.5 allows.</summary>
    private const double MaxAzimuthSpreadDeg = 104, MaxZenithSpreadDeg = 52;

    // K, DS, ASD and ZSD.
    private readonly RandomField[] fields = [.. Enumerable.Range(0, 4)
        .Select(index => new RandomField(SeededRandom.Derive(seed, (ulong)index), statistics.CorrelationM))];

    /// <summary>Writes the direct path, if there is one, and the clusters.</summary>
    /// <returns>How many paths those are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Trace(Aperture from, Point3 userM, double powerGain, Cache cache, Span<PropagationPath> paths)
    {
        GridPlace place = fields[0].Locate(userM);
        var lengths = LinkLengths.Between(from.MastTopM, userM);
        Vector256<double> large = Vector256.Exp(Math.Log(10) * Vector256.Create(
            statistics.RicianFactorDb is { } k ? k.At(fields[0].At(place, ref cache.Squares[0])) / 10 : 0,
            statistics.LgDelaySpreadS.At(fields[1].At(place, ref cache.Squares[1])),
            statistics.LgAzimuthSpreadDeg.At(fields[2].At(place, ref cache.Squares[2])),
            statistics.LgZenithSpreadDeg(lengths).At(fields[3].At(place, ref cache.Squares[3]))));
        bool hasDirect = statistics.RicianFactorDb is not null;
        double scattered = hasDirect ? 1 / (1 + large[0]) : 1;
        Floats shares = ShareOut(from, userM, cache) * (float)scattered;

        // The clusters are stretched until all paths together have the spreads of this place. Without a direct path
        // they are themselves centred on its direction.
        Floats delaysS = Stretch(cache.Delay, shares, large[1], isCentred: false);
        Floats azimuths = Stretch(cache.Azimuth, shares, Math.Min(large[2], MaxAzimuthSpreadDeg) / 360, !hasDirect);
        Floats zeniths = Stretch(cache.Zenith, shares, Math.Min(large[3], MaxZenithSpreadDeg) / 360, !hasDirect)
            + Vector256.Create((float)((statistics.ZenithOffsetDeg?.Invoke(lengths) ?? 0) / 360));
        Doubles turns = cache.OriginTurns
            - (((cache.ArrivalX * userM.X) + (cache.ArrivalY * userM.Y)) * (1 / from.WavelengthM));

        var direct = PropagationPath.Direct(from, userM, powerGain * (1 - scattered));
        double sinZenith = Math.Sqrt(
            (direct.Departure.X * direct.Departure.X) + (direct.Departure.Y * direct.Departure.Y));
        (double east, double north) =
            sinZenith > 0 ? (direct.Departure.X / sinZenith, direct.Departure.Y / sinZenith) : (1, 0);

        // One pass turns the direct path's azimuth and zenith, and each cluster's amplitude.
        const int Length = 4 * Clusters;
        float* given = stackalloc float[6 * Length], angles = given + (2 * Length), ones = angles + Length;
        float* re = ones + Length, im = re + Length;
        new Span<float>(ones, Length).Fill(1);
        Put(given, Vector256.Create((float)east), Vector256.Create((float)direct.Departure.Z), Vector256.Sqrt(shares));
        Put(given + Length, Vector256.Create((float)north), Vector256.Create((float)sinZenith), default);
        Put(angles, azimuths, zeniths, Narrow(turns - Vector512.Floor(turns)));
        Kernels.Widest.Rotate(given, angles, ones, re, Length);
        double amplitude = Math.Sqrt(powerGain);
        for (int c = 0; c < Clusters; c++)
        {
            paths[c] = new PropagationPath(
                direct.DelayS + delaysS[c],
                new Complex(amplitude * re[(2 * Clusters) + c], amplitude * im[(2 * Clusters) + c]),
                new Point3(im[Clusters + c] * re[c], im[Clusters + c] * im[c], re[Clusters + c]));
        }

        paths[Clusters] = direct;
        return hasDirect ? Clusters + 1 : Clusters;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(float* row, Floats first, Floats second, Floats third)
    {
        first.Store(row);
        second.Store(row + Clusters);
        third.Store(row + (2 * Clusters));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Narrow(Doubles values) => Vector256.Narrow(values.GetLower(), values.GetUpper());

    /// <summary>To a root mean square spread, weighted by shares of the power whose remainder lies at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Stretch(Floats values, Floats shares, double spread, bool isCentred)
    {
        float mean = Vector256.Sum(shares * values);
        Floats centred = values - Vector256.Create(mean);
        float variance = Vector256.Sum(shares * centred * centred)
            + (isCentred ? 0 : MathF.Max(1 - Vector256.Sum(shares), 0) * mean * mean);
        return (isCentred ? centred : values) * (float)(spread / Math.Sqrt(Math.Max(variance, 1e-12)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Fade(Doubles withinTile)
    {
        Floats x = Narrow(Vector512.MinNative(withinTile, Doubles.One - withinTile)) * (1 / FadeShare);
        x = Vector256.MinNative(x, Floats.One);
        return x * x * (Vector256.Create(3f) - (2 * x));
    }

    /// <summary>Finds the clusters of a place, and their shares of the scattered power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Floats ShareOut(Aperture from, Point3 userM, Cache cache)
    {
        Doubles shifts = Doubles.Indices * (1.0 / Clusters);
        Doubles u = Vector512.Create(userM.X / statistics.CorrelationM) + shifts, x = Vector512.Floor(u);
        Doubles v = Vector512.Create(userM.Y / statistics.CorrelationM) + shifts, y = Vector512.Floor(v);
        if (x != cache.TileX || y != cache.TileY)
        {
            Redraw(x, y, from, cache);
        }

        Floats fade = Fade(u - x) * Fade(v - y), powers = cache.Power * fade * fade;
        return powers / Vector256.Sum(powers);
    }

    private void Redraw(Doubles x, Doubles y, Aperture from, Cache cache)
    {
        for (int c = 0; c < Clusters; c++)
        {
            if (x[c] != cache.TileX[c] || y[c] != cache.TileY[c])
            {
                double shift = 0.5 - ((double)c / Clusters);
                Draw(c, new Point3(x[c] + shift, y[c] + shift, 0) * statistics.CorrelationM, from, cache);
            }
        }

        (cache.TileX, cache.TileY) = (x, y);
    }

    /// <summary>Steps 5 to 7 of clause 7.5: late clusters are weak, and weak ones lie far out.</summary>
    private void Draw(int c, Point3 centerM, Aperture from, Cache cache)
    {
        var random = new SeededRandom(SeededRandom.Derive(
            SeededRandom.Derive(seed, BitConverter.DoubleToUInt64Bits(centerM.X)),
            BitConverter.DoubleToUInt64Bits(centerM.Y)));
        double delay = -Math.Log(1 - random.NextDouble());
        double power = Math.Exp(-delay * (statistics.DelayScaling - 1))
            * Decibels.ToPowerRatio(statistics.ClusterShadowingDb * random.NextGaussian());
        double Offset() => Math.CopySign(Math.Sqrt(delay), random.NextDouble() - 0.5) + (random.NextGaussian() / 7);

        // The direct path has no spread, so the clusters must have the more.
        double rician = statistics.RicianFactorDb is { } k ? Decibels.ToPowerRatio(k.Mean) : 0;
        (double north, double east) = Math.SinCos(
            Math.Atan2(from.MastTopM.Y - centerM.Y, from.MastTopM.X - centerM.X) + (random.NextGaussian()
                * double.DegreesToRadians(Math.Pow(10, statistics.LgArrivalSpreadDeg)) * Math.Sqrt(1 + rician)));
        cache.Power = cache.Power.WithElement(c, (float)Math.Max(power, 1e-20));
        cache.Delay = cache.Delay.WithElement(c, (float)delay);
        cache.Azimuth = cache.Azimuth.WithElement(c, (float)Offset());
        cache.Zenith = cache.Zenith.WithElement(c, (float)Offset());
        (cache.ArrivalX, cache.ArrivalY) = (cache.ArrivalX.WithElement(c, east), cache.ArrivalY.WithElement(c, north));
        cache.OriginTurns = cache.OriginTurns.WithElement(
            c, random.NextDouble() + (((east * centerM.X) + (north * centerM.Y)) / from.WavelengthM));
    }

    [InlineArray(4)]
    internal struct FourSquares
    {
        private GridSquare first;
    }

    /// <summary>What was drawn around one user's last place.</summary>
    internal sealed class Cache
    {
        public FourSquares Squares;

        public Doubles TileX = Vector512.Create(double.NaN), TileY;

        /// <summary>Relative to the others; and from the direct path, in units that each place scales.</summary>
        public Floats Power, Delay, Azimuth, Zenith;

        /// <summary>From the user toward the last scatterer, which decides the Doppler shift.</summary>
        public Doubles ArrivalX, ArrivalY;

        /// <summary>The phase that the wave would have at the origin.</summary>
        public Doubles OriginTurns;
    }
}
