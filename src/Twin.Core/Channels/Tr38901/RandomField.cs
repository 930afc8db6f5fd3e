using System.Numerics;
using System.Runtime.CompilerServices;
using Twin.Core.Numerics;

namespace Twin.Core.Channels.Tr38901;

/// <summary>
/// A standard Gaussian for each place on the ground, whose correlation falls as exp(-distance / correlation distance).
/// It is a sum of sinusoids at the corners of a fine grid, and interpolated between them, which is smooth and cheap.
/// </summary>
internal sealed class RandomField
{
    private const int Waves = 64;
    private const double StepsPerCorrelation = 10;

    private static readonly double StepCorrelation = Math.Exp(-1 / StepsPerCorrelation);

    private readonly double stepsPerM;
    private readonly double[] radiansPerStepX = new double[Waves];
    private readonly double[] radiansPerStepY = new double[Waves];
    private readonly double[] phasesRad = new double[Waves];

    public RandomField(ulong seed, double correlationM)
    {
        stepsPerM = StepsPerCorrelation / correlationM;
        var random = new SeededRandom(seed);
        for (int wave = 0; wave < Waves; wave++)
        {
            // That correlation's spectrum in the plane has the share 1 / sqrt(1 + k^2) beyond the wavenumber k.
            double beyond = (wave + 1 - random.NextDouble()) / Waves;
            double wavenumber = Math.Sqrt((1 / (beyond * beyond)) - 1) / StepsPerCorrelation;
            (double sin, double cos) = Math.SinCos(random.NextAngleRad());
            (radiansPerStepX[wave], radiansPerStepY[wave]) = (wavenumber * cos, wavenumber * sin);
            phasesRad[wave] = random.NextAngleRad();
        }
    }

    /// <param name="placeM">Its height plays no part.</param>
    /// <param name="square">The caller's last square of the grid, which saves the sums while it stays there.</param>
    public double At(Point3 placeM, ref GridSquare square) => At(Locate(placeM), ref square);

    /// <summary>The same for all fields of this correlation distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GridPlace Locate(Point3 placeM)
    {
        double u = placeM.X * stepsPerM, v = placeM.Y * stepsPerM, x = Math.Floor(u), y = Math.Floor(v);
        (u, v) = (u - x, v - y);

        // Interpolating loses a little of the variance.
        double variance = 1 - (2 * (1 - StepCorrelation) * Math.Sqrt(Square(u * (1 - u)) + Square(v * (1 - v))));
        return new(x, y, u, v, 1 / Math.Sqrt(variance));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(in GridPlace place, ref GridSquare square)
    {
        (double x, double y, double u, double v, double scale) = place;
        if (!square.IsKnown || square.X != x || square.Y != y)
        {
            square = new(true, x, y, Corner(x, y), Corner(x + 1, y), Corner(x, y + 1), Corner(x + 1, y + 1));
        }

        return scale * double.Lerp(
            double.Lerp(square.SouthWest, square.SouthEast, u), double.Lerp(square.NorthWest, square.NorthEast, u), v);
    }

    private static double Square(double value) => value * value;

    private double Corner(double x, double y)
    {
        Vector<double> sum = default;
        for (int wave = 0; wave < Waves; wave += Vector<double>.Count)
        {
            sum += Vector.Cos((new Vector<double>(radiansPerStepX, wave) * x)
                + (new Vector<double>(radiansPerStepY, wave) * y) + new Vector<double>(phasesRad, wave));
        }

        return Vector.Sum(sum) * Math.Sqrt(2.0 / Waves);
    }
}

/// <summary>A <see cref="RandomField"/>'s values around one place.</summary>
internal readonly record struct GridSquare(
    bool IsKnown, double X, double Y, double SouthWest, double SouthEast, double NorthWest, double NorthEast);

/// <summary>A place as the south-west corner of its square of the grid, and its shares of the way across.</summary>
internal readonly record struct GridPlace(double X, double Y, double East, double North, double Scale);
