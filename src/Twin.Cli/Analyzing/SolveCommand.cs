using System.CommandLine;
using Spectre.Console;
using Twin.Analysis.Exports;
using Twin.Analysis.Solves;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using Twin.Simulation;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Analyzing;

internal sealed class SolveCommand : ICliCommand
{
    private readonly Argument<string> channels = new("channels")
    {
        Description = "Rows h^H, path loss included: [users, atoms, blocks] in a .mat file, or [blocks, users, atoms] "
            + "in a .npy, .npz or JSON file. For one block, [users, atoms].",
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The file to write: .mat, .npz, .npy or .json. Default: only print a summary.",
        HelpName = "file",
    };

    private readonly Option<string?> scenario = new("--scenario")
    {
        Description = "Gives the radio, the stack, the weights and the optimizer. Default: the paper's set-up, with an "
            + "antenna for each user and square layers that fit the channels.",
        HelpName = "file",
    };

    private readonly Option<string?> variable = new("--variable")
    {
        Description = "The array that holds the channels. Default: H, or the only one that fits.",
        HelpName = "name",
    };

    private readonly Option<string?> phases = new("--phases")
    {
        Description = "Also score your own phases_rad [layers, atoms], with your power_w if the file has it.",
        HelpName = "file",
    };

    private readonly Option<string> method = new Option<string>("--method")
    {
        Description = "The optimizer; refinement, gradient, quantized and codebook are the paper's. Default: relaxed.",
    }.AcceptOnlyFromAmong([.. Enum.GetValues<Method>().Except([Method.Unspecified, Method.ZeroForcing])
        .Select(value => Spelling.ShortName(value))]);

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    private readonly ScenarioOptions changes = new();

    public Command Build()
    {
        var command = new Command("solve", "Choose phases and powers for your own channels, and give their rates.")
        {
            channels, output, scenario, variable, phases, method, overwrite,
        };
        changes.AddTo(command);
        command.SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt));
        return command;
    }

    private static void Summarize(Solutions solved, Solutions? scored)
    {
        Scenario settings = solved.Model.Scenario;
        (RadioSettings radio, MetasurfaceSettings stack) = (settings.Radio, settings.Metasurface);
        string SumRate(Solutions of) => $"{of.Frames.Average(frame => frame.SumRateBpsHz):0.000} bit/s/Hz"
            + (of.Frames.Count > 1 ? $", the mean of {of.Frames.Count:N0} channels" : "");
        Reports.WriteFacts(
        [
            ("Radio", $"{Problems.Counted(radio.Antennas, "antenna")}, {radio.PowerDbm} dBm, "
                + $"noise {radio.NoiseDbm} dBm"),
            ("Stack", $"{Problems.Counted(stack.Layers, "layer")} of {stack.AtomsX} x {stack.AtomsY} atoms, "
                + (stack.PhaseBits == 0 ? "continuous phases" : $"{stack.PhaseBits}-bit phases")),
            ("Method", Spelling.ShortName(settings.Optimizer.Method)),
            ("Sum rate", SumRate(solved)),
            .. scored is null ? [] : new[] { ("With your phases", SumRate(scored)) },
        ]);
        Table table = Reports.Table(
            "User",
            ["Power, mW", "Rate, bit/s/Hz", .. scored is null ? [] : (string[])["Your power", "Your rate"]]);
        foreach ((int k, UserFrame user) in solved.Frames[0].Users.Index())
        {
            string[] Figures(Solutions? of) => of is null ? [] :
            [
                $"{of.Frames.Average(frame => 1000 * frame.Users[k].PowerW):0.000}",
                $"{of.Frames.Average(frame => frame.Users[k].RateBpsHz):0.000}",
            ];
            Reports.AddRow(table, user.Id, [.. Figures(solved), .. Figures(scored)]);
        }

        Reports.Write(table);
    }

    private void Run(ParseResult parsed, CancellationToken interrupt)
    {
        string? path = parsed.GetValue(output), extension = path is null ? null : CheckOutput(parsed, path);
        (Simulator start, GivenPhases? given) = Load(parsed);
        Solutions solved = Solutions.Of(start, null, interrupt);
        Solutions? scored = given is null ? null : Solutions.Of(start, given, interrupt);
        if (path is not null)
        {
            OutputArray[] arrays =
            [
                .. solved.Arrays(""), .. scored?.Arrays("given_") ?? [], .. Solutions.StackArrays(start.Scenario),
                OutputArray.Of("scenario_json", Exporter.JsonOf(start.Scenario.Scenario)),
            ];
            WholeFile.Write(path, parsed.GetValue(overwrite), file => ArrayWriter.Write(file, extension!, arrays));
        }

        Summarize(solved, scored);
        Messages.Note(path is null ? "for the phases, add --out FILE" : $"wrote {path}");
    }

    private string CheckOutput(ParseResult parsed, string path)
    {
        OutputFiles.CheckTarget(
            path, parsed.GetValue(overwrite), parsed.GetValue(channels), parsed.GetValue(scenario),
            parsed.GetValue(phases));
        return OutputFiles.ExtensionOf(path, ".mat", ".npz", ".npy", ".json");
    }

    private (Simulator Start, GivenPhases? Given) Load(ParseResult parsed)
    {
        var remarks = new Problems();
        try
        {
            ScenarioTemplate template = changes.Apply(parsed, ScenarioArgument.Read(parsed, parsed.GetValue(scenario)))
                .With(parsed.GetValue(method) is { } name ? [KeyOverride.Of("optimizer.method", name)] : []);
            ResolvedScenario resolved = SolveScenario.Resolve(
                template, fitsStack: parsed.GetValue(scenario) is null, parsed.GetRequiredValue(channels),
                parsed.GetValue(variable), remarks);
            var start = new Simulator(resolved);
            return (start, parsed.GetValue(phases) is { } own ? GivenPhases.Read(own, start.Model, remarks) : null);
        }
        finally
        {
            Messages.Report(remarks.All);
        }
    }
}
