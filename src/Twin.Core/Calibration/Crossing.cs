using System.Numerics;
using System.Runtime.CompilerServices;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;
using Floats = System.Numerics.Vector<float>;

namespace Twin.Core.Calibration;

/// <summary>
/// The free space from one set of points to the next (antennas, a layer's atoms or probes), and how a misfit changes as
/// they move. Its matrix is scaled to keep a random field's power, which the probes' unknown gain makes up for.
/// </summary>
internal sealed unsafe class Crossing
{
    private readonly Point3[] sources;
    private readonly Point3[] targets;
    private readonly Complex[,] entries;
    private readonly ComplexRows entrySlopes;

    /// <summary>
    /// The matrices are square, of a <paramref name="size"/> that holds both the sources and the targets.
    /// </summary>
    public Crossing(StackGeometry geometry, Point3[] sources, Point3[] targets, int size)
    {
        (this.sources, this.targets) = (sources, targets);
        entries = new Complex[size, size];
        double power = 0;
        for (int to = 0; to < targets.Length; to++)
        {
            for (int from = 0; from < sources.Length; from++)
            {
                Complex entry = entries[to, from] = geometry.Diffraction(targets[to] - sources[from]);
                power += (entry.Real * entry.Real) + (entry.Imaginary * entry.Imaginary);
            }
        }

        Scale = Math.Sqrt(sources.Length / power);
        Forward = new PackedMatrix(size, (to, from) => entries[to, from] * Scale);
        Backward = new PackedMatrix(size, (from, to) => entries[to, from] * Scale);
        entrySlopes = new ComplexRows(sources.Length, FloatBuffer.Pad(size));
    }

    public PackedMatrix Forward { get; }

    /// <summary>The transpose of <see cref="Forward"/>.</summary>
    public PackedMatrix Backward { get; }

    private double Scale { get; }

    /// <summary>Adds each row's outer product of the slope by the targets' fields and the sources' fields.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(ComplexRows targetSlopes, ComplexRows sourceFields, int rows)
    {
        int length = entrySlopes.Length;
        for (int from = 0; from < sources.Length; from++)
        {
            for (int to = 0; to < targets.Length; to += Floats.Count)
            {
                Floats reRe = default, imIm = default, reIm = default, imRe = default;
                float* slope = targetSlopes.Row(0) + to, field = sourceFields.Row(0) + from;
                for (int row = 0; row < rows; row++, slope += 2 * length, field += 2 * length)
                {
                    Floats slopeRe = Vector.Load(slope), slopeIm = Vector.Load(slope + length);
                    Floats fieldRe = new(field[0]), fieldIm = new(field[length]);
                    reRe = Vector.MultiplyAddEstimate(slopeRe, fieldRe, reRe);
                    imIm = Vector.MultiplyAddEstimate(slopeIm, fieldIm, imIm);
                    reIm = Vector.MultiplyAddEstimate(slopeRe, fieldIm, reIm);
                    imRe = Vector.MultiplyAddEstimate(slopeIm, fieldRe, imRe);
                }

                float* sum = entrySlopes.Row(from) + to;
                (Vector.Load(sum) + reRe - imIm).Store(sum);
                (Vector.Load(sum + length) + reIm + imRe).Store(sum + length);
            }
        }
    }

    /// <summary>Adds the slope by each point's position, from all that <see cref="AddSlopes"/> has gathered.</summary>
    public void AddPositionSlopes(Point3[] bySource, Point3[] byTarget)
    {
        for (int from = 0; from < sources.Length; from++)
        {
            for (int to = 0; to < targets.Length; to++)
            {
                // An entry is z f(d), so its gradient is itself x (f'/f x path / d + the unit vector along z / z).
                Point3 path = targets[to] - sources[from];
                double distance = path.Length, near = 1 / (Math.Tau * distance);
                Complex growth = new Complex(1 - (3 * near * near), 3 * near) * new Complex(near, 1)
                    * (Math.Tau / (1 + (near * near)));
                Complex share = entrySlopes[from, to] * entries[to, from] * Scale;
                Point3 slope = (path * ((share * growth).Real / distance)) + new Point3(0, 0, share.Real / path.Z);
                byTarget[to] += slope;
                bySource[from] -= slope;
            }
        }
    }
}
