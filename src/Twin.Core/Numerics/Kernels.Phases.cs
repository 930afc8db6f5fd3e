using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// Phases are in turns, not radians: every level of a b-bit alphabet is then an exact float, and reducing an angle
// is one rounding.
internal sealed unsafe partial class Kernels<TLanes>
{
    [MethodImpl(AggressiveOptimization)]
    public override void Rotate(float* responses, float* turns, float* tunable, float* y, int length)
    {
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            Phasor(TLanes.Load(turns + n) * TLanes.Load(tunable + n), out TLanes cos, out TLanes sin);
            Times(responses + n, length, cos, sin, out TLanes re, out TLanes im);
            TLanes.Store(y + n, re);
            TLanes.Store(y + length + n, im);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void SumPhasors(float* turns, int terms, float* y, int length)
    {
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            TLanes re = default, im = default;
            for (int term = 0; term < terms; term++)
            {
                Phasor(TLanes.Load(turns + (term * length) + n), out TLanes cos, out TLanes sin);
                re += cos;
                im += sin;
            }

            TLanes.Store(y + n, re);
            TLanes.Store(y + length + n, im);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddWave(in Wave wave, float stretch, float lateTurns, float* points, float* y, int length)
    {
        TLanes one = TLanes.All(1), curvature = TLanes.All(wave.Curvature);
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            TLanes u = TLanes.Load(points + n), v = TLanes.Load(points + length + n);
            TLanes turns = TLanes.AddProduct(u * TLanes.All(-wave.X), v, TLanes.All(-wave.Y));
            if (wave.Curvature > 0)
            {
                // The extra distance, in a form that does not subtract two long ones.
                TLanes excess = TLanes.AddProduct(turns + turns, curvature, TLanes.AddProduct(u * u, v, v));
                turns = excess / (one + TLanes.Sqrt(TLanes.Max(TLanes.AddProduct(one, curvature, excess), default)));
            }

            turns = TLanes.AddProduct(TLanes.All(lateTurns), turns, TLanes.All(stretch));
            Phasor(turns, out TLanes cos, out TLanes sin);
            TLanes re = TLanes.Load(y + n), im = TLanes.Load(y + length + n);
            Accumulate(ref re, ref im, TLanes.All(wave.Re), TLanes.All(wave.Im), cos, sin);
            TLanes.Store(y + n, re);
            TLanes.Store(y + length + n, im);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void PhaseSlopes(
        float* a, float* b, float* factors, float* tunable, float* slopes, int rows, int length)
    {
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            TLanes slope = default;
            float* factor = factors, left = a + n;
            for (int k = 0; k < rows; k++, left += 2 * length)
            {
                TLanes re = default, im = default;
                float* right = b + n;
                for (int j = 0; j < rows; j++, factor += 2, right += 2 * length)
                {
                    Accumulate(
                        ref re, ref im, TLanes.All(factor[0]), TLanes.All(factor[1]),
                        TLanes.Load(right), TLanes.Load(right + length));
                }

                slope -= TLanes.AddProduct(re * TLanes.Load(left + length), im, TLanes.Load(left));
            }

            TLanes.Store(slopes + n, slope * TLanes.Load(tunable + n));
        }
    }

    /// <summary>exp(j 2 pi turns), to about 1e-7.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Phasor(TLanes turns, out TLanes cos, out TLanes sin)
    {
        // Taylor series within a quarter turn of the nearest half turn; an odd half turn flips both signs.
        TLanes centred = turns - TLanes.Round(turns);
        TLanes halves = TLanes.Round(centred + centred);
        TLanes sign = TLanes.SubtractProduct(TLanes.All(1), halves + halves, halves);
        TLanes x = TLanes.SubtractProduct(centred, halves, TLanes.All(0.5f)) * TLanes.All(MathF.Tau);
        TLanes square = x * x;
        TLanes odd = TLanes.AddProduct(TLanes.All(1f / 362880), square, TLanes.All(-1f / 39916800));
        odd = TLanes.AddProduct(TLanes.All(-1f / 5040), square, odd);
        odd = TLanes.AddProduct(TLanes.All(1f / 120), square, odd);
        odd = TLanes.AddProduct(TLanes.All(-1f / 6), square, odd);
        sin = TLanes.AddProduct(x, x * square, odd) * sign;
        TLanes even = TLanes.AddProduct(TLanes.All(-1f / 3628800), square, TLanes.All(1f / 479001600));
        even = TLanes.AddProduct(TLanes.All(1f / 40320), square, even);
        even = TLanes.AddProduct(TLanes.All(-1f / 720), square, even);
        even = TLanes.AddProduct(TLanes.All(1f / 24), square, even);
        even = TLanes.AddProduct(TLanes.All(-0.5f), square, even);
        cos = TLanes.AddProduct(sign, square * sign, even);
    }
}
