using System.Numerics;
using MathNet.Numerics.Statistics;
using Twin.Core.Channels;
using Twin.Core.Channels.Tr38901;
using Twin.Core.Metasurface;

namespace Twin.Core.Tests;

public sealed class Tr38901Tests
{
    private const double WavelengthM = 299_792_458 / 28e9;
    private static readonly Aperture Street = MastOf(10);

    /// <summary>
    /// The figures of ns-3's three-gpp-propagation-loss-model test suite, at 5 GHz for a user 1.5 m high.
    /// </summary>
    [Theory]
    [InlineData("umi", true, 10, new[] { 10, 100, 1000, 5000 }, new[] { 69.8591, 88.4122, 119.3114, 147.2696 })]
    [InlineData("umi", false, 10, new[] { 10, 100, 1000, 5000 }, new[] { 76.7563, 107.9432, 143.1886, 167.8617 })]
    [InlineData("uma", true, 25, new[] { 10, 100, 1000, 5000 }, new[] { 72.9380, 86.2362, 109.7252, 137.6794 })]
    [InlineData("uma", false, 25, new[] { 10, 100, 1000, 5000 }, new[] { 82.5131, 106.1356, 144.7641, 172.0753 })]
    [InlineData("indoor", true, 3, new[] { 1, 10, 50, 100 }, new[] { 50.8072, 63.7630, 75.7750, 80.9802 })]
    [InlineData("indoor", false, 3, new[] { 1, 10, 50, 100 }, new[] { 50.8072, 73.1894, 99.7824, 111.3062 })]
    public void PathLossIsThePublishedOne(string name, bool inSight, double mastM, int[] groundM, double[] lossDb)
    {
        PathChannel link = Link(name, inSight, shadowing: false, carrierGhz: 5);
        Assert.All(groundM, (distance, i) => Assert.Equal(
            lossDb[i], link.LargeScaleAt(MastOf(mastM), new(0, distance, 1.5), 0).PathLossDb!.Value, 1e-3));
    }

    [Theory]
    [InlineData("umi", 15, 1)]
    [InlineData("umi", 50, 0.5196)]
    [InlineData("umi", 200, 0.0935)]
    [InlineData("uma", 100, 0.3477)]
    [InlineData("indoor", 30, 0.7025)]
    [InlineData("indoor", 100, 0.4244)]
    public void TheShareInSightIsTheEnvironments(string name, double groundM, double probability) => Assert.Equal(
        probability,
        Draws(name, null, groundM)
            .Average(draw => draw.Link.LargeScaleAt(Street, draw.UserM, 0).LineOfSight!.Value ? 1 : 0),
        0.03);

    [Theory]
    [InlineData("umi", true, 4, 10)]
    [InlineData("umi", false, 7.82, 13)]
    [InlineData("uma", false, 6, 50)]
    [InlineData("indoor", true, 3, 10)]
    public void ShadowingHasItsDeviationAndCorrelationDistance(string name, bool inSight, double sigmaDb, double apartM)
    {
        PathChannel plain = Link(name, inSight, shadowing: false);
        double ShadowDb(PathChannel link, Point3 userM) =>
            link.LargeScaleAt(Street, userM, 0).PathLossDb!.Value
            - plain.LargeScaleAt(Street, userM, 0).PathLossDb!.Value;
        double[] At(double eastM) =>
            [.. Draws(name, inSight, 300).Select(draw => ShadowDb(draw.Link, draw.UserM + new Point3(eastM, 0, 0)))];

        double[] here = At(0);
        Assert.Equal(0, here.Mean() / sigmaDb, 0.07);
        Assert.Equal(1, here.StandardDeviation() / sigmaDb, 0.04);
        Assert.Equal(Math.Exp(-0.5), Correlation.Pearson(here, At(apartM / 2)), 0.07);
        Assert.Equal(Math.Exp(-2), Correlation.Pearson(here, At(apartM * 2)), 0.07);
    }

