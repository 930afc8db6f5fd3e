using System.CommandLine;
using Spectre.Console;
using Twin.Analysis;
using Twin.Cli.Common;
using Twin.Core.Numerics;
using Twin.Hosting;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Simulation;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Running;

internal sealed class BenchCommand : ICliCommand
{
    /// <summary>A block must also leave time to wake up and to publish.</summary>
    private const double Headroom = 1.25;

    private readonly ScenarioArgument scenario = new();

    private readonly Option<double?> seconds =
        Flags.Number<double>("--seconds", 0, 600, "seconds", "How long to time each budget of sweeps. Default: 1.");

    public Command Build()
    {
        var command =
            new Command("bench", "Find which block length this machine sustains for a scenario.") { scenario, seconds };
        scenario.Changes.AddTo(command);
        command.SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt));
        return command;
    }

    /// <summary>The shortest block that 99% of blocks fit in, rounded up to two digits.</summary>
    private static double SustainedMs(BlockTimings timings)
    {
        double ms = Headroom * timings.P99BlockUs / 1000, unit = Math.Pow(10, Math.Floor(Math.Log10(ms)) - 1);
        return Math.Round(Math.Ceiling(ms / unit) * unit, 6);
    }

    private static string Verdict(double blockMs, int ownSweeps, Dictionary<int, BlockTimings> bySweeps)
    {
        double neededMs = SustainedMs(bySweeps[ownSweeps]);
        int fitting =
            bySweeps.Where(row => SustainedMs(row.Value) <= blockMs).Select(row => row.Key).DefaultIfEmpty().Max();
        return neededMs <= blockMs
            ? $"This machine sustains the scenario's {blockMs} ms blocks, and blocks down to {neededMs} ms."
            : $"This machine does not sustain the scenario's {blockMs} ms blocks: solves would be cut short. "
                + $"Set clock.block_ms to {neededMs}{(fitting > 0 ? $" or optimizer.sweeps to {fitting}" : "")}, "
                + $"or serve with --speed {blockMs / neededMs:g2}.";
    }

    private void Run(ParseResult parsed, CancellationToken interrupt)
    {
        TimeSpan duration = TimeSpan.FromSeconds(parsed.GetValue(seconds) ?? 1);
        ResolvedScenario resolved = scenario.Load(parsed);
        int own =
            ScenarioModel.OptionsOf(resolved.Scenario.Optimizer, new ScenarioModel(resolved.Scenario).Geometry).Sweeps;
        int[] budgets =
            [.. new[] { own / 4, own / 2, own, own * 2 }.Where(sweeps => sweeps is > 0 and <= ScenarioLimits.Sweeps)];
        (int cells, IWorkers cores) = (resolved.Scenario.Cells.Count, PoolWorkers.AllCores);
        string where = cells > 1 && cores.Count > 1 ? $"for {cells} cells on {cores.Count} cores" : "on one core";
        Messages.Note($"timing {budgets.Length} budgets {where} with {Kernels.Widest.WidthBits}-bit vectors");

        // The first pass only gets the code compiled.
        BlockTimings.Measure(resolved, new() { Sweeps = (uint)budgets[0] }, duration, cores, interrupt);
        var bySweeps = budgets.ToDictionary(
            sweeps => sweeps,
            sweeps => BlockTimings.Measure(resolved, new() { Sweeps = (uint)sweeps }, duration, cores, interrupt));

        Table table = Reports.Table(
            "Sweeps",
            ["Blocks", "Sum rate\nbit/s/Hz", "Median solve\nus", "Median rest\nus", "99% block\nus", "Sustains\nms"]);
        foreach ((int sweeps, BlockTimings timings) in bySweeps)
        {
            table.AddRow(
                $"{sweeps}{(sweeps == own ? " (its own)" : "")}", $"{timings.Blocks}", $"{timings.MeanSumRateBpsHz:F2}",
                $"{timings.MedianSolveUs:N0}", $"{timings.MedianRestUs:N1}", $"{timings.P99BlockUs:N0}",
                $"{SustainedMs(timings)}");
        }

        Reports.Write(table);
        Console.WriteLine(Verdict(resolved.Scenario.Clock.BlockMs, own, bySweeps));
    }
}
