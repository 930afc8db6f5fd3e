using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Twin.Core.Optimization;

/// <summary>
/// A conventional base station with no metasurface: digital zero-forcing, and water-filling over its beams.
/// </summary>
internal static class ZeroForcing
{
    /// <summary>[K, M] rows that a function writes, in units where the noise is 1 at full power.</summary>
    public static Matrix<Complex> Channels(int users, int antennas, double transmitSnr, Action<int, Complex[]> fill)
    {
        var rows = new Complex[users][];
        for (int user = 0; user < users; user++)
        {
            fill(user, rows[user] = new Complex[antennas]);
        }

        return Matrix<Complex>.Build.DenseOfRowArrays(rows) * Math.Sqrt(transmitSnr);
    }

    /// <param name="estimated">[K, M] rows h^H from which the beams are made, K at most M, in units where the noise is
    /// 1 at full power.</param>
    /// <param name="weights">[K].</param>
    /// <param name="powers">Receives [K] shares of the budget.</param>
    /// <returns>[M, K] beams of unit norm.</returns>
    public static Matrix<Complex> Solve(Matrix<Complex> estimated, ReadOnlySpan<double> weights, Span<double> powers)
    {
        // With rows of unit norm, the inverse is not spoilt by path losses that differ by many orders.
        double[] norms = [.. estimated.RowNorms(2).Select(norm => Math.Max(norm, 1e-100))];
        Matrix<Complex> rows = estimated.MapIndexed((user, _, value) => value / norms[user]);
        Matrix<Complex> gram = rows.ConjugateTransposeAndMultiply(rows)
            + (Matrix<Complex>.Build.DenseIdentity(rows.RowCount) * 1e-14);
        Matrix<Complex> beams = rows.ConjugateTransposeThisAndMultiply(gram.Inverse());
        double[] lengths = [.. beams.ColumnNorms(2).Select(length => Math.Max(length, 1e-100))];
        beams.MapIndexedInplace((_, user, value) => value / lengths[user]);

        // From the gains, not the lengths, so that a user whom no beam can reach has an infinite floor.
        double[] floors = [.. (estimated * beams).Diagonal().Select(gain => 1 / Math.Pow(gain.Magnitude, 2))];
        PowerSteps.WaterFill(floors, weights, powers);
        return beams;
    }

    /// <summary>What beams and powers achieve on channels in the same units.</summary>
    public static void Measure(
        Matrix<Complex> channels, Matrix<Complex> beams, ReadOnlySpan<double> powers, Span<double> sinrs,
        Span<double> noiseRises = default)
    {
        Matrix<Complex> gains = channels * beams;
        for (int user = 0; user < powers.Length; user++)
        {
            double interferenceAndNoise = 1;
            for (int stream = 0; stream < powers.Length; stream++)
            {
                interferenceAndNoise +=
                    stream == user ? 0 : Math.Pow(gains[user, stream].Magnitude, 2) * powers[stream];
            }

            sinrs[user] = Math.Pow(gains[user, user].Magnitude, 2) * powers[user] / interferenceAndNoise;
            if (!noiseRises.IsEmpty)
            {
                noiseRises[user] = interferenceAndNoise;
            }
        }
    }
}
