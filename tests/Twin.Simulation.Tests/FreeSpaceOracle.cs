using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;
using Twin.Protocol;
using Row = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;
using Triple = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Twin.Tests;

/// <summary>What stacks in free space put on a user, from geometry alone and in double precision.</summary>
internal sealed class FreeSpaceOracle(Scenario resolved)
{
    private const double LightMps = 299_792_458;

    /// <summary>A scheduled user's SINR in one subband, with every cell of the frame heard exactly.</summary>
    public double Sinr(Frame frame, UserFrame user, int subband)
    {
        double signal = 0, rest = Math.Pow(10, resolved.Radio.NoiseDbm / 10);
        foreach (CellFrame cell in frame.Cells)
        {
            Row gains = Gains(cell, user.Position, subband);
            foreach (UserFrame other in frame.Users.Where(other => other.Cell == cell.Id && other.HasAntenna))
            {
                double mw = other.PowerW * 1000 * Math.Pow(10, resolved.Radio.AntennaGainDbi / 10)
                    * Math.Pow(gains[(int)other.Antenna].Magnitude, 2);
                (signal, rest) = other == user ? (mw, rest) : (signal, rest + mw);
            }
        }

        return signal / rest;
    }

    private Row Gains(CellFrame part, Position user, int subband)
    {
        (RadioSettings radio, CellSettings cell) = (resolved.Radio, resolved.Cells.Single(c => c.Id == part.Id));
        MetasurfaceSettings stack = resolved.Metasurface.Clone();
        stack.MergeFrom(cell.Metasurface);
        double offsetHz = (((subband + 0.5) / radio.Subbands) - 0.5) * radio.BandwidthMhz * 1e6;
        double wavelengthM = LightMps / (radio.CarrierGhz * 1e9), stretch = 1 + (offsetHz / (radio.CarrierGhz * 1e9));
        (double north, double east) = Math.SinCos(double.DegreesToRadians(cell.AzimuthDeg));
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(cell.DowntiltDeg));
        static Triple V(params double[] parts) => CreateVector.Dense(parts);
        Triple across = V(north, -east, 0), up = V(sin * east, sin * north, cos);
        Triple ahead = V(cos * east, cos * north, -sin);
        Triple ray = V(user.XM - cell.Position.XM, user.YM - cell.Position.YM, user.ZM - cell.HeightM)
            - (ahead * 5 * wavelengthM);
        double amplitude =
            Math.Sqrt(Math.Max(ray * ahead / ray.L2Norm(), 1e-3)) * wavelengthM / (4 * Math.PI * ray.L2Norm());
        (int width, int height) = ((int)stack.AtomsX, (int)stack.AtomsY);
        Row row = CreateVector.Dense(width * height, atom =>
        {
            Triple offset =
                (across * ((atom % width) - ((width - 1) / 2.0))) + (up * ((atom / width) - ((height - 1) / 2.0)));
            return Complex.FromPolarCoordinates(
                amplitude, Math.Tau * stretch * (ray - (offset * wavelengthM / 2)).L2Norm() / wavelengthM);
        });
        var reference = new ReferenceStack(new StackGeometry
        {
            Layers = (int)stack.Layers,
            AtomsX = width,
            AtomsY = height,
            ThicknessWavelengths = 5 * stretch,
            AtomSpacingWavelengths = stretch / 2,
            AtomSizeWavelengths = stretch / 2,
            AntennaSpacingWavelengths = stretch / 2,
        });
        return row * reference.Aperture([.. part.Configuration.PhaseIndices.Select(index => index * Math.PI / 2)]);
    }
}
