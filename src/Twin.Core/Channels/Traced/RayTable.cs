namespace Twin.Core.Channels.Traced;

/// <summary>Rays by their point and transmitter. Its size follows theirs, however few of the pairs have any.</summary>
internal sealed class RayTable
{
    private readonly Ray[] rays;

    // In the order of their points, and then of their transmitters.
    private readonly Bundle[] bundles;
    private readonly int[] firstBundles;

    /// <param name="points">How many there are.</param>
    /// <param name="rays">Is sorted and kept.</param>
    /// <param name="keys">For each ray, from <see cref="Key"/>.</param>
    public RayTable(int points, Ray[] rays, long[] keys)
    {
        (this.rays, firstBundles) = (rays, new int[points + 1]);
        if (Enumerable.Range(0, keys.Length).Any(ray => ray > 0 && keys[ray] < keys[ray - 1]))
        {
            Array.Sort(keys, rays);
        }

        bundles = new Bundle[Enumerable.Range(0, keys.Length).Count(ray => ray == 0 || keys[ray] != keys[ray - 1])];
        for (int start = 0, end = 0, count = 0; start < rays.Length; start = end)
        {
            (double power, int strongest, int earliest) = (0, start, start);
            for (; end < rays.Length && keys[end] == keys[start]; end++)
            {
                power += rays[end].Power;
                strongest = rays[end].Amplitude > rays[strongest].Amplitude ? end : strongest;
                earliest = rays[end].DelayS < rays[earliest].DelayS ? end : earliest;
            }

            bundles[count++] = new((int)keys[start], start, end - start, strongest, earliest, power);
            firstBundles[(keys[start] >> 32) + 1] = count;
        }

        for (int point = 1; point <= points; point++)
        {
            firstBundles[point] = Math.Max(firstBundles[point], firstBundles[point - 1]);
        }
    }

    public int Points => firstBundles.Length - 1;

    public ref readonly Ray this[int ray] => ref rays[ray];

    public ReadOnlySpan<Ray> this[Bundle bundle] => rays.AsSpan(bundle.Start, bundle.Count);

    public static long Key(int point, int transmitter) => ((long)point << 32) + transmitter;

    public ReadOnlySpan<Bundle> At(int point) => bundles.AsSpan(firstBundles[point]..firstBundles[point + 1]);

    /// <returns>An empty one if nothing arrives.</returns>
    public Bundle At(int point, int transmitter) =>
        At(point).BinarySearch(new ByTransmitter(transmitter)) is >= 0 and int found ? At(point)[found] : default;

    /// <summary>The rays from one transmitter to one point, by their indices, and their powers added up.</summary>
    internal readonly record struct Bundle(
        int Transmitter, int Start, int Count, int Strongest, int Earliest, double Power);

    private readonly struct ByTransmitter(int transmitter) : IComparable<Bundle>
    {
        public int CompareTo(Bundle other) => transmitter - other.Transmitter;
    }
}
