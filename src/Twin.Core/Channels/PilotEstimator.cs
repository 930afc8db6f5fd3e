using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>
/// LMMSE estimation of a user's channel h from uplink pilots through the stack. Each symbol crosses another random
/// configuration and gives one observation for each antenna: y = A h + noise. With the covariance beta R and
/// R^1/2 A^H A R^1/2 = V diag(s) V^H, the estimate is R^1/2 V diag(beta / (beta s + noise)) V^H R^1/2 A^H y, so one
/// decomposition serves every user and distance. The pilots cross the true stack; the estimator knows the believed one.
/// </summary>
internal sealed class PilotEstimator
{
    private readonly Complex[][] toModes;
    private readonly Complex[][] modes;
    private readonly double[] strengths;

    public PilotEstimator(StackModel world, StackModel belief, int symbols, ulong seed)
    {
        StackGeometry geometry = world.Geometry;
        Matrix<Complex> sent = Sounding(world, symbols, seed), assumed = Sounding(belief, symbols, seed);
        Matrix<Complex> root = Fading.SquareRoot(
            Matrix<double>.Build.Dense(geometry.Atoms, geometry.Atoms, (a, b) => Fading.Correlation(geometry, a, b))).ToComplex();
        Matrix<Complex> coloured = assumed * root;
        var eigen = coloured.ConjugateTransposeThisAndMultiply(coloured).Svd();
        strengths = [.. eigen.S.Select(value => value.Real)];
        toModes = (coloured * eigen.U).ConjugateTransposeThisAndMultiply(sent).ToRowArrays();
        modes = (root * eigen.U).ToColumnArrays();
    }

    /// <summary>A: a row for each symbol and antenna. By reciprocity it is that antenna's field at the last layer.</summary>
    public static Matrix<Complex> Sounding(StackModel stack, int symbols, ulong seed)
    {
        StackGeometry geometry = stack.Geometry;
        var random = new SeededRandom(seed);
        var meter = new LinkMeter(stack);
        Downlink everyAntenna = Downlink.FromEveryAntenna(stack);
        double[] phases = new double[geometry.Layers * geometry.Atoms], unused = new double[geometry.Antennas];
        List<Complex[]> rows = [];
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            geometry.DrawPhases(ref random, phases);
            meter.Measure(everyAntenna, phases, unused, unused);
            for (int antenna = 0; antenna < geometry.Antennas; antenna++)
            {
                rows.Add(new Complex[geometry.Atoms]);
                meter.ReadApertureField(antenna, rows[^1]);
            }
        }

        return Matrix<Complex>.Build.DenseOfRowArrays(rows);
    }

    /// <param name="row">The true channel, replaced by its estimate.</param>
    /// <param name="pathGain">beta, which the base station knows.</param>
    /// <param name="pilotSnr">The pilot's power x the antenna gains / the noise power.</param>
    /// <param name="seed">Decides the noise.</param>
    public void Estimate(Span<Complex> row, double pathGain, double pilotSnr, ulong seed)
    {
        var random = new SeededRandom(seed);
        Span<Complex> shares = stackalloc Complex[modes.Length];
        for (int mode = 0; mode < modes.Length; mode++)
        {
            Complex heard = random.NextComplexGaussian() * Math.Sqrt(strengths[mode] / pilotSnr);
            Complex[] weights = toModes[mode];
            for (int atom = 0; atom < row.Length; atom++)
            {
                heard += weights[atom] * row[atom];
            }

            shares[mode] = heard * (pathGain / ((pathGain * strengths[mode]) + (1 / pilotSnr)));
        }

        row.Clear();
        for (int mode = 0; mode < modes.Length; mode++)
        {
            Complex[] shape = modes[mode];
            for (int atom = 0; atom < row.Length; atom++)
            {
                row[atom] += shares[mode] * shape[atom];
            }
        }
    }
}
