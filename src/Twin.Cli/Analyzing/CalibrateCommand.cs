using System.CommandLine;
using Google.Protobuf;
using Twin.Analysis.Calibrations;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation.Calibrations;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Analyzing;

internal sealed class CalibrateCommand : ICliCommand
{
    private static readonly JsonFormatter Json =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true)
            .WithIndentation());

    private readonly Argument<string> measurements =
        new("measurements") { Description = "A CSV, .npz or .mat file, as `twin measure` writes." };

    private readonly Option<string?> scenario = new("--scenario")
    {
        Description = "Gives the nominal geometry, the carrier and the known faults. Default: the paper's set-up.",
        HelpName = "file",
    };

    private readonly Option<string> output = new("--out")
    {
        Description = "The JSON file to write, for a scenario's hardware.calibration_file.",
        HelpName = "file",
        Required = true,
    };

    private readonly CellOption cell = new();

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    private readonly ScenarioOptions changes = new();

    public Command Build()
    {
        var command = new Command("calibrate", "Fit a stack's errors to measurements, and write a calibration file.")
        {
            measurements, scenario, cell, output, overwrite,
        };
        changes.AddTo(command);
        command.SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt));
        return command;
    }

    private static Calibrator Read(string path, StackSnapshot stack)
    {
        var warnings = new Problems();
        try
        {
            return new Calibrator(stack, MeasurementFile.Read(path, stack.Model, warnings), MeasurementRules.MaxWork);
        }
        catch (InputException refused)
        {
            throw new InputException([.. refused.Errors.Select(problem => InFile(problem, path))]);
        }
        finally
        {
            Messages.Report(warnings.All);
        }
    }

    /// <summary>What the API calls `measurements` is a file here.</summary>
    private static Problem InFile(Problem problem, string path) =>
        problem.Field is "measurements" or "fields" ? new Problem(problem) { Field = "", File = path } : problem;

    private void Run(ParseResult parsed, CancellationToken interrupt)
    {
        string source = parsed.GetRequiredValue(measurements), path = parsed.GetRequiredValue(output);
        string? scenarioPath = parsed.GetValue(scenario);
        OutputFiles.CheckTarget(path, parsed.GetValue(overwrite), source, scenarioPath);
        ResolvedScenario resolved = changes.Resolve(parsed, ScenarioArgument.Read(parsed, scenarioPath));
        Calibrator calibrator = Read(source, cell.StackOf(parsed, resolved));
        Messages.Note($"fitting {calibrator.Description}");
        CalibrateResponse fit = calibrator.Fit(interrupt);
        WholeFile.Write(path, parsed.GetValue(overwrite), Json.Format(fit.Calibration) + "\n");
        Reports.WriteFacts(
        [
            ("Held-out error, nominal", $"{fit.UncalibratedErrorDb:0.0} dB"),
            ("Held-out error, calibrated", $"{fit.HeldOutErrorDb:0.0} dB"),
        ]);
        Messages.Report(fit.Warnings.Select(problem => InFile(problem, source)));
        string owner = parsed.GetValue(cell) is null ? "the scenario" : "that cell";
        Messages.Note($"wrote {path}; to use it, name it as hardware.calibration_file in {owner}");
    }
}
