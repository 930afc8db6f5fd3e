using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Calibration;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Tests;

public class StackFitTests
{
    private static readonly StackGeometry Small =
        new() { AtomsX = 5, AtomsY = 4, Layers = 3, ThicknessWavelengths = 2.4 };
    private static readonly Point3[] Probes = ProbeBench.DefaultProbes(Small);

    [Fact]
    public void ProbesSeeWhatThePlainProductSaysWithTheNoiseAskedFor()
    {
        FlawedStack stack = FlawedStack.Draw(
            Small, 1, 0.05, 0.1, 0.05, 1, 0.3) with
        { LossDb = 1, Faults = [new(1, 3, null)] };
        double NoiseShare(double snr)
        {
            (Complex Seen, Complex Exact)[] pairs = [.. Measure(stack, 100, snr).SelectMany(one =>
                one.Readings.SelectMany(reading => reading.Fields)
                    .Zip(stack.AtProbes(Probes, one.PhasesRad).Enumerate()))];
            return pairs.Sum(pair => (pair.Seen - pair.Exact).MagnitudeSquared())
                / pairs.Sum(pair => pair.Exact.MagnitudeSquared());
        }

        Assert.InRange(NoiseShare(1e20), 0, 1e-10);
        Assert.Equal(0.01, NoiseShare(100), 0.001);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BackpropagationAgreesWithFiniteDifferences(bool atomsAreSorted)
    {
        FlawedStack stack = FlawedStack.Draw(Small, 1, phase: 0.3);
        var misfit = new Backpropagation(Small, Probes, Measure(stack, 11, 100), [new(1, 7, 1.0)]);
        var unknowns = new Unknowns(Small);
        unknowns.Values = CreateVector.Random<double>(unknowns.Values.Count, 4) * 0.05;
        unknowns.Values[12 + (4 * 6)] = -0.9;
        if (atomsAreSorted)
        {
            unknowns.SortAtoms();
        }

        StackGuess guess = unknowns.Guess(unknowns.Values)!;
        var slopes = unknowns.Slopes(guess, misfit.Slopes(misfit.Compare(guess, null, default).Gain, [], default));
        foreach (int i in Enumerable.Range(0, slopes.Count).Where(i => i < 44 || i % 7 == 0))
        {
            const double Step = 2e-3;
            double At(double step) =>
                misfit.Compare(
                    unknowns.Guess(unknowns.Values.MapIndexed((j, x) => j == i ? x + step : x))!, null, default).Misfit;
            Assert.Equal((At(Step) - At(-Step)) / (2 * Step), slopes[i], 1e-4 + (2e-3 * Math.Abs(slopes[i])));
        }
    }

    [Theory]
    [InlineData(1, 1e-9)]
    [InlineData(2, 1)]
    [InlineData(3, 1e5)]
    public void CleanMeasurementsGiveBackEveryKindOfErrorWhateverTheProbesGain(int seed, double gain)
    {
        FlawedStack stack = FlawedStack.Draw(Small, seed, 0.08, 0.08, 0.06, 1, 0.4);
        List<ProbedConfiguration> measured = Measure(stack, 120, 1e7);
        foreach (Complex[] fields in measured.SelectMany(one => one.Readings, (_, reading) => reading.Fields))
        {
            Array.ConvertAll(fields, field => field * Complex.FromPolarCoordinates(gain, seed)).CopyTo(fields, 0);
        }

        FittedStack fit = StackFit.Run(Small, Probes, measured, [], default);
        Assert.InRange(Misfit(stack, new FlawedStack(Small, fit.Errors)), 0, 1e-4);
        Assert.All(stack.Errors.Zip(fit.Errors).Skip(1), pair =>
        {
            Assert.Equal(pair.First.GapError, pair.Second.GapError, 0.01);
            Assert.Equal(pair.First.ShiftX, pair.Second.ShiftX, 0.02);
        });
    }

    [Fact]
    public void TheReportedErrorsAreThoseOnFreshConfigurations()
    {
        FlawedStack stack = FlawedStack.Draw(Small, 1, gap: 0.04, phase: 0.3);
        FittedStack fit = StackFit.Run(Small, Probes, Measure(stack, 300, 100), [], default);
        Assert.Equal(1, fit.HeldOutMisfit / (0.01 + Misfit(stack, new FlawedStack(Small, fit.Errors))), 0.15);
        Assert.Equal(1, fit.UncalibratedMisfit / (0.01 + Misfit(stack, FlawedStack.Draw(Small, 1))), 0.2);
        Assert.Empty(fit.Failures);
    }

    [Fact]
    public void UnknownFailuresAreFoundAndKnownOnesAreLeftAlone()
    {
        FailedAtom[] unknown = [new(0, 7, null), new(1, 12, Math.PI), new(2, 0, null)],
            known = [new(1, 6, null), new(2, 8, Math.PI / 2)];
        FlawedStack stack = FlawedStack.Draw(Small, 1, gap: 0.04, phase: 0.2) with { Faults = [.. unknown, .. known] };
        List<ProbedConfiguration> measured = Measure(stack, 150, 100);
        Assert.Equal(unknown, StackFit.Run(Small, Probes, measured, known, default).Failures);

        FailedAtom[] told = [.. known, unknown[1]];
        FittedStack fit = StackFit.Run(Small, Probes, measured, told, default);
        Assert.InRange(Misfit(stack, new FlawedStack(Small, fit.Errors, 0, told)), 0, 0.003);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void LayersNeverTouchEvenInAFitToNoise(int seed)
    {
        StackGeometry thin = Small with { ThicknessWavelengths = 0.15 };
        var measured = ProbeBench.Measure(new StackModel(Small), Probes, 4 * seed, 1e-3, (ulong)seed, default);
        FittedStack fit = StackFit.Run(thin, Probes, measured, [], default);
        Point3[][] atoms = LayerErrors.AtomPositions(thin, fit.Errors);
        Assert.All(atoms.Zip(atoms.Prepend(new Point3[thin.Atoms])), pair => Assert.All(
            pair.First.Zip(pair.Second), z => Assert.True(z.First.Z > z.Second.Z)));
        Assert.InRange(fit.HeldOutMisfit, 0.5, 1e6);
    }

    private static List<ProbedConfiguration> Measure(FlawedStack stack, int configurations, double snr) =>
        ProbeBench.Measure(stack.Model, Probes, configurations, snr, 1, default);

    /// <summary>
    /// Of the fields at the last layer, which users see, under fresh configurations and at the best common gain.
    /// </summary>
    private static double Misfit(FlawedStack truth, FlawedStack model)
    {
        var random = new SeededRandom(99);
        List<Complex> real = [], modelled = [];
        for (int i = 0; i < 60; i++)
        {
            double[] phases = new double[Small.Layers * Small.Atoms];
            Small.DrawPhases(ref random, phases);
            real.AddRange(truth.Aperture(phases).Enumerate());
            modelled.AddRange(model.Aperture(phases).Enumerate());
        }

        var (a, b) =
            (CreateVector.DenseOfEnumerable(real).Normalize(2), CreateVector.DenseOfEnumerable(modelled).Normalize(2));
        return 1 - a.ConjugateDotProduct(b).MagnitudeSquared();
    }
}
