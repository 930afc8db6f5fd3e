using System.Numerics;

namespace Twin.Core.Channels.Traced;

/// <summary>A path as a ray tracer found it at one point.</summary>
/// <param name="DelayS">From the transmitter.</param>
/// <param name="Amplitude">The root of its power gain.</param>
/// <param name="Turns">Its whole phase at the traced carrier over 2 pi, for time as exp(-jwt).</param>
/// <param name="Departure">A unit vector.</param>
/// <param name="Arrival">A unit vector from the point toward where the wave comes from; zero if it is unknown.</param>
/// <param name="DopplerHz">Positive where the path shortens.</param>
internal readonly record struct Ray(
    double DelayS, float Amplitude, float Turns, Vector3 Departure, Vector3 Arrival, float DopplerHz)
{
    /// <summary>Directions that differ by less, in radians, differ by a file's rounding.</summary>
    private const double SameRad = 0.01;

    public double Power => (double)Amplitude * Amplitude;

    public double LengthM => DelayS * PropagationPath.LightMps;

    public static Vector3 Toward(double azimuthDeg, double zenithDeg)
    {
        (double north, double east) = double.SinCosPi(azimuthDeg / 180);
        (double across, double up) = double.SinCosPi(zenithDeg / 180);
        return new((float)(across * east), (float)(across * north), (float)up);
    }

    public static Point3 Widen(Vector3 direction) => new(direction.X, direction.Y, direction.Z);

    /// <summary>Whether it is the straight line, as nearly as a file can tell.</summary>
    /// <param name="lineM">From the transmitter to its point.</param>
    public bool IsDirect(Point3 lineM) => Math.Abs(LengthM - lineM.Length) < 0.02 + (0.002 * lineM.Length)
        && (Widen(Departure) - (lineM * (1 / lineM.Length))).Length < SameRad;

    /// <summary>
    /// The path at a place nearby. It comes from an image of the transmitter, which lies its length away toward its
    /// arrival. That is exact for reflections off flat surfaces.
    /// </summary>
    /// <param name="lineM">From the transmitter to its point.</param>
    /// <param name="stepM">From its point to the place.</param>
    /// <returns>How much longer it is there, the factor on its amplitude, and its departure.</returns>
    public (double ExtraM, double Spreading, Point3 Departure) CarryOn(Point3 lineM, Point3 stepM)
    {
        const double MinLengthM = 0.01;
        Point3 departure = Widen(Departure);
        Point3 heading = Arrival == default ? HeadingAfterOneBounce(lineM) : Widen(Arrival) * -1;
        double lengthM = Math.Max(LengthM, MinLengthM);
        Point3 fromImageM = (heading * lengthM) + stepM;
        double newLengthM = Math.Max(fromImageM.Length, MinLengthM);

        // A difference of squares, since the heading has only single precision.
        double extraM = (stepM.Dot(stepM) + (2 * lengthM * heading.Dot(stepM))) / (lengthM + newLengthM);
        return (extraM, lengthM / newLengthM, Mirrored(fromImageM * (1 / newLengthM), heading, departure));
    }

    /// <summary>Applies the mirrors that take a heading to its departure: a level one, and one other.</summary>
    private static Point3 Mirrored(Point3 direction, Point3 heading, Point3 departure)
    {
        if (heading.Z * departure.Z < 0)
        {
            (direction, heading) = (direction with { Z = -direction.Z }, heading with { Z = -heading.Z });
        }

        Point3 normal = heading - departure;
        double squared = normal.Dot(normal);
        return direction - (normal * (squared < SameRad * SameRad ? 1 : 2 * direction.Dot(normal) / squared));
    }

    /// <summary>The bounce lies on the departure's line, where the two legs add up to the length.</summary>
    private Point3 HeadingAfterOneBounce(Point3 lineM)
    {
        Point3 departure = Widen(Departure);
        double firstLegM = ((LengthM * LengthM) - lineM.Dot(lineM)) / (2 * (LengthM - departure.Dot(lineM)));
        Point3 lastLegM = lineM - (departure * firstLegM);
        return !IsDirect(lineM) && firstLegM > 0 && lastLegM.Length is > 0 and < double.PositiveInfinity
            ? lastLegM * (1 / lastLegM.Length)
            : departure;
    }
}
