using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// Successive refinement is sequential: each atom sees the gains that the atoms before it left. Most atoms stay as
// they are, though, so a vector of atoms is scored against the same gains, one atom in each lane. The first that
// wants to move does, and only the lanes after it are scored again. The result is that of one atom at a time.
internal sealed unsafe partial class Kernels<TLanes>
{
    /// <summary>A smaller gain is rounding error, and taking it could cycle for ever.</summary>
    private const float MinGainNats = 1e-6f;

    private const float Never = -1e30f;

    [MethodImpl(AggressiveOptimization)]
    public override int Scan(LayerScan scan)
    {
        float* chosen = stackalloc float[TLanes.Count];
        ulong noiseState = scan.NoiseState;
        int moved = 0;
        for (int first = 0; first < scan.Slots; first += TLanes.Count)
        {
            uint waiting = TLanes.GreaterBits(TLanes.Load(scan.Tunable + first), default);
            if (waiting == 0)
            {
                continue;
            }

            noiseState = (noiseState * 6364136223846793005) + 1442695040888963407;
            float* noise = LayerScan.Gumbel + ((noiseState >> 40) % LayerScan.GumbelSamples);
            for (LayerScan? subband = scan; subband is not null; subband = subband.NextSubband)
            {
                PrepareAtoms(subband, scan.Coefficients, first);
            }

            do
            {
                uint willing = waiting & ScoreMoves(scan, first, noise, chosen);
                if (willing == 0)
                {
                    break;
                }

                if (scan.MovesTogether)
                {
                    TakeMoves(scan, first, willing, chosen);
                    moved += BitOperations.PopCount(willing);
                    break;
                }

                int lane = BitOperations.TrailingZeroCount(willing);
                TakeMove(scan, first, lane, scan.Moves + ((int)chosen[lane] * LayerScan.MoveSize));
                waiting &= ~1u << lane;
                moved++;
            }
            while (waiting != 0);
        }

        scan.NoiseState = noiseState;
        return moved;
    }

    /// <summary>
    /// Keeps what no move changes: each stream's field v after the atoms, and the powers of their shares.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void PrepareAtoms(LayerScan scan, float* coefficients, int first)
    {
        nint slots = scan.Slots, step = LayerScan.ScratchVectors * TLanes.Count;
        TLanes allStreams = default;
        float* kept = scan.Scratch;
        for (int j = 0; j < scan.Users; j++, kept += step)
        {
            float* arriving = scan.Arriving + scan.RowOffsets[j] + first;
            TLanes amplitude = TLanes.All(scan.Amplitudes[j]);
            Times(
                coefficients + first, slots, TLanes.Load(arriving) * amplitude,
                TLanes.Load(arriving + slots) * amplitude, out TLanes re, out TLanes im);
            TLanes power = TLanes.AddProduct(re * re, im, im);
            TLanes.Store(kept, re);
            TLanes.Store(kept + TLanes.Count, im);
            TLanes.Store(kept + (2 * TLanes.Count), power);
            allStreams += power;
        }

        new Span<float>(kept, (int)step * (scan.Rows - scan.Users)).Clear();
        kept = scan.Scratch;
        for (int k = 0; k < scan.Rows; k++, kept += step)
        {
            float* onward = scan.Onward + scan.RowOffsets[k] + first;
            TLanes re = TLanes.Load(onward), im = TLanes.Load(onward + slots);
            TLanes reach = TLanes.AddProduct(re * re, im, im);
            TLanes.Store(kept + (2 * TLanes.Count), reach * (allStreams - TLanes.Load(kept + (2 * TLanes.Count))));
            TLanes.Store(kept + (3 * TLanes.Count), reach * allStreams);
        }
    }

