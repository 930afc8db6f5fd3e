using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Calibration;

/// <summary>A stack that might be the measured one. An atom multiplies by response x exp(j theta) + leak.</summary>
/// <param name="Atoms">Where each layer's atoms are, in wavelengths from the middle of the antennas.</param>
/// <param name="Responses">[L x N].</param>
/// <param name="Leaks">[L x N]: what an atom passes whatever it is told, as a stuck one does.</param>
internal sealed record StackGuess(Point3[][] Atoms, Complex[] Responses, Complex[] Leaks);

/// <summary>
/// Compares measurements with a guess, and carries the difference back through the stack. The misfit is the power of
/// the difference over that of the measurements. The slope by a complex z is the g with d misfit = Re(g dz).
/// </summary>
internal sealed unsafe class Backpropagation
{
    /// <summary>
    /// Readings that cross the stack together: enough to reuse a matrix, and few enough for the cache.
    /// </summary>
    private const int TileRows = 32;

    private readonly Kernels kernels = Kernels.Widest;
    private readonly StackGeometry geometry;
    private readonly Point3[] antennas;
    private readonly Point3[] probes;
    private readonly int size;
    private readonly int length;
    private readonly (ComplexRows Phasors, ProbeReading Reading)[][] tiles;
    private readonly double measuredPower;

    // For each crossing, the tile's fields before and after it. Layer l lies between crossings l and l + 1.
    private readonly ComplexRows[] entering;
    private readonly ComplexRows[] arriving;
    private readonly ComplexRows[] coefficients;
    private readonly ComplexRows responses;
    private readonly ComplexRows leaks;
    private readonly ComplexRows byArriving;
    private readonly ComplexRows byEntering;
    private readonly ComplexRows byResponse;
    private readonly ComplexRows byLeak;
    private readonly ComplexRows product;
    private Crossing[] crossings = [];

