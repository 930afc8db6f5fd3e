using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;
using Twin.Core.Nr;
using Twin.Core.Numerics;
using Twin.Core.Optimization;

namespace Twin.Core.Tests;

/// <summary>An objective with subbands and victims, against the plain model in double precision.</summary>
public sealed class ManyRowsTests
{
    [Theory]
    [InlineData(1, 3, 512)]
    [InlineData(3, 0, 256)]
    [InlineData(2, 5, 128)]
    public void GreedySweepsRaiseTheTrueObjectiveToWhereNoSingleMoveHelps(int subbands, int victims, int width)
    {
        var system = new Problem(subbands, victims);
        Search search = system.Begin(Kernels.OfWidth(width));
        var sweeper = new Sweeper(search);
        sweeper.OfferLevelsWithin(4);
        double nats = system.Nats(system.Phases, system.Powers);
        Assert.Equal(nats, search.Link.WeightedRateNats(system.Powers), 1e-4);
        for (int sweep = 0; sweeper.Sweep(0, int.IsOddInteger(sweep)) > 0; sweep++)
        {
            search.Fields.ToRadians(search.Fields.Turns.Span, system.Phases);
            (double before, nats) = (nats, system.Nats(system.Phases, system.Powers));
            Assert.True(nats > before);
        }

        Assert.All(Enumerable.Range(0, 3 * system.Phases.Length), move =>
        {
            double[] moved = [.. system.Phases];
            moved[move / 3] += (1 + (move % 3)) * Math.PI / 2;
            Assert.InRange(system.Nats(moved, system.Powers), 0, nats + 1e-3);
        });
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 0)]
    [InlineData(2, 4)]
    public void PowerStepsEndWhereNoShiftOfPowerHelps(int subbands, int victims)
    {
        var system = new Problem(subbands, victims);
        Search search = system.Begin(Kernels.Widest);
        for (int step = 0; step < 3000; step++)
        {
            PowerSteps.WeightedMmse(search.Link, system.Powers);
        }

        double nats = system.Nats(system.Phases, system.Powers);
        Assert.All(Enumerable.Range(0, 3), to => Assert.InRange(
            system.Nats(system.Phases, [.. system.Powers.Select((power, k) => (0.99 * power) + (k == to ? 0.01 : 0))]),
            0, nats + 1e-6));
    }

    [Fact]
    public unsafe void TheGradientOverSubbandsIsThatOfFiniteDifferences()
    {
        var system = new Problem(3, 0);
        Search search = system.Begin(Kernels.Widest);
        var slopes = new FloatBuffer(search.Fields.Turns.Length);
        new RateGradient(search).Compute(slopes.Start);
        Assert.All(Enumerable.Range(0, system.Geometry.Atoms), atom =>
        {
            double At(double turns) => system.Nats(
                [.. system.Phases.Select((phase, i) => phase + (i == atom ? turns * Math.Tau : 0))], system.Powers);
            Assert.Equal((At(1e-5) - At(-1e-5)) / 2e-5, slopes.Span[search.Fields.Stack.Layout.SlotOfAtom[atom]], 1e-3);
        });
    }

    [Fact]
    public void EesmIsItsFormulaAndDoesNotUnderflow()
    {
        Mcs mcs = Mcs.Table2[20];
        Assert.Equal((8, 56.48), (mcs.ModulationOrder, mcs.EesmBeta));
        Assert.Equal(
            -56.48 * Math.Log((Math.Exp(-10 / 56.48) + Math.Exp(-300 / 56.48)) / 2), mcs.EffectiveSinr([10, 300]),
            1e-9);
        Assert.Equal(1e6 + (56.48 * Math.Log(2)), mcs.EffectiveSinr([1e9, 1e6]), 1e-6);
        Assert.All([Mcs.Table1, Mcs.Table2], table => Assert.Equal(table, table.OrderBy(row => row.EesmBeta)));
    }

    /// <summary>Three streams, with random rows and weights.</summary>
    private sealed class Problem
    {
        private const double VictimSinr = 8;

        private readonly ReferenceStack[] references;
        private readonly Matrix<Complex>[] rows;
        private readonly double[] weights;
        private readonly Downlink downlink;

        public Problem(int subbands, int victims)
        {
            var random = new SeededRandom((ulong)((10 * subbands) + victims));
            double[] stretches =
                [.. Enumerable.Range(0, subbands).Select(i => 1 + (0.05 * (i - ((subbands - 1) / 2.0))))];
            references = [.. stretches.Select(stretch => new ReferenceStack(Geometry.Stretched(stretch)))];
            rows = [.. stretches.Select(
                _ => CreateMatrix.Dense(3 + victims, Geometry.Atoms, (_, _) => 6 * random.NextComplexGaussian()))];
            weights = [.. Enumerable.Range(0, 3 + victims).Select(_ => 0.5 + random.NextDouble())];
            downlink = new Downlink(new StackModel(Geometry).WithSubbands(stretches), victims);
            for (int k = 0; k < weights.Length; k++)
            {
                Complex[] row = [.. rows.SelectMany(subband => subband.Row(k))];
                if (k < 3)
                {
                    downlink.Add(k, row, weights[k]);
                }
                else
                {
                    downlink.AddVictim(row, weights[k], VictimSinr, 1);
                }
            }

            Phases = new double[Geometry.Layers * Geometry.Atoms];
            Geometry.DrawPhases(ref random, Phases);
        }

        public StackGeometry Geometry { get; } =
            new() { AtomsX = 6, AtomsY = 5, Layers = 2, Antennas = 3, ThicknessWavelengths = 2 };

        public double[] Phases { get; }

        public double[] Powers { get; } = [0.5, 0.3, 0.2];

        public Search Begin(Kernels kernels)
        {
            var search = new Search(downlink.Stack, kernels, weights.Length - 3);
            search.Begin(downlink, Phases, Powers, default, null);
            return search;
        }

        public double Nats(double[] phases, double[] powers) => references.Zip(rows).Average(subband =>
        {
            Matrix<Complex> gains = subband.Second * subband.First.Aperture(phases);
            return weights.Select((weight, k) =>
            {
                double[] heard = [.. powers.Select((power, j) => power * Math.Pow(gains[k, j].Magnitude, 2))];
                double signal = k < 3 ? heard[k] : VictimSinr;
                return weight * Math.Log(1 + (signal / (1 + heard.Where((_, j) => j != k).Sum())));
            }).Sum();
        });
    }
}
