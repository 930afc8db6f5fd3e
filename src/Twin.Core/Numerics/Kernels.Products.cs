using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// Every kernel is compiled optimized at its first call: a real-time twin cannot wait for the runtime's tiers.
internal sealed unsafe partial class Kernels<TLanes> : Kernels
    where TLanes : struct, ILanes<TLanes>
{
    private const int ColumnStep = 2 * PackedMatrix.StripRows;

    public override int WidthBits => 32 * TLanes.Count;

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(PackedMatrix matrix, float* x, float* y, int rows, int length)
    {
        for (int top = 0; top < matrix.Size; top += TLanes.Count)
        {
            float* strip = matrix.FirstColumnAt(top);
            int row = 0;
            for (; row + 4 <= rows; row += 4)
            {
                MultiplyFour(strip, matrix, x + (2 * row * length), y + (2 * row * length) + top, length);
            }

            for (; row < rows; row++)
            {
                MultiplyOne(strip, matrix, x + (2 * row * length), y + (2 * row * length) + top, length);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Butterfly(float* values, int rows, int length)
    {
        nint quarter = length / 4;
        for (int part = 0; part < 2 * rows; part++, values += length)
        {
            for (float* at = values; at < values + quarter; at += TLanes.Count)
            {
                TLanes a = TLanes.Load(at), b = TLanes.Load(at + quarter);
                TLanes c = TLanes.Load(at + (2 * quarter)), d = TLanes.Load(at + (3 * quarter));
                TLanes sumAb = a + b, differenceAb = a - b, sumCd = c + d, differenceCd = c - d;
                TLanes.Store(at, sumAb + sumCd);
                TLanes.Store(at + quarter, differenceAb + differenceCd);
                TLanes.Store(at + (2 * quarter), sumAb - sumCd);
                TLanes.Store(at + (3 * quarter), differenceAb - differenceCd);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Modulate(float* factors, float* x, float* y, int rows, int length)
    {
        for (int row = 0; row < rows; row++, x += 2 * length, y += 2 * length)
        {
            for (nint n = 0; n < length; n += TLanes.Count)
            {
                Times(
                    factors + n, length, TLanes.Load(x + n), TLanes.Load(x + length + n), out TLanes re, out TLanes im);
                TLanes.Store(y + n, re);
                TLanes.Store(y + length + n, im);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void InnerProducts(float* a, int aRows, float* b, int bRows, float* products, int length)
    {
        for (int k = 0; k < aRows; k++, a += 2 * length)
        {
            for (int j = 0; j < bRows; j++)
            {
                float* other = b + (2 * j * length);
                TLanes re = default, im = default;
                for (nint n = 0; n < length; n += TLanes.Count)
                {
                    Accumulate(
                        ref re, ref im, TLanes.Load(a + n), TLanes.Load(a + length + n),
                        TLanes.Load(other + n), TLanes.Load(other + length + n));
                }

                *products++ = TLanes.Sum(re);
                *products++ = TLanes.Sum(im);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override float Dot(float* a, float* b, int length)
    {
        // Two sums, because one would wait on the adder's latency.
        TLanes even = default, odd = default;
        nint n = 0;
        for (; n + (2 * TLanes.Count) <= length; n += 2 * TLanes.Count)
        {
            even = TLanes.AddProduct(even, TLanes.Load(a + n), TLanes.Load(b + n));
            odd = TLanes.AddProduct(odd, TLanes.Load(a + n + TLanes.Count), TLanes.Load(b + n + TLanes.Count));
        }

        if (n < length)
        {
            even = TLanes.AddProduct(even, TLanes.Load(a + n), TLanes.Load(b + n));
        }

        return TLanes.Sum(even + odd);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Combine(float aScale, float* a, float bScale, float* b, float* y, int length)
    {
        TLanes first = TLanes.All(aScale), second = TLanes.All(bScale);
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            TLanes.Store(y + n, TLanes.AddProduct(first * TLanes.Load(a + n), second, TLanes.Load(b + n)));
        }
    }

    // Four streams share each load of the matrix, and their eight sums keep both multipliers busy.
    [MethodImpl(AggressiveOptimization)]
    private static void MultiplyFour(float* strip, PackedMatrix matrix, float* x, float* y, nint length)
    {
        TLanes re0 = default, im0 = default, re1 = default, im1 = default;
        TLanes re2 = default, im2 = default, re3 = default, im3 = default;
        float* x1 = x + (2 * length), x2 = x + (4 * length), x3 = x + (6 * length);
        for (int* column = matrix.Columns, end = column + matrix.ColumnCount; column < end; strip += ColumnStep)
        {
            nint n = *column++, m = n + length;
            TLanes re = TLanes.Load(strip), im = TLanes.Load(strip + PackedMatrix.StripRows);
            Accumulate(ref re0, ref im0, re, im, TLanes.All(x[n]), TLanes.All(x[m]));
            Accumulate(ref re1, ref im1, re, im, TLanes.All(x1[n]), TLanes.All(x1[m]));
            Accumulate(ref re2, ref im2, re, im, TLanes.All(x2[n]), TLanes.All(x2[m]));
            Accumulate(ref re3, ref im3, re, im, TLanes.All(x3[n]), TLanes.All(x3[m]));
        }

        TLanes.Store(y, re0);
        TLanes.Store(y + length, im0);
        TLanes.Store(y + (2 * length), re1);
        TLanes.Store(y + (3 * length), im1);
        TLanes.Store(y + (4 * length), re2);
        TLanes.Store(y + (5 * length), im2);
        TLanes.Store(y + (6 * length), re3);
        TLanes.Store(y + (7 * length), im3);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void MultiplyOne(float* strip, PackedMatrix matrix, float* x, float* y, nint length)
    {
        TLanes reRe = default, imIm = default, reIm = default, imRe = default;
        for (int* column = matrix.Columns, end = column + matrix.ColumnCount; column < end; strip += ColumnStep)
        {
            nint n = *column++;
            TLanes re = TLanes.Load(strip), im = TLanes.Load(strip + PackedMatrix.StripRows);
            TLanes xRe = TLanes.All(x[n]), xIm = TLanes.All(x[length + n]);
            reRe = TLanes.AddProduct(reRe, re, xRe);
            imIm = TLanes.AddProduct(imIm, im, xIm);
            reIm = TLanes.AddProduct(reIm, re, xIm);
            imRe = TLanes.AddProduct(imRe, im, xRe);
        }

        TLanes.Store(y, reRe - imIm);
        TLanes.Store(y + length, reIm + imRe);
    }

    /// <summary>sum += a x b, in complex numbers.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(ref TLanes sumRe, ref TLanes sumIm, TLanes aRe, TLanes aIm, TLanes bRe, TLanes bIm)
    {
        // One statement each: nested calls make the compiler copy registers.
        sumRe = TLanes.AddProduct(sumRe, aRe, bRe);
        sumIm = TLanes.AddProduct(sumIm, aRe, bIm);
        sumRe = TLanes.SubtractProduct(sumRe, aIm, bIm);
        sumIm = TLanes.AddProduct(sumIm, aIm, bRe);
    }

    /// <summary>The complex product of b and the values at a, in a row of the given length.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Times(float* a, nint length, TLanes bRe, TLanes bIm, out TLanes re, out TLanes im)
    {
        TLanes aRe = TLanes.Load(a), aIm = TLanes.Load(a + length);
        re = TLanes.SubtractProduct(aRe * bRe, aIm, bIm);
        im = TLanes.AddProduct(aRe * bIm, aIm, bRe);
    }
}
