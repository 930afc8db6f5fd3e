namespace Twin.Formats.Paths;

/// <summary>A place in the ray tracer's metres.</summary>
internal readonly record struct Place(double X, double Y, double Z)
{
    public double DistanceTo(Place other) => double.Hypot(double.Hypot(X - other.X, Y - other.Y), Z - other.Z);

    public override string ToString() => $"({X:0.###}, {Y:0.###}, {Z:0.###})";
}

/// <summary>One path, with the conventions of <see cref="Protocol.PathReceiver"/>.</summary>
/// <param name="Arrival">Null if the file has none.</param>
internal readonly record struct TracedPath(
    double DelayS, double GainDb, double PhaseRad, Direction Departure, Direction? Arrival, double DopplerHz = 0)
{
    /// <summary>What a delay takes from the phase.</summary>
    public static double LagRad(double carrierGhz, double delayS) =>
        2 * Math.PI * Math.IEEERemainder(carrierGhz * 1e9 * delayS, 1);
}

internal readonly record struct Direction(double AzimuthDeg, double ZenithDeg)
{
    /// <summary>The margin forgives pi in single precision.</summary>
    public bool IsPossible => double.IsFinite(AzimuthDeg) && ZenithDeg is >= -1e-3 and <= 180 + 1e-3;

    public bool IsOpposite(Direction other) => Math.Abs(ZenithDeg + other.ZenithDeg - 180) < 0.01
        && Math.Abs(Math.IEEERemainder(AzimuthDeg - other.AzimuthDeg + 180, 360)) < 0.01;
}
