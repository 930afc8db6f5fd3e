using System.CommandLine;
using Twin.Analysis.Calibrations;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Simulation.Calibrations;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Analyzing;

internal sealed class MeasureCommand : ICliCommand
{
    private readonly ScenarioArgument scenario =
        new() { Description = "The scenario whose hardware is measured. Default: a flawless stack." };

    private readonly Option<string> output =
        new("--out") { Description = "The file to write: .csv, .npz or .mat.", HelpName = "file", Required = true };

    private readonly Option<uint?> configurations = Flags.Count(
        "--configurations",
        1U,
        $"How many random ones to measure, each from every antenna. Default: {StackProber.DefaultConfigurations}.");

    private readonly Option<string[]> probes = new("--probe")
    {
        Description =
            "A probe's position in metres from the centre of the last layer; repeat it for more. Default: four in "
            + "front.",
        HelpName = "x,y,z",
    };

    private readonly Option<double?> snrDb = Flags.Number(
        "--snr-db", "dB", $"The mean power at the probes over their noise. Default: {StackProber.DefaultSnrDb}.");

    private readonly Option<ulong?> seed = Flags.Count(
        "--measurement-seed",
        0UL,
        "Decides the configurations and the noise. The scenario's seed decides the hardware.");

    private readonly CellOption cell = new();

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    public Command Build()
    {
        var command = new Command("measure", "Measure a scenario's hidden hardware with probes, for `twin calibrate`.")
        {
            scenario, output, configurations, probes, snrDb, seed, cell, overwrite,
        };
        scenario.Changes.AddTo(command);
        command.SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt));
        return command;
    }

    private static Position ParseProbe(string text) =>
        text.Split(',') is [var x, var y, var z]
        && TableFields.TryNumber(x, out double xM) && TableFields.TryNumber(y, out double yM)
        && TableFields.TryNumber(z, out double zM)
            ? new Position { XM = xM, YM = yM, ZM = zM }
            : throw new InputException(
                "--probe", $"give x,y,z in metres, such as 0.05,0,0.1, not {Problems.Quote(text)}");

    private static Problem NamingItsFlag(Problem problem)
    {
        problem.Field = problem.Field.Split('[', ']') switch
        {
            ["probes"] => "--probe",
            ["probes", var index, _] => $"--probe number {int.Parse(index) + 1}",
            ["configurations"] => "--configurations",
            ["snr_db"] => "--snr-db",
            _ => problem.Field,
        };
        return problem;
    }

    private void Run(ParseResult parsed, CancellationToken interrupt)
    {
        var request = new MeasureStackRequest
        {
            Configurations = parsed.GetValue(configurations) ?? StackProber.DefaultConfigurations,
            Probes = { (parsed.GetValue(probes) ?? []).Select(ParseProbe) },
            SnrDb = parsed.GetValue(snrDb) ?? StackProber.DefaultSnrDb,
            Seed = parsed.GetValue(seed) ?? 0,
        };
        string path = parsed.GetRequiredValue(output);
        OutputFiles.CheckTarget(path, parsed.GetValue(overwrite), parsed.GetValue(scenario));
        StackSnapshot stack = cell.StackOf(parsed, scenario.Load(parsed));
        Action<Stream, ProbeMeasurements> write = MeasurementFile.WriterFor(path, stack.Model);
        ProbeMeasurements measured;
        try
        {
            measured = StackProber.Measure(stack, request, MeasurementRules.MaxWork, interrupt);
        }
        catch (InputException refused)
        {
            throw new InputException([.. refused.Errors.Select(NamingItsFlag)]);
        }

        WholeFile.Write(path, parsed.GetValue(overwrite), file => write(file, measured));
        Messages.Note(
            $"wrote {request.Configurations:N0} configurations x {stack.Model.Geometry.Antennas} antennas "
            + $"x {measured.Probes.Count} probes to {path}");
    }
}
