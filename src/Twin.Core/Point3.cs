namespace Twin.Core;

/// <summary>A point or a displacement. Each member that takes one names its unit.</summary>
/// <param name="X">East; in a stack, along the antennas.</param>
/// <param name="Y">North; in a stack, across the antennas.</param>
/// <param name="Z">Up; in a stack, away from the antennas.</param>
public readonly record struct Point3(double X, double Y, double Z)
{
    /// <summary>The distance from the origin.</summary>
    public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z));

    /// <summary>The distance from the z axis.</summary>
    public double HorizontalLength => Math.Sqrt((X * X) + (Y * Y));

    /// <summary>The sum of two displacements.</summary>
    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The displacement from <paramref name="b"/> to <paramref name="a"/>.</summary>
    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>A displacement, scaled.</summary>
    public static Point3 operator *(Point3 a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    internal double Dot(Point3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    /// <summary>Seen from above; of equals, the first.</summary>
    internal int IndexOfNearest(ReadOnlySpan<Point3> places)
    {
        (int nearest, double minSquare) = (0, double.PositiveInfinity);
        for (int i = 0; i < places.Length; i++)
        {
            double x = places[i].X - X, y = places[i].Y - Y, square = (x * x) + (y * y);
            (nearest, minSquare) = square < minSquare ? (i, square) : (nearest, minSquare);
        }

        return nearest;
    }
}
