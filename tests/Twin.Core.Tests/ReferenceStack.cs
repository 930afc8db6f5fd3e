using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;

namespace Twin.Tests;

/// <summary>
/// The paper's model and its alternating optimization as written, in double precision with MathNet. It shares no code
/// with the kernels, and so can judge them. Channels are [K, N] rows h^H, in units where the noise is 1 at full power.
/// </summary>
internal sealed class ReferenceStack
{
    private readonly StackGeometry geometry;

    public ReferenceStack(StackGeometry geometry)
    {
        this.geometry = geometry;
        Gap = Matrix<Complex>.Build.Dense(
            geometry.Atoms, geometry.Atoms, (to, from) => Coefficient(X(to) - X(from), Y(to) - Y(from)));
        Feed = Matrix<Complex>.Build.Dense(geometry.Atoms, geometry.Antennas, (to, antenna) =>
            Coefficient(
                X(to) - ((antenna - ((geometry.Antennas - 1) / 2.0)) * geometry.AntennaSpacingWavelengths), Y(to)));
    }

    public Matrix<Complex> Gap { get; }

    public Matrix<Complex> Feed { get; }

    public static double[] Sinrs(Matrix<Complex> gains, IReadOnlyList<double> powers) =>
    [
        .. Enumerable.Range(0, powers.Count).Select(k => Received(gains, powers, k, k)
            / (1 + Enumerable.Range(0, powers.Count).Where(j => j != k).Sum(j => Received(gains, powers, k, j)))),
    ];

    public static double Rate(
        Matrix<Complex> gains, IReadOnlyList<double> powers, IReadOnlyList<double>? weights = null) =>
        Sinrs(gains, powers).Select((sinr, k) => (weights?[k] ?? 1) * Math.Log2(1 + sinr)).Sum();

    /// <summary>[N, M]: each antenna's field as it leaves the last layer.</summary>
    public Matrix<Complex> Aperture(double[] phasesRad)
    {
        Matrix<Complex> field = Phi(phasesRad, 0) * Feed;
        for (int layer = 1; layer < geometry.Layers; layer++)
        {
            field = Phi(phasesRad, layer) * (Gap * field);
        }

        return field;
    }

    /// <summary>One sweep of successive refinement, over each layer's atoms in the order given.</summary>
    /// <returns>How many atoms moved.</returns>
    public int Refine(
        Matrix<Complex> channels, double[] phasesRad, double[] powers, IEnumerable<int> order, double[]? weights = null)
    {
        var onward = new Matrix<Complex>[geometry.Layers];
        onward[^1] = channels;
        for (int layer = geometry.Layers - 1; layer > 0; layer--)
        {
            onward[layer - 1] = onward[layer] * Phi(phasesRad, layer) * Gap;
        }

        Matrix<Complex> arriving = Feed;
        int moved = 0;
        for (int layer = 0; layer < geometry.Layers; layer++)
        {
            Matrix<Complex> gains = onward[layer] * Phi(phasesRad, layer) * arriving;
            foreach (int atom in order)
            {
                Matrix<Complex> share = onward[layer].Column(atom).OuterProduct(arriving.Row(atom));
                double now = phasesRad[(layer * geometry.Atoms) + atom];
                (double phase, gains) = Enumerable.Range(0, geometry.PhaseLevels)
                    .Select(step => (now + (step * Math.Tau / geometry.PhaseLevels)) % Math.Tau)
                    .Select(trial => (trial, Gains: gains + (share * (Turn(trial) - Turn(now)))))
                    .MaxBy(trial => Rate(trial.Gains, powers, weights));
                moved += phase == now ? 0 : 1;
                phasesRad[(layer * geometry.Atoms) + atom] = phase;
            }

            arriving = Gap * (Phi(phasesRad, layer) * arriving);
        }

        return moved;
    }

    /// <summary>
    /// The paper's Algorithm 1 with successive refinement, from the given phases. Returns the sum rate.
    /// </summary>
    public double PublishedAo(Matrix<Complex> channels, double[] phasesRad)
    {
        double[] powers = [.. Enumerable.Repeat(1.0 / channels.RowCount, channels.RowCount)];
        double rate = 0, before;
        int rounds = 0;
        do
        {
            powers = WaterFill(channels * Aperture(phasesRad), powers);
            for (int sweep = 0;
                sweep < 100 && Refine(channels, phasesRad, powers, Enumerable.Range(0, geometry.Atoms)) > 0;)
            {
                sweep++;
            }

            (before, rate) = (rate, Rate(channels * Aperture(phasesRad), powers));
        }
        while (rate - before > 1e-6 * rate && ++rounds < 100);
        return rate;
    }

    private static double[] WaterFill(Matrix<Complex> gains, double[] powers)
    {
        double rate = Rate(gains, powers), before;
        int rounds = 0;
        do
        {
            double[] now = powers;
            double[] floors = [.. now.Select((_, k) =>
                (1 + now.Select((_, j) => j == k ? 0 : Received(gains, now, k, j)).Sum()) / Math.Pow(
                    gains[k, k].Magnitude, 2))];
            double level = Enumerable.Range(1, now.Length).Min(wet => (1 + floors.Order().Take(wet).Sum()) / wet);
            powers =
                [.. now.Zip(floors, (power, floor) => power + ((Math.Max(level - floor, 0) - power) / now.Length))];
            (before, rate) = (rate, Rate(gains, powers));
        }
        while (Math.Abs(rate - before) > 1e-6 * before && ++rounds < 100);
        return powers;
    }

    private static double Received(Matrix<Complex> gains, IReadOnlyList<double> powers, int user, int stream) =>
        (gains[user, stream] * Complex.Conjugate(gains[user, stream])).Real * powers[stream];

    private static Complex Turn(double phaseRad) => Complex.FromPolarCoordinates(1, phaseRad);

    private Matrix<Complex> Phi(double[] phasesRad, int layer) =>
        Matrix<Complex>.Build.Diagonal(
            geometry.Atoms, geometry.Atoms, atom => Turn(phasesRad[(layer * geometry.Atoms) + atom]));

    private double X(int atom) =>
        ((atom % geometry.AtomsX) - ((geometry.AtomsX - 1) / 2.0)) * geometry.AtomSpacingWavelengths;

    private double Y(int atom) =>
        ((atom / geometry.AtomsX) - ((geometry.AtomsY - 1) / 2.0)) * geometry.AtomSpacingWavelengths;

    private Complex Coefficient(double dx, double dy)
    {
        double gap = geometry.ThicknessWavelengths / geometry.Layers,
            distance = Math.Sqrt((dx * dx) + (dy * dy) + (gap * gap));
        return Math.Pow(geometry.AtomSizeWavelengths, 2) * (gap / distance) / distance
            * ((1 / (2 * Math.PI * distance)) - Complex.ImaginaryOne) * Turn(2 * Math.PI * distance);
    }
}
