using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// The gradient of the rate over one layer's coefficients: from fields to gains, to the slope along each gain, and back
// to the atoms. Users are taken four at a time, which keeps eight sums in registers.
internal sealed unsafe partial class Kernels<TLanes>
{
    [MethodImpl(AggressiveOptimization)]
    public override void FindGains(LayerRelaxation layer, float* users, float* streams)
    {
        nint slots = layer.Slots;
        float* gains = layer.Gains, end = streams + (2 * layer.Users * slots);
        for (int first = 0; first < layer.Rows; first += LayerRelaxation.UsersAtOnce, users += 8 * slots)
        {
            float* u1 = users + (2 * slots), u2 = users + (4 * slots), u3 = users + (6 * slots);
            for (float* v = streams; v < end; v += 2 * slots, gains += 8)
            {
                TLanes re0 = default, im0 = default, re1 = default, im1 = default;
                TLanes re2 = default, im2 = default, re3 = default, im3 = default;
                for (nint n = 0, m = slots; n < slots; n += TLanes.Count, m += TLanes.Count)
                {
                    TLanes re = TLanes.Load(v + n), im = TLanes.Load(v + m);
                    Accumulate(ref re0, ref im0, re, im, TLanes.Load(users + n), TLanes.Load(users + m));
                    Accumulate(ref re1, ref im1, re, im, TLanes.Load(u1 + n), TLanes.Load(u1 + m));
                    Accumulate(ref re2, ref im2, re, im, TLanes.Load(u2 + n), TLanes.Load(u2 + m));
                    Accumulate(ref re3, ref im3, re, im, TLanes.Load(u3 + n), TLanes.Load(u3 + m));
                }

                SumEach(re0, re1, re2, re3).Store(gains);
                SumEach(im0, im1, im2, im3).Store(gains + 4);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> SumEach(TLanes a, TLanes b, TLanes c, TLanes d) => Sse3.IsSupported
        ? Sse3.HorizontalAdd(
            Sse3.HorizontalAdd(TLanes.Fold(a), TLanes.Fold(b)), Sse3.HorizontalAdd(TLanes.Fold(c), TLanes.Fold(d)))
        : Vector128.Create(TLanes.Sum(a), TLanes.Sum(b), TLanes.Sum(c), TLanes.Sum(d));

    /// <summary>Writes the slope along each gain, and what a unit of interference costs each user.</summary>
    /// <returns>The slope along scaling all gains up; not positive if nobody hears anything.</returns>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    private static float FindFactors(LayerRelaxation layer, LayerRelaxation subband)
    {
        (int users, int rows) = (layer.Users, layer.Rows);
        float* powers = layer.Powers, signals = layer.Scratch, interferences = subband.Penalties, gain = subband.Gains;
        Vector128<float> received = default, outward = default;
        for (int first = 0; first < rows; first += LayerRelaxation.UsersAtOnce)
        {
            Vector128<float> signal = Vector128.Load(layer.VictimSignals + first), interference = default;
            Vector128<int> user = Vector128<int>.Indices + Vector128.Create(first);
            for (int j = 0; j < users; j++, gain += 8)
            {
                Vector128<float> re = Vector128.Load(gain), im = Vector128.Load(gain + 4);
                Vector128<float> power = ((re * re) + (im * im)) * powers[j];
                Vector128<float> isOwn = Vector128.Equals(user, Vector128.Create(j)).AsSingle();
                signal += power & isOwn;
                interference += Vector128.AndNot(power, isOwn);
            }

            signal.Store(signals + first);
            interference.Store(interferences + first);
            received += (signal + interference) & Vector128.LessThan(user, Vector128.Create(users)).AsSingle();
        }

        float sharedFloor = layer.SharedFloor * Vector128.Sum(received) / users;
        float* factor = subband.Factors;
        gain = subband.Gains;
        for (int first = 0; first < rows; first += LayerRelaxation.UsersAtOnce)
        {
            Vector128<float> signal = Vector128.Load(signals + first), weight = Vector128.Load(layer.Weights + first);
            Vector128<float> interference = Vector128.Load(interferences + first), total = signal + interference;
            Vector128<float> floor = (total * layer.OwnFloor) + (weight * sharedFloor);
            Vector128<float> noise = Vector128.Load(layer.Noise + first);
            Vector128<float> reward = weight / (total + noise + (floor * layer.SignalFloor));
            Vector128<float> penalty = reward * (signal / (interference + noise + floor));
            penalty.Store(subband.Penalties + first);
            Vector128<int> user = Vector128<int>.Indices + Vector128.Create(first);
            outward += ((reward * signal) - (penalty * interference))
                & Vector128.LessThan(user, Vector128.Create(users)).AsSingle();
            for (int j = 0; j < users; j++, gain += 8, factor += 8)
            {
                Vector128<float> isOwn = Vector128.Equals(user, Vector128.Create(j)).AsSingle();
                Vector128<float> slope = Vector128.ConditionalSelect(isOwn, reward, -penalty) * powers[j];
                (slope * Vector128.Load(gain)).Store(factor);
                (-slope * Vector128.Load(gain + 4)).Store(factor + 4);
            }
        }

        return Vector128.Sum(outward);
    }

    /// <summary>
    /// Adds a subband's part to each atom's slope, the sum over k and j of u[k] factor[k, j] v[j], and to its
    /// curvature, roughly.
    /// </summary>
    /// <returns>The sum of the curvatures.</returns>
    [MethodImpl(AggressiveOptimization)]
    private static float FindSlopes(LayerRelaxation layer, LayerRelaxation subband)
    {
        nint slots = layer.Slots;
        float* sums = layer.Scratch, arriving = subband.Arriving, tunable = layer.Tunable, powers = layer.Powers;
        TLanes curvatures = default;
        for (int first = 0; first < layer.Rows; first += LayerRelaxation.UsersAtOnce)
        {
            float* factors = subband.Factors + (2 * first * layer.Users), lastFactor = factors + (8 * layer.Users);
            float* penalties = subband.Penalties + first, onward = subband.Onward + (2 * first * slots);
            for (nint n = 0; n < slots; n += TLanes.Count)
            {
                TLanes re0 = default, im0 = default, re1 = default, im1 = default;
                TLanes re2 = default, im2 = default, re3 = default, im3 = default, light = default;
                float* v = arriving + n, power = powers;
                for (float* factor = factors; factor < lastFactor; factor += 8, v += 2 * slots)
                {
                    TLanes vRe = TLanes.Load(v), vIm = TLanes.Load(v + slots);
                    Accumulate(ref re0, ref im0, vRe, vIm, TLanes.All(factor[0]), TLanes.All(factor[4]));
                    Accumulate(ref re1, ref im1, vRe, vIm, TLanes.All(factor[1]), TLanes.All(factor[5]));
                    Accumulate(ref re2, ref im2, vRe, vIm, TLanes.All(factor[2]), TLanes.All(factor[6]));
                    Accumulate(ref re3, ref im3, vRe, vIm, TLanes.All(factor[3]), TLanes.All(factor[7]));
                    light = TLanes.AddProduct(light, TLanes.All(*power++), TLanes.AddProduct(vRe * vRe, vIm, vIm));
                }

                float* u = onward + n, sum = sums + n;
                TLanes re = default, im = default, reach = default;
                Weigh(u, slots, penalties[0], re0, im0, ref re, ref im, ref reach);
                Weigh(u + (2 * slots), slots, penalties[1], re1, im1, ref re, ref im, ref reach);
                Weigh(u + (4 * slots), slots, penalties[2], re2, im2, ref re, ref im, ref reach);
                Weigh(u + (6 * slots), slots, penalties[3], re3, im3, ref re, ref im, ref reach);
                reach *= light * TLanes.Load(tunable + n);
                curvatures += reach;
                if (first > 0 || subband != layer)
                {
                    re += TLanes.Load(sum);
                    im += TLanes.Load(sum + slots);
                    reach += TLanes.Load(sum + (2 * slots));
                }

                TLanes.Store(sum, re);
                TLanes.Store(sum + slots, im);
                TLanes.Store(sum + (2 * slots), reach);
            }
        }

        return TLanes.Sum(curvatures);
    }

    /// <summary>Adds a user's channel u x its sum to the slope, and penalty x |u|^2 to the reach.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Weigh(
        float* u, nint slots, float penalty, TLanes sumRe, TLanes sumIm, ref TLanes re, ref TLanes im, ref TLanes reach)
    {
        TLanes uRe = TLanes.Load(u), uIm = TLanes.Load(u + slots);
        Accumulate(ref re, ref im, uRe, uIm, sumRe, sumIm);
        reach = TLanes.AddProduct(reach, TLanes.AddProduct(uRe * uRe, uIm, uIm), TLanes.All(penalty));
    }
}
