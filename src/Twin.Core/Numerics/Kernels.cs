using System.Numerics;
using System.Runtime.Intrinsics;

namespace Twin.Core.Numerics;

/// <summary>
/// The SIMD kernels at one vector width. Complex arguments are rows as in <see cref="ComplexRows"/>, and every
/// length is a multiple of <see cref="FloatBuffer.Padding"/> unless it says otherwise.
/// </summary>
internal abstract unsafe class Kernels
{
    public static Kernels Widest { get; } =
        OfWidth(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128);

    public abstract int WidthBits { get; }

    /// <summary>Any width runs anywhere: the runtime emulates those that the machine lacks.</summary>
    public static Kernels OfWidth(int bits) => bits switch
    {
        512 => new Kernels<Lanes512>(),
        256 => new Kernels<Lanes256>(),
        128 => new Kernels<Lanes128>(),
        _ => throw new ArgumentOutOfRangeException(nameof(bits)),
    };

    /// <summary>
    /// y = matrix x, for <paramref name="rows"/> vectors whose rows are <paramref name="length"/> long.
    /// </summary>
    public abstract void Multiply(PackedMatrix matrix, float* x, float* y, int rows, int length);

    /// <summary>Replaces each row's four quarters by their four-point Walsh-Hadamard transform.</summary>
    public abstract void Butterfly(float* values, int rows, int length);

    /// <summary>Replaces each column of a strip by its discrete Fourier transform, in a scrambled order.</summary>
    public abstract void Transform(FourierPlan plan, float* strip);

    /// <summary>Undoes <see cref="Transform"/>, but for a factor of the length.</summary>
    public abstract void InverseTransform(FourierPlan plan, float* strip);

    /// <summary>strip = factors x strip, element by element.</summary>
    public abstract void MultiplyStrips(float* factors, float* strip, int floats);

    /// <summary>y = factors x, element by element, for each row of x.</summary>
    public abstract void Modulate(float* factors, float* x, float* y, int rows, int length);

    /// <summary>products[k x bRows + j] = sum over n of a[k, n] b[j, n], as real and imaginary pairs.</summary>
    public abstract void InnerProducts(float* a, int aRows, float* b, int bRows, float* products, int length);

    /// <summary>y = responses exp(j 2 pi turns x tunable), for one row.</summary>
    public abstract void Rotate(float* responses, float* turns, float* tunable, float* y, int length);

    /// <summary>y[n] = sum over s of exp(j 2 pi turns[s x length + n]).</summary>
    public abstract void SumPhasors(float* turns, int terms, float* y, int length);

    /// <summary>
    /// Adds a wave's field to the row y, at points whose x and y are the two halves of a row. Its frequency is a
    /// stretch times the one that lengths refer to, and it is some turns late.
    /// </summary>
    public abstract void AddWave(in Wave wave, float stretch, float lateTurns, float* points, float* y, int length);

    /// <summary>slopes[n] = -tunable[n] Im(sum over k, j of factors[k x rows + j] a[k, n] b[j, n]).</summary>
    public abstract void PhaseSlopes(
        float* a, float* b, float* factors, float* tunable, float* slopes, int rows, int length);

    public abstract float Dot(float* a, float* b, int length);

    /// <summary>y = aScale x a + bScale x b.</summary>
    public abstract void Combine(float aScale, float* a, float bScale, float* b, float* y, int length);

    /// <summary>Offers each atom of one layer its other phases, in order. Returns how many took one.</summary>
    public abstract int Scan(LayerScan scan);

    /// <summary>Fills <see cref="LayerRelaxation.Gains"/> with the sums over n of users[k, n] streams[j, n].</summary>
    public abstract void FindGains(LayerRelaxation layer, float* users, float* streams);

    /// <summary>Moves all atoms of one layer at once, within the convex hull of their alphabet.</summary>
    public abstract void Relax(LayerRelaxation layer);

    /// <summary>Adds to each atom's turns the multiple of 2^-bits that is nearest to the angle of z / start.</summary>
    public abstract void AddNearestTurns(float* z, Complex start, int bits, float* turns, int length);
}

/// <summary>A wave between a plane and one point. Lengths are in wavelengths.</summary>
/// <param name="Re">Of its field at the plane's origin.</param>
/// <param name="Im">Of the same.</param>
/// <param name="X">The cosine of the angle between the point's direction and the plane's x axis.</param>
/// <param name="Y">The same for the y axis.</param>
/// <param name="Curvature">1 / the point's distance; 0 for a plane wave.</param>
internal readonly record struct Wave(float Re, float Im, float X, float Y, float Curvature);