    /// <summary>
    /// Writes each lane's best move to <paramref name="chosen"/>, and returns the lanes where it beats staying.
    /// A move adds d u[k] v[j] to gain G[k, j], so a sum of powers over j grows by
    /// 2 Re(d u[k] sum of conj(G[k, j]) v[j]) + |d|^2 |u[k]|^2 sum of |v[j]|^2, and only d depends on the move.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static uint ScoreMoves(LayerScan scan, int first, float* noise, float* chosen)
    {
        nint slots = scan.Slots, step = LayerScan.ScratchVectors * TLanes.Count, stride = scan.Stride;
        (int users, int rows) = (scan.Users, scan.Rows);
        TLanes best = TLanes.All(Never), bestMove = default, one = TLanes.All(1);
        for (int move = 0; move < scan.MoveCount; move += LayerScan.MovesAtOnce)
        {
            float* moves = scan.Moves + (move * LayerScan.MoveSize);
            TLanes total0 = one, total1 = one, total2 = one, ipn0 = one, ipn1 = one, ipn2 = one;
            TLanes gain0 = default, gain1 = default, gain2 = default;
            int k = 0;
            for (LayerScan? subband = scan; subband is not null;)
            {
                TLanes allRe = default, allIm = default;
                float* gainRe = subband.GainsRe + k, gainIm = subband.GainsIm + k, field = subband.Scratch;
                for (nint j = 0; j < users * stride; j += stride, field += step)
                {
                    TLanes gRe = TLanes.All(gainRe[j]), gIm = TLanes.All(gainIm[j]);
                    TLanes vRe = TLanes.Load(field), vIm = TLanes.Load(field + TLanes.Count);
                    allRe += TLanes.AddProduct(gRe * vRe, gIm, vIm);
                    allIm += TLanes.SubtractProduct(gRe * vIm, gIm, vRe);
                }

                float* own = subband.Scratch + (k * step), onward = subband.Onward + subband.RowOffsets[k] + first;
                TLanes ownRe = TLanes.All(gainRe[k * stride]), ownIm = TLanes.All(gainIm[k * stride]);
                TLanes fieldRe = TLanes.Load(own), fieldIm = TLanes.Load(own + TLanes.Count);
                TLanes othersRe = allRe - TLanes.AddProduct(ownRe * fieldRe, ownIm, fieldIm);
                TLanes othersIm = allIm - TLanes.SubtractProduct(ownRe * fieldIm, ownIm, fieldRe);

                // As fractions of the present sums, so that products over many users stay near 1.
                TLanes perTotal = TLanes.All(subband.InverseTotal[k]), perIpn = TLanes.All(subband.InverseIpn[k]);
                Times(onward, slots, allRe * perTotal, allIm * perTotal, out TLanes totalRe, out TLanes totalIm);
                Times(onward, slots, othersRe * perIpn, othersIm * perIpn, out TLanes ipnRe, out TLanes ipnIm);
                TLanes ipnPower = TLanes.Load(own + (2 * TLanes.Count)) * perIpn;
                TLanes totalPower = TLanes.Load(own + (3 * TLanes.Count)) * perTotal;
                total0 *= Growth(moves, totalRe, totalIm, totalPower);
                ipn0 *= Growth(moves, ipnRe, ipnIm, ipnPower);
                total1 *= Growth(moves + LayerScan.MoveSize, totalRe, totalIm, totalPower);
                ipn1 *= Growth(moves + LayerScan.MoveSize, ipnRe, ipnIm, ipnPower);
                total2 *= Growth(moves + (2 * LayerScan.MoveSize), totalRe, totalIm, totalPower);
                ipn2 *= Growth(moves + (2 * LayerScan.MoveSize), ipnRe, ipnIm, ipnPower);

                // With equal weights, one logarithm of the products serves all users.
                if (scan.IsWeighted || k == rows - 1)
                {
                    TLanes weight = TLanes.All(scan.Weights[k]);
                    gain0 = TLanes.AddProduct(gain0, weight, LogRatio(total0, ipn0));
                    gain1 = TLanes.AddProduct(gain1, weight, LogRatio(total1, ipn1));
                    gain2 = TLanes.AddProduct(gain2, weight, LogRatio(total2, ipn2));
                    total0 = total1 = total2 = ipn0 = ipn1 = ipn2 = one;
                }

                (k, subband) = k + 1 < rows ? (k + 1, subband) : (0, subband.NextSubband);
            }

            Consider(scan, first, move, gain0, noise, ref best, ref bestMove);
            Consider(scan, first, move + 1, gain1, noise, ref best, ref bestMove);
            Consider(scan, first, move + 2, gain2, noise, ref best, ref bestMove);
        }

        TLanes.Store(chosen, bestMove);
        return TLanes.GreaterBits(
            best, TLanes.AddProduct(TLanes.All(MinGainNats), TLanes.All(scan.TemperatureNats), TLanes.Load(noise)));
    }

    /// <summary>The factor by which a move multiplies a sum of powers; rounding must not make it negative.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes Growth(float* move, TLanes crossRe, TLanes crossIm, TLanes power)
    {
        TLanes growth = TLanes.AddProduct(TLanes.All(1), TLanes.All(move[2]), power);
        growth = TLanes.AddProduct(growth, TLanes.All(move[0]), crossRe);
        return TLanes.Max(TLanes.SubtractProduct(growth, TLanes.All(move[1]), crossIm), TLanes.All(1e-6f));
    }

    /// <summary>
    /// ln(a / b) = 2 atanh((a - b) / (a + b)), to three terms: within 0.03% up to a factor of 2, far more than one atom
    /// does in all but tiny stacks, and monotone beyond.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes LogRatio(TLanes a, TLanes b)
    {
        TLanes z = (a - b) / (a + b), square = z * z;
        return z * TLanes.AddProduct(
            TLanes.All(2), square, TLanes.AddProduct(TLanes.All(2f / 3), square, TLanes.All(2f / 5)));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Consider(
        LayerScan scan, int first, int move, TLanes gain, float* noise, ref TLanes best, ref TLanes bestMove)
    {
        float turns = scan.Moves[(move * LayerScan.MoveSize) + 3];
        if (turns == 0)
        {
            return;
        }

        if (scan.ChangeCostNats > 0)
        {
            gain -= ChangeCost(scan, first, turns);
        }

        gain =
            TLanes.AddProduct(gain, TLanes.All(scan.TemperatureNats), TLanes.Load(noise + ((move + 1) * TLanes.Count)));
        bestMove = TLanes.IfGreater(gain, best, TLanes.All(move), bestMove);
        best = TLanes.Max(gain, best);
    }

    /// <summary>The cost of leaving the held phase, or its refund for coming back.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes ChangeCost(LayerScan scan, int first, float turns)
    {
        TLanes before = TLanes.Load(scan.Turns + first) - TLanes.Load(scan.HeldTurns + first);
        TLanes after = before + TLanes.All(turns), cost = TLanes.All(scan.ChangeCostNats);
        before -= TLanes.Round(before);
        after -= TLanes.Round(after);
        return TLanes.IfGreater(after * after, default, cost, default)
            - TLanes.IfGreater(before * before, default, cost, default);
    }
}
