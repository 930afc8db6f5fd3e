using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// A projected gradient step with momentum, scaled by each atom's curvature. It has no logarithm and no branch on data,
// and no atom waits for another.
internal sealed unsafe partial class Kernels<TLanes>
{
    [MethodImpl(AggressiveOptimization)]
    public override void Relax(LayerRelaxation layer)
    {
        float outward = 0, curvature = 0;
        for (LayerRelaxation? subband = layer; subband is not null; subband = subband.NextSubband)
        {
            outward += FindFactors(layer, subband);
        }

        if (!(outward > 1e-15f))
        {
            return;
        }

        for (LayerRelaxation? subband = layer; subband is not null; subband = subband.NextSubband)
        {
            curvature += FindSlopes(layer, subband);
        }

        float meanPower = Advance(layer, outward / layer.Atoms, curvature / layer.Atoms) / layer.Atoms;

        // A layer keeps its mean power, or the search would see a gain in merely moving outward.
        nint slots = layer.Slots;
        float* basis = layer.State, z = basis + (2 * slots), coefficients = layer.Coefficients, tunable = layer.Tunable;
        layer.Scale = 1 / MathF.Sqrt(MathF.Max(meanPower, 1e-12f));
        TLanes growth = TLanes.All(layer.Scale - 1), one = TLanes.All(1);
        for (nint n = 0; n < slots; n += TLanes.Count)
        {
            TLanes scale = TLanes.AddProduct(one, growth, TLanes.Load(tunable + n));
            TLanes zRe = TLanes.Load(z + n), zIm = TLanes.Load(z + slots + n);
            Times(basis + n, slots, zRe * scale, zIm * scale, out TLanes re, out TLanes im);
            TLanes.Store(coefficients + n, re);
            TLanes.Store(coefficients + slots + n, im);
        }
    }

    /// <summary>Halves the angle that is left with each bit, by turning back wherever that brings z nearer.</summary>
    [MethodImpl(AggressiveOptimization)]
    public override void AddNearestTurns(float* z, Complex start, int bits, float* turns, int length)
    {
        TLanes one = TLanes.All(1), minusOne = TLanes.All(-1);
        for (nint n = 0; n < length; n += TLanes.Count)
        {
            Times(
                z + n, length, TLanes.All((float)start.Real), TLanes.All((float)-start.Imaginary), out TLanes re,
                out TLanes im);
            TLanes sum = TLanes.Load(turns + n), step = TLanes.All(0.5f);
            for (int bit = 0; bit < bits; bit++, step *= TLanes.All(0.5f))
            {
                (float cos, float sin, float tan) = BinaryAngles.All[bit];
                TLanes sign = TLanes.IfGreater(im, default, one, minusOne), size = im * sign;
                TLanes margin = bit == 0 ? default(TLanes) - re : TLanes.SubtractProduct(size, re, TLanes.All(tan));
                sum = TLanes.IfGreater(margin, default, TLanes.AddProduct(sum, sign, step), sum);
                im = TLanes.IfGreater(
                    margin, default, sign * TLanes.SubtractProduct(size * TLanes.All(cos), re, TLanes.All(sin)), im);
                re = TLanes.IfGreater(
                    margin, default, TLanes.AddProduct(re * TLanes.All(cos), size, TLanes.All(sin)), re);
            }

            sum -= TLanes.Round(sum);
            TLanes.Store(turns + n, TLanes.IfGreater(default, sum, sum + one, sum));
        }
    }

    /// <summary>Slopes count in units of their mean outward part, so that one step suits any SNR and size.</summary>
    /// <returns>The power of z, summed over the tunable atoms.</returns>
    [MethodImpl(AggressiveOptimization)]
    private static float Advance(LayerRelaxation layer, float outward, float meanCurvature)
    {
        meanCurvature = MathF.Max(meanCurvature, 1e-9f * outward);
        nint slots = layer.Slots;
        int bits = layer.PhaseBits;
        float* slopes = layer.Scratch, basis = layer.State, tunable = layer.Tunable;
        layer.Softness = outward / (outward + (layer.Stiffness * meanCurvature));
        TLanes step = TLanes.All(layer.Step * layer.Softness * meanCurvature / outward);
        TLanes minCurvature = TLanes.All(layer.MinCurvature * meanCurvature), momentum = TLanes.All(layer.Momentum);
        TLanes damping = TLanes.All(layer.Damping * layer.Scale * outward / meanCurvature), power = default;
        for (nint n = 0; n < slots; n += TLanes.Count)
        {
            float* z = basis + (2 * slots) + n, velocity = z + (2 * slots);
            TLanes curvature = TLanes.Load(slopes + (2 * slots) + n), isTunable = TLanes.Load(tunable + n);
            TLanes own = step * isTunable / (curvature + minCurvature), back = damping * curvature;

            // The force is the slope's conjugate.
            TLanes re = TLanes.Load(slopes + n), im = TLanes.Load(slopes + slots + n);
            Times(basis + n, slots, re, im, out re, out im);
            TLanes zRe = TLanes.Load(z), zIm = TLanes.Load(z + slots);
            re = TLanes.AddProduct(
                TLanes.AddProduct(zRe, momentum, TLanes.Load(velocity)), own, TLanes.SubtractProduct(re, back, zRe));
            im = TLanes.SubtractProduct(
                TLanes.AddProduct(zIm, momentum, TLanes.Load(velocity + slots)), own, TLanes.AddProduct(im, back, zIm));
            Confine(bits, ref re, ref im);
            TLanes.Store(z, re);
            TLanes.Store(z + slots, im);

            // So a wall takes away the part of the velocity that points into it.
            TLanes.Store(velocity, re - zRe);
            TLanes.Store(velocity + slots, im - zIm);
            power = TLanes.AddProduct(power, isTunable, TLanes.AddProduct(re * re, im, im));
        }

        return TLanes.Sum(power);
    }

    /// <summary>Puts a point back into the hull. One corner is at <see cref="LayerRelaxation.Corner"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Confine(int bits, ref TLanes re, ref TLanes im)
    {
        const float Root = 0.70710678f, OctagonWall = 0.92387953f;
        if (bits == 2)
        {
            re = Clamp(re, Root);
            im = Clamp(im, Root);
        }
        else if (bits == 1)
        {
            re = Clamp(re, 1);
            im = default;
        }
        else if (bits == 3)
        {
            // An octagon is where two squares overlap.
            re = Clamp(re, OctagonWall);
            im = Clamp(im, OctagonWall);
            TLanes sum = Clamp(re + im, OctagonWall / Root), difference = Clamp(re - im, OctagonWall / Root);
            re = Clamp((sum + difference) * TLanes.All(0.5f), OctagonWall);
            im = Clamp((sum - difference) * TLanes.All(0.5f), OctagonWall);
        }
        else
        {
            TLanes size = TLanes.Max(TLanes.Sqrt(TLanes.AddProduct(re * re, im, im)), TLanes.All(1));
            re /= size;
            im /= size;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes Clamp(TLanes value, float limit) =>
        TLanes.Max(TLanes.Min(value, TLanes.All(limit)), TLanes.All(-limit));
}

/// <summary>For a half turn, a quarter and so on: its cosine and sine, and the tangent of half of it.</summary>
internal static class BinaryAngles
{
    public static readonly (float Cos, float Sin, float HalfTan)[] All = [.. Enumerable.Range(0, 16)
        .Select(bit => Math.ScaleB(1, -bit))
        .Select(halves => ((float)double.CosPi(halves), (float)double.SinPi(halves), (float)double.TanPi(halves / 2)))];
}
