namespace Twin.Core.Channels;

/// <summary>beta(d) = C0 (d / d0)^-n, and C0 for d below d0.</summary>
/// <param name="ReferenceGain">C0, as a plain power ratio.</param>
/// <param name="ReferenceDistanceM">d0.</param>
/// <param name="Exponent">n.</param>
public sealed record PathLoss(double ReferenceGain, double ReferenceDistanceM = 1, double Exponent = 3.5)
{
    /// <summary>(lambda / 4 pi d)^2, the usual C0.</summary>
    public static double FreeSpaceGain(double wavelengthM, double distanceM = 1) =>
        Math.Pow(wavelengthM / (4 * Math.PI * distanceM), 2);

    /// <summary>beta, as a plain power ratio.</summary>
    public double GainAt(double distanceM) =>
        ReferenceGain * Math.Pow(Math.Max(distanceM / ReferenceDistanceM, 1), -Exponent);
}
