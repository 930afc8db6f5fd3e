using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>One way from an aperture's centre to a user.</summary>
/// <param name="DelayS">From the aperture.</param>
/// <param name="Gain">
/// With the whole phase at the carrier, for time as exp(-jwt). It follows the user's place, which is the Doppler shift.
/// </param>
/// <param name="Departure">A unit vector in the world's axes.</param>
/// <param name="RangeM">The radius of its wavefront; infinite for a plane wave.</param>
internal readonly record struct PropagationPath(
    double DelayS, Complex Gain, Point3 Departure, double RangeM = double.PositiveInfinity)
{
    public const double LightMps = 299_792_458;

    public static PropagationPath Direct(Aperture from, Point3 userM, double powerGain)
    {
        Point3 ray = userM - from.CenterM;
        double rangeM = Math.Max(ray.Length, from.WavelengthM);
        return new(
            rangeM / LightMps, Phasor(Math.Sqrt(powerGain), rangeM / from.WavelengthM), ray * (1 / rangeM), rangeM);
    }

    public static Complex Phasor(double amplitude, double turns)
    {
        (double sin, double cos) = double.SinCosPi(2 * (turns - Math.Round(turns)));
        return new Complex(amplitude * cos, amplitude * sin);
    }
}

/// <summary>A geometric channel, which is a list of paths.</summary>
internal abstract class PathChannel : ILinkChannel
{
    [ThreadStatic]
    private static PropagationPath[]? scratch;

    public abstract LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block);

    /// <summary>The paths, good until this thread's next call of any link.</summary>
    public abstract ReadOnlySpan<PropagationPath> Trace(Aperture from, Point3 userM, ulong block);

    public virtual double? MeanGainAt(Aperture from, Point3 userM, ulong block) =>
        Decibels.ToPowerRatio(-LargeScaleAt(from, userM, block).PathLossDb!.Value) * from.ElementGainToward(userM);

    public double Fill(Aperture from, Point3 userM, ulong block, double blockageGain, Span<Complex> row) =>
        from.Synthesize(Trace(from, userM, block), blockageGain, row);

    /// <summary>Room for what <see cref="Trace"/> returns.</summary>
    protected static Span<PropagationPath> Scratch(int paths) =>
        (scratch?.Length >= paths ? scratch : scratch = new PropagationPath[2 * paths]).AsSpan(0, paths);
}
