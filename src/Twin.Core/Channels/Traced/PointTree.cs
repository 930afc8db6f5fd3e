namespace Twin.Core.Channels.Traced;

/// <summary>A k-d tree, which finds the points nearest to a place without allocating.</summary>
internal sealed class PointTree
{
    private const int LeafSize = 8;

    private readonly Point3[] points;

    // Each part of the order has its median along an axis in the middle.
    private readonly int[] order;
    private readonly byte[] axes;

    public PointTree(Point3[] points)
    {
        (this.points, order, axes) = (points, [.. Enumerable.Range(0, points.Length)], new byte[points.Length]);
        Split(0, points.Length, new Random(1));
    }

    /// <param name="place">Where to look.</param>
    /// <param name="radius">How far.</param>
    /// <param name="nearest">Receives them, the nearest first; where there are too few, point -1 at the radius.</param>
    public void FindNearest(Point3 place, double radius, Span<Neighbor> nearest)
    {
        nearest.Fill(new(-1, radius * radius));
        Search(0, points.Length, place, nearest);
        foreach (ref Neighbor neighbor in nearest)
        {
            neighbor = neighbor with { Distance = Math.Sqrt(neighbor.Distance) };
        }
    }

    private static double Along(Point3 point, int axis) => axis == 0 ? point.X : axis == 1 ? point.Y : point.Z;

    private void Split(int start, int end, Random pivots)
    {
        if (end - start <= LeafSize)
        {
            return;
        }

        Point3 low = points[order[start]], high = low;
        foreach (int index in order.AsSpan(start..end))
        {
            (double x, double y, double z) = points[index];
            low = new(double.MinNative(low.X, x), double.MinNative(low.Y, y), double.MinNative(low.Z, z));
            high = new(double.MaxNative(high.X, x), double.MaxNative(high.Y, y), double.MaxNative(high.Z, z));
        }

        (Point3 size, int middle) = (high - low, (start + end) / 2);
        axes[middle] = (byte)(size.X >= Math.Max(size.Y, size.Z) ? 0 : size.Y >= size.Z ? 1 : 2);
        Select(start, end - 1, middle, axes[middle], pivots);
        Split(start, middle, pivots);
        Split(middle + 1, end, pivots);
    }

    /// <summary>Hoare's quickselect.</summary>
    private void Select(int first, int last, int rank, int axis, Random pivots)
    {
        while (first < last)
        {
            double pivot = Along(points[order[pivots.Next(first, last + 1)]], axis);
            (int left, int right) = (first, last);
            while (left <= right)
            {
                while (Along(points[order[left]], axis) < pivot)
                {
                    left++;
                }

                while (Along(points[order[right]], axis) > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (order[left], order[right]) = (order[right], order[left]);
                    (left, right) = (left + 1, right - 1);
                }
            }

            (first, last) = (right < rank ? left : first, rank < left ? right : last);
        }
    }

    /// <summary>Here distances are squared.</summary>
    private void Search(int start, int end, Point3 place, Span<Neighbor> nearest)
    {
        while (end - start > LeafSize)
        {
            int middle = (start + end) / 2;
            double beyond = Along(place - points[order[middle]], axes[middle]);
            Search(beyond < 0 ? start : middle + 1, beyond < 0 ? middle : end, place, nearest);
            if (beyond * beyond >= nearest[^1].Distance)
            {
                return;
            }

            Offer(order[middle], place, nearest);
            (start, end) = beyond < 0 ? (middle + 1, end) : (start, middle);
        }

        foreach (int index in order.AsSpan(start..end))
        {
            Offer(index, place, nearest);
        }
    }

    private void Offer(int index, Point3 place, Span<Neighbor> nearest)
    {
        Point3 step = place - points[index];
        double squared = step.Dot(step);
        for (int rank = nearest.Length - 1; rank >= 0 && squared < nearest[rank].Distance; rank--)
        {
            nearest[rank] = rank > 0 && squared < nearest[rank - 1].Distance ? nearest[rank - 1] : new(index, squared);
        }
    }

    internal readonly record struct Neighbor(int Point, double Distance);
}
