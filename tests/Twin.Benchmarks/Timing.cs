using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Twin.Benchmarks;

internal static class Timing
{
    /// <summary>Runs a class's benchmarks in this process, so that a report's ratios come from one run.</summary>
    /// <returns>Median microseconds, by method and by the value of the class's one parameter, or 0.</returns>
    public static Dictionary<(string Method, int Size), double> MediansUs<T>()
    {
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithWarmupCount(5).WithIterationCount(11).WithIterationTime(TimeInterval.FromMilliseconds(100));
        IConfig config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile).WithArtifactsPath(AppContext.BaseDirectory);
        return BenchmarkRunner.Run<T>(config).Reports.ToDictionary(
            report => (
                report.BenchmarkCase.Descriptor.WorkloadMethod.Name,
                report.BenchmarkCase.Parameters.Items is [{ Value: int size }] ? size : 0),
            report => report.ResultStatistics!.Median / 1000);
    }

    /// <summary>Prints a row of a Markdown table.</summary>
    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] cells)
    {
        Console.WriteLine();
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }
}
