using System.Diagnostics;
using Twin.Analysis;
using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Simulation;
using static Twin.Benchmarks.Timing;

namespace Twin.Benchmarks;

/// <summary>How start-up and a sweep grow with the stack.</summary>
internal static class LargeStackReport
{
    private const int Sweeps = 24;

    public static void Write()
    {
        // First, so that it pays for the runtime's start and the compiler as a user's run does.
        new Simulator(BlockReport.Resolve(Yaml(32, 7, 16))).Step();
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(
            $"N = 1024, L = 7, K = 16: first frame {(DateTime.Now - process.StartTime).TotalSeconds:F1} s after the "
            + $"process began, peak memory {process.PeakWorkingSet64 / 1e6:F0} MB");

        // In turns, since a busy host only ever adds time.
        (int Side, int Layers, int Users)[] stacks =
            [(7, 7, 4), (16, 7, 4), (32, 7, 4), (32, 14, 4), (32, 7, 16), (64, 7, 4)];
        var rounds = Enumerable.Range(0, 7).SelectMany(_ => stacks).ToLookup(
            stack => stack, stack => SweepsUs(Yaml(stack.Side, stack.Layers, stack.Users)));
        Header("N", "L", "K", "A relaxed sweep, us", "On one core", "An annealed sweep, on one core");
        foreach (var stack in stacks)
        {
            string Best(int column) => $"{rounds[stack].Min(round => round[column]):F0}";
            Row(stack.Side * stack.Side, stack.Layers, stack.Users, Best(0), Best(1), Best(2));
        }
    }

    private static double[] SweepsUs(string yaml)
    {
        var scenario = BlockReport.Resolve(yaml);
        double SweepUs(Method method, bool mayShare)
        {
            SecondCore.IsEnabled = mayShare;
            var settings = new OptimizerSettings { Method = method, Sweeps = Sweeps };
            return BlockTimings.Measure(scenario, settings, TimeSpan.FromSeconds(0.4)).MedianSolveUs / Sweeps;
        }

        return [SweepUs(Method.Relaxed, true), SweepUs(Method.Relaxed, false), SweepUs(Method.Annealed, false)];
    }

    private static string Yaml(int side, int layers, int users) => $$"""
        radio: {antennas: {{users}} }
        metasurface: {atoms_x: {{side}}, atoms_y: {{side}}, layers: {{layers}} }
        crowds: [{count: {{users}}, motion: {random_walk: {} } }]
        """;
}