    /// <summary>Probes are placed as for <see cref="ProbeBench"/>.</summary>
    public Backpropagation(
        StackGeometry geometry, Point3[] probes, IEnumerable<ProbedConfiguration> measured,
        IList<FailedAtom> knownFaults)
    {
        this.geometry = geometry;
        this.probes = Array.ConvertAll(probes, probe => ProbeBench.FromAntennas(geometry, probe));
        antennas = [.. Enumerable.Range(0, geometry.Antennas).Select(geometry.AntennaPosition)];
        size = Math.Max(geometry.Atoms, Math.Max(antennas.Length, probes.Length));
        length = FloatBuffer.Pad(size);
        tiles = [.. measured
            .Select(one => (Phasors: Phasors(one.PhasesRad, knownFaults), one.Readings))
            .SelectMany(one => one.Readings, (one, reading) => (one.Phasors, reading)).Chunk(TileRows)];
        Values = tiles.Sum(tile => tile.Length) * probes.Length;
        measuredPower = tiles.Sum(tile => tile.Sum(row => row.Reading.Fields.Sum(Power)));

        ComplexRows[] Tiles(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => new ComplexRows(TileRows, length))];
        int layers = geometry.Layers;
        (entering, arriving, coefficients) = (Tiles(layers + 1), Tiles(layers + 1), Tiles(layers));
        (responses, leaks) = (new(layers, length), new(layers, length));
        (byResponse, byLeak) = (new(layers, length), new(layers, length));
        (byArriving, byEntering, product) = (new(TileRows, length), new(TileRows, length), new(1, length));
    }

    /// <summary>How many complex values were measured.</summary>
    public int Values { get; }

    /// <summary>Whether every layer is still behind every probe.</summary>
    public bool ProbesAreClearOf(StackGuess guess) =>
        guess.Atoms[^1].Max(atom => atom.Z) < probes.Min(probe => probe.Z);

    /// <summary>The least misfit over all common gains of the probes, and the gain that gives it.</summary>
    /// <remarks>
    /// Or the misfit at <paramref name="fixedGain"/>, as found on other measurements for the same guess.
    /// </remarks>
    public (double Misfit, Complex Gain) Compare(StackGuess guess, Complex? fixedGain, CancellationToken cancellation)
    {
        Load(guess);
        Complex overlap = 0;
        double modelPower = 0;
        foreach (var tile in tiles)
        {
            cancellation.ThrowIfCancellationRequested();
            CarryForward(tile);
            for (int row = 0; row < tile.Length; row++)
            {
                for (int probe = 0; probe < probes.Length; probe++)
                {
                    Complex field = arriving[^1][row, probe];
                    overlap += Complex.Conjugate(field) * tile[row].Reading.Fields[probe];
                    modelPower += Power(field);
                }
            }
        }

        Complex gain = fixedGain ?? (modelPower > 0 ? overlap / modelPower : 0);
        double explained = (2 * (Complex.Conjugate(gain) * overlap).Real) - (Power(gain) * modelPower);
        return (Math.Max(1 - (explained / measuredPower), 1e-15), gain);
    }

    /// <summary>
    /// The misfit's slopes at the guess that was last compared, laid out as a guess is. At the best gain they need no
    /// term for the gain's own change.
    /// </summary>
    /// <remarks>
    /// Unless it is empty, <paramref name="influence"/> receives [L x N] numbers that are, within a layer, in
    /// proportion to the misfit's curvature by each atom's response.
    /// </remarks>
    public StackGuess Slopes(Complex gain, Span<double> influence, CancellationToken cancellation)
    {
        byResponse.Span.Clear();
        byLeak.Span.Clear();
        influence.Clear();
        foreach (var tile in tiles)
        {
            cancellation.ThrowIfCancellationRequested();
            CarryForward(tile);
            byArriving.Span.Clear();
            for (int row = 0; row < tile.Length; row++)
            {
                for (int probe = 0; probe < probes.Length; probe++)
                {
                    Complex error = (gain * arriving[^1][row, probe]) - tile[row].Reading.Fields[probe];
                    byArriving[row, probe] = Complex.Conjugate(error) * gain * (2 / measuredPower);
                }
            }

            CarryBack(tile, influence);
        }

        Point3[][] byPoint = [new Point3[antennas.Length], .. crossings.Select(_ => new Point3[size])];
        for (int i = 0; i < crossings.Length; i++)
        {
            crossings[i].AddPositionSlopes(byPoint[i], byPoint[i + 1]);
        }

        return new StackGuess(byPoint[1..^1], ByAtom(byResponse), ByAtom(byLeak));
    }

    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private ComplexRows Phasors(double[] phasesRad, IList<FailedAtom> knownFaults)
    {
        var phasors = new ComplexRows(geometry.Layers, length);
        for (int i = 0; i < phasesRad.Length; i++)
        {
            phasors[i / geometry.Atoms, i % geometry.Atoms] = Complex.FromPolarCoordinates(1, phasesRad[i]);
        }

        foreach (FailedAtom fault in knownFaults)
        {
            phasors[fault.Layer, fault.Atom] = fault.Factor;
        }

        return phasors;
    }

    private Complex[] ByAtom(ComplexRows layers) =>
        [.. Enumerable.Range(0, geometry.Layers * geometry.Atoms)
            .Select(i => layers[i / geometry.Atoms, i % geometry.Atoms])];

    private void Load(StackGuess guess)
    {
        Point3[][] points = [antennas, .. guess.Atoms, probes];
        crossings = [.. points.Zip(points[1..], (sources, targets) => new Crossing(geometry, sources, targets, size))];
        for (int i = 0; i < guess.Responses.Length; i++)
        {
            (int layer, int atom) = Math.DivRem(i, geometry.Atoms);
            (responses[layer, atom], leaks[layer, atom]) = (guess.Responses[i], guess.Leaks[i]);
        }
    }

    private void CarryForward((ComplexRows Phasors, ProbeReading Reading)[] tile)
    {
        entering[0].Span.Clear();
        for (int row = 0; row < tile.Length; row++)
        {
            entering[0][row, tile[row].Reading.Antenna] = 1;
        }

        for (int layer = 0; layer < crossings.Length; layer++)
        {
            kernels.Multiply(
                crossings[layer].Forward, entering[layer].Row(0), arriving[layer].Row(0), tile.Length, length);
            for (int row = 0; row < tile.Length && layer < geometry.Layers; row++)
            {
                float* coefficient = coefficients[layer].Row(row);
                Times(responses.Row(layer), tile[row].Phasors.Row(layer), coefficient);
                Add(leaks.Row(layer), coefficient);
                Times(coefficient, arriving[layer].Row(row), entering[layer + 1].Row(row));
            }
        }
    }

    private void CarryBack((ComplexRows Phasors, ProbeReading Reading)[] tile, Span<double> influence)
    {
        for (int layer = geometry.Layers - 1; layer >= 0; layer--)
        {
            Crossing after = crossings[layer + 1];
            after.AddSlopes(byArriving, entering[layer + 1], tile.Length);
            kernels.Multiply(after.Backward, byArriving.Row(0), byEntering.Row(0), tile.Length, length);
            for (int row = 0; row < tile.Length; row++)
            {
                Times(byEntering.Row(row), arriving[layer].Row(row), product.Row(0));
                Add(product.Row(0), byLeak.Row(layer));
                Times(tile[row].Phasors.Row(layer), product.Row(0), product.Row(0));
                Add(product.Row(0), byResponse.Row(layer));
                Times(coefficients[layer].Row(row), byEntering.Row(row), byArriving.Row(row));
                for (int atom = 0; atom < geometry.Atoms && !influence.IsEmpty; atom++)
                {
                    influence[(layer * geometry.Atoms) + atom] += Power(product[0, atom]);
                }
            }
        }

        crossings[0].AddSlopes(byArriving, entering[0], tile.Length);
    }

    private void Times(float* a, float* b, float* result) => kernels.Modulate(a, b, result, 1, length);

    private void Add(float* term, float* sum) => kernels.Combine(1, term, 1, sum, sum, 2 * length);
}
