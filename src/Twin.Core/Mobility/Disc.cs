using Twin.Core.Numerics;

namespace Twin.Core.Mobility;

/// <summary>A horizontal disc that random motion keeps to.</summary>
/// <param name="CenterM">Its centre.</param>
/// <param name="RadiusM">Its radius.</param>
public readonly record struct Disc(Point3 CenterM, double RadiusM)
{
    internal static Point3 Along(double headingRad, double length) =>
        new(length * Math.Cos(headingRad), length * Math.Sin(headingRad), 0);

    internal bool Contains(Point3 pointM) => (pointM - CenterM).HorizontalLength <= RadiusM;

    internal Point3 Draw(ref SeededRandom random) =>
        CenterM + Along(random.NextAngleRad(), RadiusM * Math.Sqrt(random.NextDouble()));

    internal double HeadingToCenterRad(Point3 fromM) => Math.Atan2(CenterM.Y - fromM.Y, CenterM.X - fromM.X);
}
