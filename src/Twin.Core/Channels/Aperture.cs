using System.Numerics;
using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>Where a base station's antennas are, and the way that they face.</summary>
/// <param name="MastTopM">The middle of the row of antennas.</param>
/// <param name="AzimuthDeg">From east toward north.</param>
/// <param name="DowntiltDeg">Below the horizon.</param>
internal readonly record struct Pose(Point3 MastTopM, double AzimuthDeg, double DowntiltDeg)
{
    /// <summary>The stack's x and y, and the way that it faces. They are exact at right angles.</summary>
    public (Point3 X, Point3 Y, Point3 Boresight) Axes()
    {
        (double north, double east) = double.SinCosPi(AzimuthDeg / 180);
        (double sin, double cos) = double.SinCosPi(DowntiltDeg / 180);
        return (new(north, -east, 0), new(sin * east, sin * north, cos), new(cos * east, cos * north, -sin));
    }
}

/// <summary>
/// The elements from which channels start: a stack's last layer, or a row of bare antennas. Threads may share one.
/// </summary>
internal sealed unsafe class Aperture
{
    /// <summary>An element's power gain to the side and behind, relative to boresight.</summary>
    private const double MinElementGain = 1e-3;

    private readonly Point3 axisX;
    private readonly Point3 axisY;

    // The elements' coordinates in the plane.
    private readonly ComplexRows points;
    private readonly Band band;
    private readonly int firstSubband;

    private Aperture(Pose pose, Band band, bool isMiddleOnly, double depthWavelengths, Point3[] layout)
    {
        (MastTopM, WavelengthM, IsStack) = (pose.MastTopM, band.WavelengthM, depthWavelengths > 0);
        (this.band, firstSubband, Subbands) = isMiddleOnly ? (band, band.Middle, 1) : (band, 0, band.Subbands);
        (axisX, axisY, Boresight) = pose.Axes();
        CenterM = MastTopM + (Boresight * (depthWavelengths * WavelengthM));
        OffsetsWavelengths = Array.ConvertAll(layout, place => (axisX * place.X) + (axisY * place.Y));
        points = new ComplexRows(1, FloatBuffer.Pad(layout.Length));
        foreach ((int element, Point3 place) in layout.Index())
        {
            points[0, element] = new Complex(place.X, place.Y);
        }
    }

    public bool IsStack { get; }

    /// <summary>Of the carrier.</summary>
    public double WavelengthM { get; }

    /// <summary>A row has each one's values in turn.</summary>
    public int Subbands { get; }

    public Point3 MastTopM { get; }

    public Point3 CenterM { get; }

    public Point3 Boresight { get; }

    /// <summary>Each element's place from <see cref="CenterM"/>, in the world's axes.</summary>
    public Point3[] OffsetsWavelengths { get; }

    public static Aperture OfStack(StackGeometry stack, Pose pose, double wavelengthM) =>
        OfStack(stack, pose, new Band(wavelengthM));

    public static Aperture OfStack(StackGeometry stack, Pose pose, Band band, bool isMiddleOnly = false) => new(
        pose, band, isMiddleOnly, stack.ThicknessWavelengths,
        [.. Enumerable.Range(0, stack.Atoms).Select(stack.AtomOffset)]);

    /// <summary>A row from the top of the mast along x. A shorter channel is that of its first antennas.</summary>
    public static Aperture OfAntennas(int count, double spacingWavelengths, Pose pose, Band band, bool isMiddleOnly) =>
        new(pose, band, isMiddleOnly, 0,
            [.. Enumerable.Range(0, count).Select(m => new Point3(m * spacingWavelengths, 0, 0))]);

    /// <summary>An element's power pattern, at the cosine of the angle from boresight.</summary>
    public static double ElementGain(double cosine) => Math.Max(cosine, MinElementGain);

    /// <summary>The same toward a point.</summary>
    public double ElementGainToward(Point3 pointM) =>
        ElementGain((pointM - CenterM).Dot(Boresight) / Math.Max((pointM - CenterM).Length, WavelengthM));

    /// <summary>
    /// The row h^H that paths give: h[n] = sum of gain x sqrt(pattern) x exp(j 2 pi x element n's extra distance).
    /// Away from the carrier, each path turns by its delay, and the elements lie more wavelengths apart.
    /// </summary>
    /// <param name="paths">From <see cref="CenterM"/>.</param>
    /// <param name="powerGain">A factor on every path's power.</param>
    /// <param name="row">Receives the row.</param>
    /// <returns>The paths' powers at one element, added up.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public double Synthesize(ReadOnlySpan<PropagationPath> paths, double powerGain, Span<Complex> row)
    {
        // Path loss spans more than single precision does.
        double unit = 1e-150, power = 0;
        foreach (ref readonly PropagationPath path in paths)
        {
            unit = double.MaxNative(unit, Math.Abs(path.Gain.Real) + Math.Abs(path.Gain.Imaginary));
        }

        Span<Wave> waves = paths.Length <= 64 ? stackalloc Wave[paths.Length] : new Wave[paths.Length];
        for (int i = 0; i < paths.Length; i++)
        {
            ref readonly PropagationPath path = ref paths[i];
            Complex field = path.Gain * (Math.Sqrt(ElementGain(path.Departure.Dot(Boresight))) / unit);
            power += (field.Real * field.Real) + (field.Imaginary * field.Imaginary);
            waves[i] = new Wave(
                (float)field.Real, (float)field.Imaginary, (float)path.Departure.Dot(axisX),
                (float)path.Departure.Dot(axisY), (float)(WavelengthM / path.RangeM));
        }

        unit *= Math.Sqrt(powerGain);
        float* re = stackalloc float[2 * points.Length], im = re + points.Length;
        int elements = row.Length / Subbands;
        for (int subband = 0; subband < Subbands; subband++)
        {
            (double offsetHz, float stretch) =
                (band.OffsetHz(firstSubband + subband), (float)band.Stretch(firstSubband + subband));
            new Span<float>(re, 2 * points.Length).Clear();
            for (int i = 0; i < paths.Length; i++)
            {
                double turns = offsetHz * paths[i].DelayS;
                Kernels.Widest.AddWave(
                    waves[i], stretch, (float)(turns - Math.Round(turns)), points.Row(0), re, points.Length);
            }

            Span<Complex> part = row.Slice(subband * elements, elements);
            for (int element = 0; element < part.Length; element++)
            {
                part[element] = new Complex(re[element] * unit, im[element] * unit);
            }
        }

        return power * unit * unit;
    }
}
