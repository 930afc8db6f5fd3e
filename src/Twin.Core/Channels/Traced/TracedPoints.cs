namespace Twin.Core.Channels.Traced;

/// <summary>One point's part in a user's channel.</summary>
/// <param name="Point">Its index.</param>
/// <param name="Weight">On its rays' amplitudes, since a ray that neighbours share adds up in phase.</param>
/// <param name="StepM">From the point to the user.</param>
/// <param name="ElapsedS">Over which Doppler shifts act.</param>
internal readonly record struct Share(int Point, double Weight, Point3 StepM, double ElapsedS = 0);

/// <summary>
/// The points at which rays were traced. Within a third of the way to the next, the nearest stands alone; beyond, it
/// gives way smoothly. Threads share it.
/// </summary>
/// <param name="placesM">Empty if they are unknown.</param>
/// <param name="rays">At each of them.</param>
internal abstract class TracedPoints(Point3[] placesM, RayTable rays)
{
    public const int MaxShares = 4;

    /// <summary>The farthest that a ray is carried at full strength.</summary>
    public const double MaxReachM = 10;

    /// <summary>In reaches, where it has faded out.</summary>
    protected const double FadeEnd = 1.5;

    public Point3[] PlacesM => placesM;

    public RayTable Rays => rays;

    /// <summary>Nothing but time tells one snapshot from the next.</summary>
    public virtual bool IsStill => false;

    /// <returns>How many shares it wrote.</returns>
    public abstract int Blend(double timeS, Point3 userM, Span<Share> shares);

    /// <summary>From 1 at 0 to 0 at 1, and level at both ends.</summary>
    protected static double Fall(double part) => part <= 0 ? 1 : part < 1 ? 1 - (part * part * (3 - (2 * part))) : 0;

    protected static double Fade(double distanceM, double reachM) => Fall(((distanceM / reachM) - 1) / (FadeEnd - 1));
}

/// <summary>One user's snapshots. The time chooses among them, and the user's place carries their rays on.</summary>
/// <param name="timesS">Rising. The first holds before them, and the last after.</param>
/// <param name="placesM">Of each, or empty.</param>
/// <param name="rays">At each.</param>
internal sealed class TracedRoute(double[] timesS, Point3[] placesM, RayTable rays) : TracedPoints(placesM, rays)
{
    public override bool IsStill { get; } = Array.TrueForAll(placesM, place => place == placesM[0]);

    public override int Blend(double timeS, Point3 userM, Span<Share> shares)
    {
        int found = Array.BinarySearch(timesS, timeS);
        int before = Math.Max(found >= 0 ? found : ~found - 1, 0), after = Math.Min(before + 1, timesS.Length - 1);
        double part = before == after ? 0 : Math.Max((timeS - timesS[before]) / (timesS[after] - timesS[before]), 0);
        double early = Fall((3 * part) - 1);

        // A command may take the user off its route.
        double strength = PlacesM.Length == 0
            ? 1
            : Fade((userM - PlacesM[before] - ((PlacesM[after] - PlacesM[before]) * part)).Length, MaxReachM);
        int count = 0;
        foreach ((int point, double weight) in (ReadOnlySpan<(int, double)>)[(before, early), (after, 1 - early)])
        {
            if (weight * strength > 0)
            {
                shares[count++] = new(
                    point, weight * strength, PlacesM.Length == 0 ? default : userM - PlacesM[point],
                    IsStill ? timeS - timesS[point] : 0);
            }
        }

        return count;
    }
}

/// <summary>Receivers that serve whoever is near. Each reaches as far as its fourth neighbour.</summary>
internal sealed class TracedGrid : TracedPoints
{
    /// <summary>So that a dense row of receivers serves its pavement, and not only its own line.</summary>
    public const double MinReachM = 3;

    private readonly PointTree tree;
    private readonly float[] reachesM;

    public TracedGrid(Point3[] placesM, RayTable rays)
        : base(placesM, rays)
    {
        (tree, reachesM) = (new(placesM), new float[placesM.Length]);
        Span<PointTree.Neighbor> nearest = stackalloc PointTree.Neighbor[MaxShares + 1];
        for (int point = 0; point < placesM.Length; point++)
        {
            tree.FindNearest(placesM[point], MaxReachM, nearest);
            reachesM[point] = (float)Math.Max(nearest[^1].Distance, MinReachM);
        }
    }

    public override int Blend(double timeS, Point3 userM, Span<Share> shares)
    {
        Span<PointTree.Neighbor> nearest = stackalloc PointTree.Neighbor[MaxShares + 1];
        tree.FindNearest(userM, 2 * FadeEnd * MaxReachM, nearest);

        // A weight is gone at twice the nearest distance, or sooner, where its point leaves the nearest four.
        double nearestM = nearest[0].Distance, marginM = Math.Min(nearestM, nearest[^1].Distance - nearestM), sum = 0;
        int count = 0;
        for (int rank = 0; rank < MaxShares && nearest[rank] is ( >= 0 and int point, double distanceM); rank++)
        {
            Point3 stepM = userM - PlacesM[point];
            double weight = rank == 0 ? 1 : Fall((distanceM - nearestM) / marginM);
            sum += weight;
            weight *= Fade(stepM.HorizontalLength, reachesM[point]) * Fade(distanceM, MaxReachM);
            if (weight > 0)
            {
                shares[count++] = new(point, weight, stepM);
            }
        }

        foreach (ref Share share in shares[..count])
        {
            share = share with { Weight = share.Weight / sum };
        }

        return count;
    }
}
