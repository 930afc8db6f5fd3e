using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Twin.Core.Optimization;

/// <summary>
/// A conventional base station with no metasurface: digital zero-forcing, and water-filling over its beams.
/// </summary>
internal static class ZeroForcing
{
    /// <summary>For each subband, [K, M] rows in units where the noise is 1 at full power.</summary>
    /// <param name="users">K.</param>
    /// <param name="antennas">M.</param>
    /// <param name="subbands">How many.</param>
    /// <param name="fill">Writes a user's rows, subband after subband, and returns its transmit SNR.</param>
    public static Matrix<Complex>[] Channels(int users, int antennas, int subbands, Func<int, Complex[], double> fill)
    {
        var rows = new Complex[users][];
        double[] scales = new double[users];
        for (int user = 0; user < users; user++)
        {
            scales[user] = Math.Sqrt(fill(user, rows[user] = new Complex[subbands * antennas]));
        }

        return [.. Enumerable.Range(0, subbands).Select(subband => Matrix<Complex>.Build.Dense(
            users, antennas,
            (user, antenna) => rows[user][(subband * antennas) + antenna] * new Complex(scales[user], 0)))];
    }

    /// <param name="estimated">From <see cref="Channels"/>, with K at most M.</param>
    /// <param name="weights">[K].</param>
    /// <param name="powers">Receives [K] shares of the budget, which are the same in all subbands.</param>
    /// <returns>For each subband, [M, K] beams of unit norm.</returns>
    public static Matrix<Complex>[] Solve(
        Matrix<Complex>[] estimated, ReadOnlySpan<double> weights, Span<double> powers)
    {
        Matrix<Complex>[] beams = Array.ConvertAll(estimated, Invert);

        // From the gains, not the lengths, so that a user whom no beam can reach has an infinite floor.
        var gains = estimated.Zip(beams, (rows, own) => (rows * own).Diagonal()).ToArray();
        double[] floors = [.. Enumerable.Range(0, powers.Length)
            .Select(user => 1 / gains.Average(subband => Math.Pow(subband[user].Magnitude, 2)))];
        PowerSteps.WaterFill(floors, weights, powers);
        return beams;
    }

    /// <summary>What beams and powers achieve on channels in the same units.</summary>
    /// <param name="channels">For each subband.</param>
    /// <param name="beams">For each subband.</param>
    /// <param name="powers">[K].</param>
    /// <param name="sinrs">Receives each user's subbands in turn.</param>
    /// <param name="noiseRises">Receives, in that order, the other streams' power plus the noise.</param>
    public static void Measure(
        Matrix<Complex>[] channels, Matrix<Complex>[] beams, ReadOnlySpan<double> powers, Span<double> sinrs,
        Span<double> noiseRises = default)
    {
        for (int subband = 0; subband < channels.Length; subband++)
        {
            Matrix<Complex> gains = channels[subband] * beams[subband];
            for (int user = 0, i = subband; user < powers.Length; user++, i += channels.Length)
            {
                double interferenceAndNoise = 1;
                for (int stream = 0; stream < powers.Length; stream++)
                {
                    interferenceAndNoise +=
                        stream == user ? 0 : Math.Pow(gains[user, stream].Magnitude, 2) * powers[stream];
                }

                sinrs[i] = Math.Pow(gains[user, user].Magnitude, 2) * powers[user] / interferenceAndNoise;
                if (!noiseRises.IsEmpty)
                {
                    noiseRises[i] = interferenceAndNoise;
                }
            }
        }
    }

    private static Matrix<Complex> Invert(Matrix<Complex> estimated)
    {
        // With rows of unit norm, the inverse is not spoilt by path losses that differ by many orders.
        double[] norms = [.. estimated.RowNorms(2).Select(norm => Math.Max(norm, 1e-100))];
        Matrix<Complex> rows = estimated.MapIndexed((user, _, value) => value / norms[user]);
        Matrix<Complex> gram = rows.ConjugateTransposeAndMultiply(rows)
            + (Matrix<Complex>.Build.DenseIdentity(rows.RowCount) * 1e-14);
        Matrix<Complex> beams = rows.ConjugateTransposeThisAndMultiply(gram.Inverse());
        double[] lengths = [.. beams.ColumnNorms(2).Select(length => Math.Max(length, 1e-100))];
        beams.MapIndexedInplace((_, user, value) => value / lengths[user]);
        return beams;
    }
}
