using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Twin.Core.Numerics;

internal static class Vectors
{
    /// <summary>For rows of any length, unlike <see cref="Kernels.Dot"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(a);
        ReadOnlySpan<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(b)[..x.Length];
        Vector<double> sums = default;
        for (int i = 0; i < x.Length; i++)
        {
            sums += x[i] * y[i];
        }

        double sum = Vector.Sum(sums);
        for (int i = x.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The sum of a x conj(b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex InnerProduct(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<Complex, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> y = MemoryMarshal.Cast<Complex, Vector256<double>>(b)[..x.Length];
        Vector256<double> straight = default, crossed = default;
        for (int i = 0; i < x.Length; i++)
        {
            straight += x[i] * y[i];
            crossed += x[i] * Vector256.Shuffle(y[i], Vector256.Create(1L, 0, 3, 2));
        }

        var sum = new Complex(Vector256.Sum(straight), Vector256.Dot(crossed, Vector256.Create(-1.0, 1, -1, 1)));
        return int.IsOddInteger(a.Length) ? sum + (a[^1] * Complex.Conjugate(b[a.Length - 1])) : sum;
    }
}
