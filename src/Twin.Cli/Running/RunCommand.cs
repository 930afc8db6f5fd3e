using System.CommandLine;
using System.Numerics;
using Twin.Cli.Common;
using Twin.Core.Metasurface;
using Twin.Core.Optimization;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Hosting;
using Twin.Hosting.Recordings;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation;
using Twin.Simulation.Statistics;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Running;

internal sealed class RunCommand : ICliCommand
{
    private const int MaxEventWarnings = 10;

    private readonly ScenarioArgument scenario = new();

    private readonly Option<string> format = Flags.Format("A summary for people, or one frame a line for programs.");

    private readonly Option<ulong?> blocks =
        Flags.Count("--blocks", 1UL, "Stop after this many. Default: the scenario's end, or 1000 if it has none.");

    private readonly Option<ulong?> seed = Flags.Count("--seed", 0UL, "Replace the scenario's seed.");

    private readonly Option<string[]> include = new("--include")
    {
        Description = "Add these parts to the frames that are printed or recorded.",
        HelpName = "channels,aperture_fields,measurements",
    };

    private readonly Option<string?> record =
        new("--record") { Description = "Write a recording, for `twin replay` and `twin export`.", HelpName = "file" };

    private readonly Option<bool> overwrite =
        new("--overwrite") { Description = "Replace the recording if it exists." };

    public Command Build()
    {
        var command = new Command("run", "Run a scenario at full speed, with no server, and check what it expects.")
        {
            scenario, format, blocks, seed, include, record, overwrite,
        };
        scenario.Changes.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private static StepOptions PartsNamed(IEnumerable<string> names) => names
        .Aggregate(new StepOptions { Workers = PoolWorkers.AllCores }, (options, part) => part switch
        {
            "channels" => options with { Channels = true },
            "aperture_fields" => options with { ApertureFields = true },
            "measurements" => options with { Measurements = true },
            _ => throw new InputException(
                "--include", $"{Problems.Quote(part)} is unknown; use channels, aperture_fields or measurements"),
        });

    private static int Judge(IEnumerable<ExpectationTally> tallies, TextWriter output)
    {
        Verdict[] verdicts = [.. tallies.Select(tally => tally.Judge())];
        foreach (Verdict verdict in verdicts)
        {
            output.WriteLine($"{(verdict.Holds ? "ok    " : "FAILED")} {verdict.Field}: {verdict.Text}");
        }

        int failed = verdicts.Count(verdict => !verdict.Holds);
        if (failed > 0)
        {
            Messages.Error($"{failed} of {verdicts.Length} expectations failed");
        }

        return failed > 0 ? ExitCodes.CheckFailed : ExitCodes.Success;
    }

    /// <summary>Has the runtime compile the solver on another core, while this one loads the scenario.</summary>
    private static void WarmUpSolver()
    {
        var stack = new StackModel(new StackGeometry { Layers = 2 });
        var downlink = new Downlink(stack) { TransmitSnr = 1000 };
        for (int user = 0; user < stack.Geometry.Antennas; user++)
        {
            downlink.Add(user, [.. Enumerable.Range(0, stack.Geometry.Atoms).Select(n => new Complex(n % 5, user))]);
        }

        new SimOptimizer(stack).Solve(
            downlink, new double[2 * stack.Geometry.Atoms], new double[downlink.Streams],
            new() { Method = SolveMethod.Relaxed, Sweeps = 6 });
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        StepOptions parts = PartsNamed(Flags.ReadList(parsed, include));

        _ = Task.Run(WarmUpSolver, interrupt);

        // A large trace takes a while to load, and Ctrl-C must not wait for it.
        ResolvedScenario resolved = await Task.Run(() => scenario.Load(parsed)).WaitAsync(interrupt);
        if (parsed.GetValue(seed) is { } otherSeed)
        {
            // In the scenario itself, so that a recording holds it. No other thread has the scenario yet.
            resolved.Scenario.Seed = otherSeed;
        }

        if (parts.Measurements && resolved.Scenario.Cells.Count == 0)
        {
            throw new InputException(include.Name, "measurements are of cells; give the scenario cells or sites");
        }

        var simulation = new Simulator(resolved);
        RunPlan plan = RunPlan.For(resolved.Scenario, simulation.BlockCount, parsed.GetValue(blocks));
        OutputLines? lines = parsed.GetValue(format) == "jsonl" ? new() : null;
        FrameTally? summary = lines is null ? FrameTally.For(resolved.Scenario) : null;
        ExpectationTally[] tallies = ExpectationTally.For(resolved.Scenario);
        int failedEvents = 0;
        using (lines)
        using (RecordingWriter? recording = StartRecording(parsed, resolved))
        {
            if (plan.Note is not null)
            {
                Messages.Note(plan.Note);
            }

            if (simulation.UsesSpareTime)
            {
                Messages.Note("a run has no deadlines, so optimizer.use_spare_time adds nothing; use `twin serve`");
            }

            var loop = new RunLoop(simulation, plan.Blocks, parts, frame =>
            {
                recording?.Append(frame);
                lines?.Write(FrameJson.Format(frame));
                summary?.Add(frame);
                Array.ForEach(tallies, tally => tally.Add(frame));
                WarnOfFailedEvents(frame, ref failedEvents);
                return lines is not { IsClosed: true };
            });
            await loop.RunAsync(showProgress: lines is null && !Console.IsErrorRedirected, interrupt);
        }

        if (summary is { IsEmpty: false })
        {
            RunSummary.Write(summary.Take(), resolved.Scenario);
        }

        if (interrupt.IsCancellationRequested)
        {
            Messages.Note(tallies.Length > 0 ? "interrupted, so the expectations were not judged" : "interrupted");
            return ExitCodes.Interrupted;
        }

        return lines is { IsClosed: true }
            ? ExitCodes.Success
            : Judge(tallies, lines is null ? Console.Out : Console.Error);
    }

    private RecordingWriter? StartRecording(ParseResult parsed, ResolvedScenario resolved)
    {
        if (parsed.GetValue(record) is not { } path)
        {
            return null;
        }

        OutputFiles.CheckTarget(path, parsed.GetValue(overwrite), parsed.GetValue(scenario));
        var recording = RecordingWriter.Create(path, resolved, parsed.GetValue(overwrite));
        recording.Warning += warning => Messages.Report([warning]);
        return recording;
    }

    private static void WarnOfFailedEvents(Frame frame, ref int warned)
    {
        foreach (AppliedCommands failed in frame.Commands.Where(applied => applied.Error.Length > 0))
        {
            if (++warned <= MaxEventWarnings)
            {
                string more = warned == MaxEventWarnings ? " (further ones are not shown)" : "";
                Messages.Warn($"an event at {frame.TimeS:g9} s was skipped: {failed.Error}{more}");
            }
        }
    }
}
