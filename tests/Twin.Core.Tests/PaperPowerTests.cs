using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Numerics;
using Twin.Core.Optimization;

namespace Twin.Tests;

/// <summary>Water-filling and zero-forcing against closed forms.</summary>
public sealed class PaperPowerTests
{
    [Theory]
    [InlineData(new[] { 0.1, 0.3 }, new[] { 1.0, 1 }, new[] { 0.6, 0.4 })]
    [InlineData(new[] { 0.1, 0.3, 0.8 }, new[] { 1.0, 1, 1 }, new[] { 0.6, 0.4, 0 })]
    [InlineData(new[] { 5, 3, double.PositiveInfinity }, new[] { 1.0, 1, 1 }, new[] { 0.0, 1, 0 })]
    [InlineData(new[] { 0.5, 0.5, 0.1 }, new[] { 2.0, 1, 0 }, new[] { 5.0 / 6, 1.0 / 6, 0 })]
    public void WaterFillsToOneLevel(double[] floors, double[] weights, double[] expected)
    {
        double[] powers = new double[floors.Length];

        PowerSteps.WaterFill(floors, weights, powers);

        Assert.All(expected.Zip(powers), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }

    [Fact]
    public void WaterFillingMeetsTheConditionsForAnOptimum()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            double[] floors =
                [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => Math.Exp(random.Next(-60, 30) / 9.0))];
            double[] weights = [.. floors.Select(_ => 0.1 + random.NextDouble())], powers = new double[floors.Length];

            PowerSteps.WaterFill(floors, weights, powers);

            // Whoever has power gains as much from more as anyone would.
            double[] slopes = [.. floors.Select((floor, k) => weights[k] / (floor + powers[k]))];
            Assert.Equal(1, powers.Sum(), 1e-12);
            Assert.All(slopes.Where((_, k) => powers[k] > 0), slope => Assert.Equal(1, slope / slopes.Max(), 1e-9));
        }
    }

    [Fact]
    public void TheFirstDampedStepIsAKthOfTheWayToWaterFillingOverTheInterference()
    {
        Trial trial = new Trial(Trial.Shape(4, 4, 2, 2, bits: 2), powerDbm: 25).Draw(4).RandomizePhases(4);
        var gains = (trial.Channels * trial.Reference.Aperture(trial.Phases)).Map(gain => Math.Pow(gain.Magnitude, 2));
        double gap = ((1 + (gains[1, 0] / 2)) / gains[1, 1]) - ((1 + (gains[0, 1] / 2)) / gains[0, 0]);
        double first = (0.5 + Math.Clamp((1 + gap) / 2, 0, 1)) / 2;
        List<double> rates = [];
        var search = new Search(trial.Stack, Kernels.Widest) { Observer = (_, rate) => rates.Add(rate) };
        search.Begin(trial.Downlink, trial.Phases, trial.Powers, default, null);

        double[] best = new double[2];
        double bestNats = IterativeWaterFilling.Converge(search, best);

        (trial.Powers[0], trial.Powers[1]) = (first, 1 - first);
        Assert.Equal(trial.Judge(), rates[1], 1e-4);
        search.Powers.CopyTo(trial.Powers);
        Assert.Equal(rates[^1], trial.Judge(), 1e-4);
        best.CopyTo(trial.Powers, 0);
        Assert.Equal(rates.Max(), trial.Judge(), 1e-4);
        Assert.Equal(rates.Max(), bestNats / Math.Log(2), 1e-12);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(5, 1)]
    [InlineData(3, 1e-9)]
    public void ZeroForcingLeavesEachOfTwoUsersThePartOfItsChannelThatTheOtherLacks(int antennas, double secondScale)
    {
        var random = new SeededRandom((ulong)antennas);
        var channels = Matrix<Complex>.Build.Dense(2, antennas);
        for (int i = 0; i < 2 * antennas; i++)
        {
            channels[i % 2, i / 2] = 30 * random.NextComplexGaussian() * (i % 2 == 0 ? 1 : secondScale);
        }

        (double[] powers, double[] sinrs) = Serve(channels);

        double[] norms = [.. channels.RowNorms(2)];
        double cosine = channels.Row(0).ConjugateDotProduct(channels.Row(1)).Magnitude / norms[0] / norms[1];
        double[] gains = [.. norms.Select(norm => norm * norm * (1 - (cosine * cosine)))];
        double first = Math.Clamp((1 + (1 / gains[1]) - (1 / gains[0])) / 2, 0, 1);
        Assert.Equal(first, powers[0], 1e-9);
        Assert.Equal(gains[0] * first, sinrs[0], 1e-6);
        Assert.Equal(gains[1] * (1 - first), sinrs[1], 1e-6);
    }

    [Fact]
    public void ZeroForcingWastesNoPowerOnAUserWithNoChannel()
    {
        (double[] powers, double[] sinrs) = Serve(Matrix<Complex>.Build.DenseOfRowArrays([0.3, 0.4], [0, 0]));

        Assert.Equal([1, 0], powers);
        Assert.Equal(0.25, sinrs[0], 1e-9);
        Assert.Equal(0, sinrs[1]);
    }

    [Fact]
    public void UsersWithTheSameChannelCannotBeSeparated()
    {
        (double[] powers, double[] sinrs) = Serve(Matrix<Complex>.Build.DenseOfRowArrays([30, 40], [30, 40]));

        Assert.Equal(1, powers.Sum(), 1e-9);
        Assert.InRange(sinrs.Sum(sinr => Math.Log2(1 + sinr)), 0, Math.Log2(1 + 2500));
        Assert.InRange(sinrs.Min(), 0, 1);
    }

    private static (double[] Powers, double[] Sinrs) Serve(Matrix<Complex> channels)
    {
        double[] powers = new double[2], sinrs = new double[2];
        ZeroForcing.Measure([channels], ZeroForcing.Solve([channels], [1, 1], powers), powers, sinrs);
        return (powers, sinrs);
    }
}
