using System.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>How one layer differs from the nominal geometry. Lengths are in wavelengths.</summary>
internal sealed record LayerErrors
{
    /// <summary>The gap before this layer, less its nominal size.</summary>
    public double GapError { get; init; }

    public double ShiftX { get; init; }

    public double ShiftY { get; init; }

    /// <summary>
    /// How much further from the antennas the corners are than the centre; the layer is a paraboloid.
    /// </summary>
    public double Sag { get; init; }

    /// <summary>For each atom, or empty.</summary>
    public IReadOnlyList<double> GainErrorDb { get; init; } = [];

    /// <summary>For each atom, or empty.</summary>
    public IReadOnlyList<double> PhaseErrorRad { get; init; } = [];

    /// <summary>As <see cref="StackGeometry.Stretched"/>.</summary>
    public LayerErrors Stretched(double factor) => this with
    {
        GapError = GapError * factor,
        ShiftX = ShiftX * factor,
        ShiftY = ShiftY * factor,
        Sag = Sag * factor,
    };

    /// <summary>The share of its layer's sag by which an atom is moved: 0 at the centre and 1 at the corners.</summary>
    public static double SagShare(StackGeometry geometry, int atom) =>
        geometry.Atoms > 1 ? Math.Pow(geometry.AtomOffset(atom).Length / geometry.AtomOffset(0).Length, 2) : 0;

    /// <summary>The gap before each layer where it is narrowest, which is at the centre or at the corners.</summary>
    public static IEnumerable<double> Clearances(double nominalGap, IReadOnlyList<LayerErrors> layers) =>
        layers.Select(
            (layer, i) => nominalGap + layer.GapError + Math.Min(layer.Sag - (i > 0 ? layers[i - 1].Sag : 0), 0));

    /// <summary>Where each atom of each layer is, in wavelengths from the middle of the antennas.</summary>
    public static Point3[][] AtomPositions(StackGeometry geometry, IReadOnlyList<LayerErrors> layers)
    {
        double z = 0;
        var positions = new Point3[layers.Count][];
        for (int layer = 0; layer < layers.Count; layer++)
        {
            LayerErrors errors = layers[layer];
            z += geometry.GapWavelengths + errors.GapError;
            positions[layer] = new Point3[geometry.Atoms];
            for (int atom = 0; atom < geometry.Atoms; atom++)
            {
                double sag = errors.Sag * SagShare(geometry, atom);
                positions[layer][atom] = geometry.AtomOffset(atom) + new Point3(errors.ShiftX, errors.ShiftY, z + sag);
            }
        }

        return positions;
    }
}

/// <summary>An atom that ignores its control: dead if it has no phase, else stuck at that phase.</summary>
internal readonly record struct FailedAtom(int Layer, int Atom, double? StuckPhaseRad)
{
    /// <summary>What stands in the place of exp(j theta).</summary>
    public Complex Factor => StuckPhaseRad is { } phase ? Complex.FromPolarCoordinates(1, phase) : 0;
}
