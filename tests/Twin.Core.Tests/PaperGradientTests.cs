using Twin.Core.Numerics;
using Twin.Core.Optimization;

namespace Twin.Tests;

public sealed unsafe class PaperGradientTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void PropositionOneMatchesFiniteDifferencesOfTheReference(int width)
    {
        const double StepRad = 1e-5;
        var random = new Random(width);
        for (int round = 0; round < 6; round++)
        {
            var geometry =
                Trial.Shape(random.Next(2, 7), random.Next(1, 6), random.Next(1, 5), random.Next(1, 6), bits: 0);
            var trial = new Trial(geometry, powerDbm: random.Next(0, 35));
            for (int user = 0; user < geometry.Antennas; user++)
            {
                (trial.Weights[user], trial.Powers[user]) = (0.5 + random.NextDouble(), 0.1 + random.NextDouble());
            }

            PowerSteps.Normalize(trial.Powers);
            trial.Draw(round).RandomizePhases(round);
            var search = new Search(trial.Stack, Kernels.OfWidth(width));
            search.Begin(trial.Downlink, trial.Phases, trial.Powers, default, null);
            var slopes = new FloatBuffer(search.Fields.Turns.Length);
            new RateGradient(search).Compute(slopes.Start);

            double[] expected = [.. trial.Phases.Select((phase, i) =>
            {
                trial.Phases[i] = phase + StepRad;
                double above = trial.Judge();
                trial.Phases[i] = phase - StepRad;
                double below = trial.Judge();
                trial.Phases[i] = phase;
                return (above - below) / (2 * StepRad);
            })];
            double steepest = expected.Max(Math.Abs);
            Assert.True(steepest > 1e-3);
            foreach ((int i, double bitsPerRad) in expected.Index())
            {
                int slot =
                    (i / geometry.Atoms * search.Fields.Slots) + trial.Stack.Layout.SlotOfAtom[i % geometry.Atoms];
                Assert.Equal(bitsPerRad, slopes.Span[slot] / Math.Tau / Math.Log(2), 1e-4 * steepest);
            }
        }
    }

    [Fact]
    public void ContinuousAscentBringsEveryPathOfOneUserIntoPhase()
    {
        Trial trial = new Trial(Trial.Shape(5, 5, layers: 1, antennas: 1, bits: 0)).Draw(3);

        new SimOptimizer(trial.Stack)
            .Solve(trial.Downlink, trial.Phases, trial.Powers, new() { Method = SolveMethod.Gradient });

        double amplitude = trial.Channels.Row(0).Zip(trial.Reference.Feed.Column(0), (h, w) => (h * w).Magnitude).Sum();
        Assert.Equal(Math.Log2(1 + (amplitude * amplitude)), trial.Judge(), 0.005);
    }
}
