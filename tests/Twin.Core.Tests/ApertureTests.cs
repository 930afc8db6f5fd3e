using System.Numerics;
using Twin.Core.Channels;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Tests;

public sealed class ApertureTests
{
    private const double WavelengthM = 0.0107;

    [Theory]
    [InlineData(90, 90, 0, 0, -1)]
    [InlineData(0, 0, 1, 0, 0)]
    [InlineData(90, 0, 0, 1, 0)]
    [InlineData(180, -90, 0, 0, 1)]
    public void AzimuthCountsFromEastAndDowntiltFromTheHorizon(double azimuth, double tilt, int x, int y, int z) =>
        Assert.Equal(new Point3(x, y, z), new Pose(default, azimuth, tilt).Axes().Boresight);

    [Fact]
    public void FreeSpaceIsFriisWithTheExactDistanceToEachAtomAndACosinePattern()
    {
        var random = new Random(1);
        double Within(double min, double max) => min + (random.NextDouble() * (max - min));
        for (int trial = 0; trial < 200; trial++)
        {
            var stack = new StackGeometry { AtomsX = random.Next(1, 12), AtomsY = random.Next(1, 12) };
            (double turn, double tilt) = (Within(-Math.PI, Math.PI), Within(-1.5, 1.5));
            var top = new Point3(Within(-50, 50), Within(-50, 50), 10);
            Point3 ahead = new(Math.Cos(turn), Math.Sin(turn), 0), right = new(ahead.Y, -ahead.X, 0), up = new(0, 0, 1);
            Point3 facing = (ahead * Math.Cos(tilt)) - (up * Math.Sin(tilt)), center = top + (facing * 5 * WavelengthM);
            Point3 user =
                center + (new Point3(Within(-1, 1), Within(-1, 1), Within(-1, 1)) * Math.Pow(10, Within(-1, 4)));

            var row = new Complex[stack.Atoms];
            var pose = new Pose(top, double.RadiansToDegrees(turn), double.RadiansToDegrees(tilt));
            double power = new FreeSpace().Fill(Aperture.OfStack(stack, pose, WavelengthM), user, 0, 0.25, row);

            double distanceM = (user - center).Length, pattern =
                Math.Max((user - center).Dot(facing) / distanceM, 1e-3);
            double amplitude = 0.5 * Math.Sqrt(pattern) * WavelengthM / (4 * Math.PI * distanceM);
            Assert.Equal(1, power / (amplitude * amplitude), 1e-9);
            Assert.All(row, (value, n) =>
            {
                Point3 offset = stack.AtomOffset(n) * WavelengthM;
                Point3 atom =
                    center + (right * offset.X) + (((ahead * Math.Sin(tilt)) + (up * Math.Cos(tilt))) * offset.Y);
                var expected = Complex.FromPolarCoordinates(1, Math.Tau * (user - atom).Length / WavelengthM);
                Assert.InRange(((value / amplitude) - expected).Magnitude, 0, 2e-5);
            });
        }
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void WavesAddUpAtEveryVectorWidth(int bits)
    {
        var rows = new ComplexRows(2, 32);
        Complex PointAt(int n) => new(n % 6 * 0.5, n / 6 * -0.7);
        for (int n = 0; n < rows.Length; n++)
        {
            rows[0, n] = PointAt(n);
        }

        unsafe
        {
            Kernels.OfWidth(bits).AddWave(new(0, 2, 0.6f, 0, 0), 1, 0, rows.Row(0), rows.Row(1), rows.Length);
            Kernels.OfWidth(bits).AddWave(new(1, 0, 0, 0.8f, 0.1f), 1, 0, rows.Row(0), rows.Row(1), rows.Length);
        }

        Assert.All(Enumerable.Range(0, rows.Length), n =>
        {
            double extra = new Point3(PointAt(n).Real, PointAt(n).Imaginary - 8, 6).Length - 10;
            Complex expected = Complex.FromPolarCoordinates(2, (Math.PI / 2) - (Math.Tau * 0.6 * PointAt(n).Real))
                + Complex.FromPolarCoordinates(1, Math.Tau * extra);
            Assert.InRange((rows[1, n] - expected).Magnitude, 0, 1e-5);
        });
    }
}