    /// <summary>The medians at 28 GHz and 100 m; zero for no Rician factor.</summary>
    [Theory]
    [InlineData("umi", true, 9, 5, 32.3, 0.38, 13.7, 0.617)]
    [InlineData("umi", false, 0, 0, 65.9, 0.514, 15.6, 0.776)]
    [InlineData("uma", true, 9, 3.5, 80.5, 0.66, 16.6, 3.47)]
    [InlineData("uma", false, 0, 0, 265.9, 0.39, 21.6, 4.9)]
    [InlineData("indoor", true, 7, 4, 19.7, 0.18, 39.8, 1.37)]
    [InlineData("indoor", false, 0, 0, 26.2, 0.201, 41.7, 12)]
    public void PathsHaveTheStandardsRicianFactorAndSpreads(
        string name, bool inSight, double kDb, double kSigmaDb, double delayNs, double lgDelaySigma, double azimuthDeg,
        double zenithDeg)
    {
        List<double> ricianDb = [], lgDelays = [], azimuths = [], zeniths = [];
        foreach ((PathChannel link, Point3 userM) in Draws(name, inSight, 100))
        {
            PropagationPath[] paths = link.Trace(Street, userM, 0).ToArray();
            double power = paths.Sum(Power), direct = paths.Where(path => double.IsFinite(path.RangeM)).Sum(Power);
            Assert.Equal(link.LargeScaleAt(Street, userM, 0).PathLossDb!.Value, -10 * Math.Log10(power), 1e-5);
            double Spread(Func<PropagationPath, double> of) => Math.Sqrt(
                paths.Sum(
                    path => Power(path) * Math.Pow(of(path) - (paths.Sum(p => Power(p) * of(p)) / power), 2)) / power);
            Complex toUser = new(userM.X, userM.Y);

            ricianDb.Add(10 * Math.Log10(direct / (power - direct)));
            lgDelays.Add(Math.Log10(Spread(path => path.DelayS * 1e9)));
            azimuths.Add(Spread(path => (new Complex(path.Departure.X, path.Departure.Y) / toUser).Phase));
            zeniths.Add(Spread(path => Math.Acos(path.Departure.Z)));
        }

        Assert.Equal(inSight ? kDb : double.NegativeInfinity, ricianDb.Median(), 0.4);
        Assert.Equal(kSigmaDb, inSight ? ricianDb.StandardDeviation() : 0, 0.3);
        Assert.Equal(Math.Log10(delayNs), lgDelays.Mean(), 0.04);
        Assert.Equal(1, lgDelays.StandardDeviation() / lgDelaySigma, 0.05);

        // Angles wrap, which takes a little off the widest spreads.
        Assert.InRange(double.RadiansToDegrees(azimuths.Median()) / azimuthDeg, 0.8, 1.08);
        Assert.InRange(double.RadiansToDegrees(zeniths.Median()) / zenithDeg, 0.92, 1.08);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AWalkHasNoJumpAndNoMoreDopplerThanItsSpeedAndEndsWhereItBegan(bool inSight)
    {
        const double StepM = WavelengthM / 50;
        PathChannel link = Link("indoor", inSight);
        Point3 start = new(-3, 20, 1.5);
        Complex[] first = Row(link, start), before = first;
        List<double> changes = [];
        for (double walkedM = StepM; walkedM < 11; walkedM += StepM)
        {
            Point3 userM = start + (new Point3(0.6, 0.8, 0) * walkedM);
            var now = new Complex[first.Length];
            double power = link.Fill(Street, userM, 0, 1, now);
            changes.Add(Math.Sqrt(now.Zip(before, (a, b) => Math.Pow((a - b).Magnitude, 2)).Average() / power));
            before = now;
        }

        // A path's phase turns by at most 2 pi a wavelength, and up to nine paths may add in phase.
        Assert.InRange(changes.Max() / (Math.Tau / 50), 0.5, 3);
        Assert.InRange(changes.Average() / (Math.Tau / 50), 0.3, 1);
        Assert.Equal(first, Row(link, start));
    }

    [Fact]
    public void TheChannelBelongsToThePlaceAndNeighboursShareABeam()
    {
        var model = new Tr38901Model(Tr38901Environment.UrbanMicro(28), true, true, seed: 5);
        double Overlap(double eastM) => Enumerable.Range(0, 100).Average(i =>
        {
            Point3 userM = new(-15, 30 + i, 1.5);
            Complex[] a = Row(model.Connect(1, 0), userM), b =
                Row(model.Connect(2, 1), userM + new Point3(eastM, 0, 0));
            return a.Zip(b, (x, y) => x * Complex.Conjugate(y)).Aggregate(Complex.Add).Magnitude
                / Math.Sqrt(Downlink.MeanPower(a) * Downlink.MeanPower(b)) / a.Length;
        });

        Assert.Equal(1, Overlap(0), 1e-9);
        Assert.InRange(Overlap(0.7), 0.75, 0.99);
        Assert.InRange(Overlap(45), 0, 0.35);
    }

    private static Aperture MastOf(double heightM) =>
        Aperture.OfStack(new StackGeometry(), new Pose(new(0, 0, heightM), 90, 10), WavelengthM);

    private static double Power(PropagationPath path) => Math.Pow(path.Gain.Magnitude, 2);

    private static Complex[] Row(ILinkChannel link, Point3 userM)
    {
        var row = new Complex[49];
        link.Fill(Street, userM, 0, 1, row);
        return row;
    }

    private static PathChannel Link(
        string name, bool? inSight, bool shadowing = true, double carrierGhz = 28, ulong seed = 1)
    {
        Tr38901Environment environment = name switch
        {
            "umi" => Tr38901Environment.UrbanMicro(carrierGhz),
            "uma" => Tr38901Environment.UrbanMacro(carrierGhz),
            _ => Tr38901Environment.OpenOffice(carrierGhz),
        };
        return (PathChannel)new Tr38901Model(environment, inSight, shadowing, seed).Connect(0, 0);
    }

    /// <summary>Six places on a circle around the mast, in each of 500 worlds.</summary>
    private static IEnumerable<(PathChannel Link, Point3 UserM)> Draws(string name, bool? inSight, double groundM) =>
        Enumerable.Range(0, 500).Select(seed => (Link: Link(name, inSight, seed: (ulong)seed), Seed: seed)).SelectMany(
            world => Enumerable.Range(0, 6).Select(k => Math.SinCos(world.Seed + (k * Math.Tau / 6))),
            (world, turn) => (world.Link, new Point3(groundM * turn.Cos, groundM * turn.Sin, 1.5)));
}
