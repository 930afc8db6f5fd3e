using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Tests;

public class FlawedStackTests
{
    [Theory]
    [InlineData(7, 7, 7, 0.04, 0.1, 0.05)]
    [InlineData(7, 7, 7, 0.04, 0, 0)]
    [InlineData(5, 4, 3, 0, 0, 0.1)]
    [InlineData(9, 2, 4, 0.1, 0.3, 0.1)]
    [InlineData(4, 6, 2, 0, 0, 0)]
    [InlineData(31, 28, 3, 0.1, 0.2, 0)]
    [InlineData(1, 1, 2, 0.1, 0.1, 0.1)]
    [InlineData(3, 3, 1, 0.1, 0.1, 0.1)]
    public void BothWaysThroughAFlawedStackMatchThePlainProduct(
        int atomsX, int atomsY, int layers, double gap, double shift, double sag)
    {
        var geometry =
            new StackGeometry { AtomsX = atomsX, AtomsY = atomsY, Layers = layers, Antennas = 3, PhaseBits = 0 };
        FlawedStack plain = FlawedStack.Draw(geometry, 1, gap, shift, sag, gain: 1, phase: 0.3) with
        {
            LossDb = 0.7,
            Faults = geometry.Atoms > 1 ? [new(0, geometry.Atoms / 2, null), new(layers - 1, 1, 2.0)] : [],
        };
        var random = new SeededRandom(2);
        double[] phases = new double[layers * geometry.Atoms];
        geometry.DrawPhases(ref random, phases);
        Matrix<Complex> channels = Matrix<Complex>.Build.Random(
            3, geometry.Atoms, 3), aperture = plain.Aperture(phases);
        double scale = 30 / (channels * aperture).FrobeniusNorm();
        StackModel model = plain.Model;
        var downlink = new Downlink(model) { TransmitSnr = scale * scale };
        for (int user = 0; user < 3; user++)
        {
            downlink.Add(user, channels.Row(user).ToArray());
        }

        double[] powers = [0.5, 0.3, 0.2], sinrs = new double[3];
        var meter = new LinkMeter(model);
        meter.Measure(downlink, phases, powers, sinrs);
        double[] expected = ReferenceStack.Sinrs(channels * aperture * scale, powers);
        Assert.All(expected.Zip(sinrs), pair => Assert.Equal(1, pair.Second / pair.First, 1e-3));

        var field = new Complex[geometry.Atoms];
        meter.ReadApertureField(1, field);
        Assert.InRange(
            (CreateVector.Dense(field) - aperture.Column(1)).L2Norm() / aperture.Column(1).L2Norm(), 0, 1e-5);

        // The optimizers carry channels backward, which a measurement alone never does.
        var fields = new StackFields(model, Kernels.Widest);
        fields.Load(downlink, phases);
        float[] forward = fields.Subbands[0].Gains().ToArray();
        unsafe
        {
            fields.Subbands[0].Onward(0);
        }

        Assert.All(forward.Zip(fields.Subbands[0].Gains().ToArray()), pair => Assert.Equal(
            pair.First, pair.Second, 1e-4 * forward.Max(Math.Abs)));
    }

    [Fact]
    public void AGapIsNarrowestAtTheCentreOrAtTheCorners()
    {
        LayerErrors[] layers =
            [new() { Sag = -0.25 }, new() { GapError = 0.5, Sag = 0.5 }, new() { GapError = -0.5, Sag = -0.25 }];
        Assert.Equal([0.75, 1.5, -0.25], LayerErrors.Clearances(1, layers));
    }
}
