using System.CommandLine;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Paths;
using TracedPaths = Twin.Protocol.TracedPaths;

namespace Twin.Cli.Authoring;

internal sealed class PathsCommand : ICliCommand
{
    private readonly Argument<string> file = new("file")
    {
        Description = "A table of paths, NIST Q-D's output or Wireless InSite's .paths file; or a scene's folder.",
    };

    private readonly Option<double?> at = Flags.Number(
        "--at", "seconds", "Print only the snapshot of each route that is nearest to this time.");

    private readonly Option<string[]> transmitters = new("--transmitters")
    {
        Description = "Keep only these. Default: all, or the first node of a Q-D scene.",
        HelpName = "a,b",
    };

    private readonly Option<double?> step = Flags.Number(
        "--step-s", 1e-6, 1e6, "seconds", "From one step of a Q-D file to the next. Default: as its scene says, or 1.");

    private readonly Option<double?> power = Flags.Number<double>(
        "--traced-power-dbm", -100, 100, "dBm", "The transmit power that the file's powers include. Default: 0.");

    private readonly Option<double?> carrier = Flags.Number(
        "--carrier-ghz", PathLimits.MinCarrierGhz, PathLimits.MaxCarrierGhz, "GHz",
        "For phases that lack the carrier's delay, in a file that does not tell its carrier. Default: 28.");

    public Command Build()
    {
        var command = new Command("paths", "Show how a ray tracer's output is read, as CSV that a scenario can play.")
        {
            file, at, transmitters, step, power, carrier,
        };
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        var options = new PathOptions
        {
            Transmitters = [.. Flags.ReadList(parsed, transmitters)],
            StepS = parsed.GetValue(step),
            TracedPowerDbm = parsed.GetValue(power) ?? 0,
            Spell = key => $"--{key.Replace('_', '-')}",
        };
        var problems = new Problems();
        TracedPaths paths;
        try
        {
            paths = PathFile.Load(
                parsed.GetRequiredValue(file),
                options with { CarrierGhz = parsed.GetValue(carrier) ?? options.CarrierGhz }, problems);
        }
        finally
        {
            Messages.Report(problems.All);
        }

        if (parsed.GetValue(carrier) is { } givenGhz && (!paths.HasCarrierGhz || givenGhz != paths.CarrierGhz))
        {
            Messages.Note(paths.HasCarrierGhz
                ? $"the file was traced at {paths.CarrierGhz} GHz, so {carrier.Name} is not used"
                : $"the file's phases hold the carrier's delay already, so {carrier.Name} is not used");
        }

        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
        PathTableWriter.Write(paths, output, parsed.GetValue(at));
        return ExitCodes.Success;
    }
}
