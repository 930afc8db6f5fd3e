using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// A stack's nominal geometry: a row of antennas along x at z = 0, and equally spaced layers centred on the z axis.
/// Lengths are in wavelengths, and the defaults are the paper's.
/// </summary>
public sealed record StackGeometry
{
    /// <summary>M.</summary>
    public int Antennas { get; init; } = 4;

    /// <summary>L.</summary>
    public int Layers { get; init; } = 7;

    /// <summary>Atoms along x. Atom n is at x = n mod AtomsX, y = n div AtomsX.</summary>
    public int AtomsX { get; init; } = 7;

    /// <summary>Atoms along y.</summary>
    public int AtomsY { get; init; } = 7;

    /// <summary>b: an atom has 2^b phases, from 1 to 8 bits; 0 for continuous phases.</summary>
    public int PhaseBits { get; init; } = 2;

    /// <summary>From the antennas to the last layer.</summary>
    public double ThicknessWavelengths { get; init; } = 5;

    /// <summary>From one atom's centre to the next.</summary>
    public double AtomSpacingWavelengths { get; init; } = 0.5;

    /// <summary>The side of a square atom.</summary>
    public double AtomSizeWavelengths { get; init; } = 0.5;

    /// <summary>From one antenna to the next.</summary>
    public double AntennaSpacingWavelengths { get; init; } = 0.5;

    /// <summary>N, the atoms in one layer.</summary>
    public int Atoms => AtomsX * AtomsY;

    /// <summary>Between two layers, and between the antennas and the first.</summary>
    public double GapWavelengths => ThicknessWavelengths / Layers;

    /// <summary>2^b, or 0 for continuous phases.</summary>
    public int PhaseLevels => PhaseBits == 0 ? 0 : 1 << PhaseBits;

    /// <summary>Where an atom is within its layer, in wavelengths from the layer's centre.</summary>
    public Point3 AtomOffset(int atom) => new(
        ((atom % AtomsX) - ((AtomsX - 1) / 2.0)) * AtomSpacingWavelengths,
        ((atom / AtomsX) - ((AtomsY - 1) / 2.0)) * AtomSpacingWavelengths,
        0);

    /// <summary>Where an antenna is, in wavelengths.</summary>
    public Point3 AntennaPosition(int antenna) =>
        new((antenna - ((Antennas - 1) / 2.0)) * AntennaSpacingWavelengths, 0, 0);

    /// <summary>
    /// The Rayleigh-Sommerfeld coefficient w = (A cos(chi) / d) (1 / (2 pi d) - j) exp(j 2 pi d) along a path in
    /// wavelengths, where A is an atom's area and chi the path's angle from the z axis.
    /// </summary>
    public Complex Diffraction(Point3 path)
    {
        double distance = path.Length;
        double strength = AtomSizeWavelengths * AtomSizeWavelengths * path.Z / (distance * distance);
        return new Complex(1 / (Math.Tau * distance), -1) * Complex.FromPolarCoordinates(strength, Math.Tau * distance);
    }

    /// <summary>The same stack in the wavelengths of a frequency that is this many times as high.</summary>
    internal StackGeometry Stretched(double factor) => this with
    {
        ThicknessWavelengths = ThicknessWavelengths * factor,
        AtomSpacingWavelengths = AtomSpacingWavelengths * factor,
        AtomSizeWavelengths = AtomSizeWavelengths * factor,
        AntennaSpacingWavelengths = AntennaSpacingWavelengths * factor,
    };

    /// <summary>The nearest phase that an atom can take, in [0, 2 pi).</summary>
    internal double NearestPhaseRad(double phaseRad)
    {
        double turns =
            PhaseBits == 0 ? phaseRad / Math.Tau : Math.Round(phaseRad / Math.Tau * PhaseLevels) / PhaseLevels;
        return (turns - Math.Floor(turns)) * Math.Tau;
    }

    internal void DrawPhases(ref SeededRandom random, Span<double> phasesRad)
    {
        foreach (ref double phase in phasesRad)
        {
            phase = NearestPhaseRad(random.NextAngleRad());
        }
    }

    internal void Validate()
    {
        bool isValid = Antennas > 0 && Layers > 0 && AtomsX > 0 && AtomsY > 0 && PhaseBits is >= 0 and <= 8
            && ThicknessWavelengths > 0 && AtomSpacingWavelengths > 0 && AtomSizeWavelengths > 0
            && AntennaSpacingWavelengths > 0;
        if (!isValid)
        {
            throw new ArgumentException($"Counts and lengths must be positive, and phase bits from 0 to 8: {this}");
        }
    }
}
