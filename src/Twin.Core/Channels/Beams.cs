using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>
/// The fields of a base station's streams as they leave its elements in one subband: all that another cell's user
/// needs of it. Many threads may read what one has written.
/// </summary>
internal sealed class Beams(int maxStreams, int maxElements)
{
    // For each stream, the two rows whose plain dot products with a row of complex numbers are the parts of h^H f.
    private readonly double[] fields = new double[4 * maxStreams * maxElements];
    private int streams;

    public int Elements { get; private set; }

    /// <summary>Summed over streams and elements. Times a channel's mean gain, it is the mean received power.</summary>
    public double RadiatedPower { get; private set; }

    public void Clear(int elements) => (streams, Elements, RadiatedPower) = (0, elements, 0);

    /// <param name="field">Per unit amplitude.</param>
    /// <param name="power">The stream's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Complex> field, double power)
    {
        if (power == 0)
        {
            return;
        }

        Span<Complex> rows = MemoryMarshal.Cast<double, Complex>(fields.AsSpan(4 * streams++ * Elements, 4 * Elements));
        double amplitude = Math.Sqrt(power), sum = 0;
        for (int n = 0; n < field.Length; n++)
        {
            (double re, double im) = (field[n].Real * amplitude, field[n].Imaginary * amplitude);
            (rows[n], rows[Elements + n]) = (new(re, -im), new(im, re));
            sum += (re * re) + (im * im);
        }

        RadiatedPower += sum;
    }

    /// <summary>Of all streams, through the row h^H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ReceivedPower(ReadOnlySpan<Complex> row)
    {
        ReadOnlySpan<double> parts = MemoryMarshal.Cast<Complex, double>(row);
        double power = 0;
        for (int i = 0; i < 2 * streams; i++)
        {
            double part = Vectors.Dot(parts, fields.AsSpan(i * parts.Length, parts.Length));
            power += part * part;
        }

        return power;
    }
}
