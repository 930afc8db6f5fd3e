namespace Twin.Core.Metasurface;

/// <summary>How one layer differs from its drawing. Lengths are in wavelengths.</summary>
internal sealed record LayerErrors
{
    /// <summary>The gap before this layer, less its drawn size.</summary>
    public double GapError { get; init; }

    public double ShiftX { get; init; }

    public double ShiftY { get; init; }

    /// <summary>How much further from the antennas the corners are than the centre; the layer is a paraboloid.</summary>
    public double Sag { get; init; }

    /// <summary>For each atom, or empty.</summary>
    public IReadOnlyList<double> GainErrorDb { get; init; } = [];

    /// <summary>For each atom, or empty.</summary>
    public IReadOnlyList<double> PhaseErrorRad { get; init; } = [];

    public bool IsDisplaced => GapError != 0 || ShiftX != 0 || ShiftY != 0 || Sag != 0;

    /// <summary>Where each atom of each layer is, in wavelengths from the middle of the antennas.</summary>
    public static Point3[][] AtomPositions(StackGeometry geometry, IReadOnlyList<LayerErrors> layers)
    {
        double corner = geometry.AtomOffset(0).Length, z = 0;
        var positions = new Point3[layers.Count][];
        for (int layer = 0; layer < layers.Count; layer++)
        {
            LayerErrors errors = layers[layer];
            z += geometry.GapWavelengths + errors.GapError;
            positions[layer] = new Point3[geometry.Atoms];
            for (int atom = 0; atom < geometry.Atoms; atom++)
            {
                Point3 offset = geometry.AtomOffset(atom);
                double sag = corner > 0 ? errors.Sag * Math.Pow(offset.Length / corner, 2) : 0;
                positions[layer][atom] = offset + new Point3(errors.ShiftX, errors.ShiftY, z + sag);
            }
        }

        return positions;
    }
}

/// <summary>An atom that ignores its control: dead if it has no phase, else stuck at that phase.</summary>
internal readonly record struct FailedAtom(int Layer, int Atom, double? StuckPhaseRad);
