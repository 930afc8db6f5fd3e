using System.Diagnostics;
using Google.Protobuf;
using MathNet.Numerics.Statistics;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation;
using Twin.Simulation.Statistics;

namespace Twin.Analysis;

/// <summary>What a scenario's blocks cost on this machine, each from its first stage to its serialized frame.</summary>
/// <param name="MedianSolveUs">Of all cells, over the threads that share them.</param>
internal sealed record BlockTimings(
    int Blocks, double MeanSumRateBpsHz, double MedianSolveUs, double MedianRestUs, double MedianBlockUs,
    double P99BlockUs)
{
    private const int MinBlocks = 3;

    /// <summary>Runs blocks for about a time. A run that ends sooner starts again.</summary>
    /// <param name="optimizer">Replaces these of the scenario's settings.</param>
    public static BlockTimings Measure(
        ResolvedScenario scenario, OptimizerSettings optimizer, TimeSpan duration, IWorkers? workers = null,
        CancellationToken cancellation = default)
    {
        Simulator? simulation = null;
        return Measure(Running, duration, workers);

        Simulator Running()
        {
            cancellation.ThrowIfCancellationRequested();
            if (simulation is not { HasEnded: false })
            {
                simulation = new Simulator(scenario);
                simulation.Submit([new Command { SetOptimizer = optimizer }]);
            }

            return simulation;
        }
    }

    /// <param name="running">Gives the simulation that runs the next block.</param>
    public static BlockTimings Measure(Func<Simulator> running, TimeSpan duration, IWorkers? workers = null)
    {
        List<double> rates = [], solvesUs = [], blocksUs = [];
        byte[] buffer = [];
        for (double spentUs = 0;
            spentUs < duration.TotalMicroseconds || rates.Count < MinBlocks;
            spentUs += blocksUs[^1])
        {
            Simulator simulation = running();
            long start = Stopwatch.GetTimestamp();
            Frame frame = simulation.Step(new() { Workers = workers });
            int size = frame.CalculateSize();
            buffer = size > buffer.Length ? new byte[2 * size] : buffer;
            frame.WriteTo(buffer.AsSpan(0, size));
            blocksUs.Add(Stopwatch.GetElapsedTime(start).TotalMicroseconds);
            solvesUs.Add(BlockSolves.Of(frame).TimeUs / Math.Clamp(frame.Cells.Count, 1, workers?.Count ?? 1));
            rates.Add(frame.SumRateBpsHz);
        }

        return new BlockTimings(
            rates.Count,
            rates.Average(),
            solvesUs.Median(),
            blocksUs.Zip(solvesUs, (block, solve) => block - solve).Median(),
            blocksUs.Median(),
            blocksUs.Percentile(99));
    }
}
