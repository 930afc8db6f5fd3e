using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Twin.Core.Numerics;

// Carries out the moves that a scan has chosen. Each adds d u[k] v[j] to gain G[k, j].
internal sealed unsafe partial class Kernels<TLanes>
{
    /// <summary>Turns several atoms of one vector, each in its own lane.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void TakeMoves(LayerScan scan, int first, uint lanes, float* chosen)
    {
        nint slots = scan.Slots;

        // Zero, and so no move, in the other lanes.
        float* twiceRe = stackalloc float[3 * TLanes.Count];
        float* twiceIm = twiceRe + TLanes.Count, addedTurns = twiceIm + TLanes.Count;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            float* move = scan.Moves + ((int)chosen[lane] * LayerScan.MoveSize);
            (twiceRe[lane], twiceIm[lane], addedTurns[lane]) = (move[0], move[1], move[3]);
        }

        TLanes one = TLanes.All(1), half = TLanes.All(0.5f);
        TLanes dRe = TLanes.Load(twiceRe) * half, dIm = TLanes.Load(twiceIm) * half;
        for (LayerScan? subband = scan; subband is not null; subband = subband.NextSubband)
        {
            FollowMoves(subband, first, dRe, dIm);
        }

        float* coefficients = scan.Coefficients + first;
        Times(coefficients, slots, dRe + one, dIm, out TLanes turnedRe, out TLanes turnedIm);
        TLanes.Store(coefficients, turnedRe);
        TLanes.Store(coefficients + slots, turnedIm);
        TLanes turns = TLanes.Load(scan.Turns + first) + TLanes.Load(addedTurns);
        TLanes.Store(scan.Turns + first, TLanes.IfGreater(one, turns, turns, turns - one));
    }

    /// <summary>Turns one atom.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void TakeMove(LayerScan scan, int first, int lane, float* move)
    {
        nint slots = scan.Slots, slot = first + lane;
        float dRe = 0.5f * move[0], dIm = 0.5f * move[1];
        for (LayerScan? subband = scan; subband is not null; subband = subband.NextSubband)
        {
            FollowMove(subband, slot, lane, dRe, dIm);
        }

        float* coefficient = scan.Coefficients + slot;
        float oldRe = coefficient[0], oldIm = coefficient[slots], turns = scan.Turns[slot] + move[3];
        coefficient[0] = (oldRe * (dRe + 1)) - (oldIm * dIm);
        coefficient[slots] = (oldRe * dIm) + (oldIm * (dRe + 1));
        scan.Turns[slot] = turns - MathF.Floor(turns);
    }

    [MethodImpl(AggressiveInlining)]
    private static void FollowMoves(LayerScan scan, int first, TLanes dRe, TLanes dIm)
    {
        nint slots = scan.Slots, step = LayerScan.ScratchVectors * TLanes.Count, stride = scan.Stride;
        for (int k = 0; k < scan.Rows; k++)
        {
            Times(scan.Onward + scan.RowOffsets[k] + first, slots, dRe, dIm, out TLanes shareRe, out TLanes shareIm);
            float ipn = scan.Noise[k], total = ipn + scan.VictimSignals[k];
            float* gainRe = scan.GainsRe + k, gainIm = scan.GainsIm + k, field = scan.Scratch;
            for (int j = 0; j < scan.Users; j++, gainRe += stride, gainIm += stride, field += step)
            {
                Times(field, TLanes.Count, shareRe, shareIm, out TLanes re, out TLanes im);
                float gRe = *gainRe += TLanes.Sum(re), gIm = *gainIm += TLanes.Sum(im);
                float power = (gRe * gRe) + (gIm * gIm);
                total += power;
                ipn += j == k ? 0 : power;
            }

            (scan.InverseTotal[k], scan.InverseIpn[k]) = (1 / total, 1 / ipn);
        }
    }

    /// <summary>Brings the gains up to date, with one row in each of four lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void FollowMove(LayerScan scan, nint slot, int lane, float dRe, float dIm)
    {
        nint slots = scan.Slots, step = LayerScan.ScratchVectors * TLanes.Count, stride = scan.Stride;
        for (int k = 0; k < stride; k += 4)
        {
            float* re = scan.Onward + slot, im = re + slots;
            int* rows = scan.RowOffsets + k;
            Vector128<float> uRe = Vector128.Create(re[rows[0]], re[rows[1]], re[rows[2]], re[rows[3]]);
            Vector128<float> uIm = Vector128.Create(im[rows[0]], im[rows[1]], im[rows[2]], im[rows[3]]);
            Vector128<float> shareRe = (uRe * dRe) - (uIm * dIm), shareIm = (uRe * dIm) + (uIm * dRe);
            Vector128<float> ipn = Vector128.Load(scan.Noise + k), total = ipn + Vector128.Load(scan.VictimSignals + k);
            Vector128<int> ownStream = Vector128<int>.Indices + Vector128.Create(k);
            float* gainRe = scan.GainsRe + k, gainIm = scan.GainsIm + k, field = scan.Scratch + lane;
            for (int j = 0; j < scan.Users; j++, gainRe += stride, gainIm += stride, field += step)
            {
                Vector128<float> vRe = Vector128.Create(field[0]), vIm = Vector128.Create(field[TLanes.Count]);
                Vector128<float> gRe = Vector128.Load(gainRe) + ((shareRe * vRe) - (shareIm * vIm));
                Vector128<float> gIm = Vector128.Load(gainIm) + ((shareRe * vIm) + (shareIm * vRe));
                gRe.Store(gainRe);
                gIm.Store(gainIm);
                Vector128<float> power = Vector128.MultiplyAddEstimate(gRe, gRe, gIm * gIm);
                total += power;
                ipn += Vector128.AndNot(power, Vector128.Equals(ownStream, Vector128.Create(j)).AsSingle());
            }

            (Vector128<float>.One / total).Store(scan.InverseTotal + k);
            (Vector128<float>.One / ipn).Store(scan.InverseIpn + k);
        }
    }
}
