using System.CommandLine;
using Spectre.Console;
using Twin.Analysis.Studies;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Analyzing;

internal sealed class SweepCommand : ICliCommand
{
    private const int DefaultDraws = 20;
    private const ulong MaxBlocks = 1_000_000_000;
    private const double LongSweepBlocks = 1e6;

    private readonly SweepOptions shared = new();
    private readonly ScenarioArgument scenario = new();

    private readonly Option<string> x = new("--x")
    {
        Description = "The x axis, such as metasurface.layers=1..10 or radio.power_dbm=-10..30:5. "
            + "Several keys, joined by commas, all take each value.",
        HelpName = "key=values",
        Required = true,
    };

    private readonly Option<string[]> curves = new("--curves")
    {
        Description =
            "A curve for each value, such as optimizer.method=relaxed,refinement. Repeat it for every combination.",
        HelpName = "key=values",
    };

    private readonly Option<string[]> metrics = new("--metric")
    {
        Description = $"What to measure, one or more of {string.Join(", ", Metric.All.Select(metric => metric.Name))}. "
            + "With traffic also satisfied_users, or a KPI such as deadlines_met; for one slice, SLICE:KPI. "
            + "With cells also handovers, ping_pongs or out_of_coverage_s. Default: the first.",
        HelpName = "names",
    };

    private readonly Option<int?> draws = Flags.Number(
        "--draws", 1, Sampling.MaxDraws, "n", $"Runs at each point, each with another seed. Default: {DefaultDraws}.");

    private readonly Option<ulong?> blocks = Flags.Number(
        "--blocks", 1UL, MaxBlocks, "n",
        $"Blocks measured in a run. Default: to the scenario's end, or {Sampling.EndlessBlocks} if it has none.");

    private readonly Option<ulong?> warmUp =
        Flags.Number("--warm-up", 0UL, MaxBlocks, "n", "Blocks before those, which are not measured. Default: 0.");

    private readonly Option<ulong?> seed = Flags.Count("--seed", 0UL, "Replace the scenario's seed.");

    private readonly Option<string?> output = new("--out")
    {
        Description = "A folder for the CSV file, the plots and a page with both.",
        HelpName = "folder",
    };

    private readonly Option<bool> logX = new("--log-x") { Description = "Plot x on a logarithmic axis." };

    private readonly Option<bool> logY = new("--log-y") { Description = "Plot the metrics on logarithmic axes." };

    public Command Build()
    {
        var command = new Command("sweep", "Run a scenario over the values of any of its keys, and plot the results.")
        {
            scenario, x, curves, metrics, draws, blocks, warmUp, seed, output, logX, logY, shared.Threads,
            shared.Overwrite,
        };
        scenario.Changes.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private static void Print(TextTable results)
    {
        Table table = Reports.Table(results.Header[0], [.. results.Header.Skip(1)]);
        foreach (IReadOnlyList<string> row in results.Rows)
        {
            Reports.AddRow(table, row[0], [.. row.Skip(1)]);
        }

        Reports.Write(table);
    }

    /// <summary>The command as a shell would take it.</summary>
    private static string CommandLine(ParseResult parsed) => string.Join(' ', parsed.Tokens
        .Select(token => token.Value.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-=.,:/".Contains(letter))
            ? token.Value
            : $"'{token.Value.Replace("'", "'\\''")}'")
        .Prepend("twin"));

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        var study = new Study(ReadSampling(parsed));
        SweepReport report = Plan(parsed, study);
        ReportFolder? folder =
            parsed.GetValue(output) is { } path ? new(path, report.FileNames, parsed.GetValue(shared.Overwrite)) : null;
        Messages.Report(report.Sweep.Warnings());
        if (study.Blocks >= LongSweepBlocks)
        {
            Messages.Note($"this sweep runs {study.Blocks:N0} blocks; shorten it with --blocks or --draws");
        }

        await shared.RunAsync(parsed, study.Run, interrupt);
        if (study.Trials.Select(trial => trial.SkippedEvent).OfType<string>().FirstOrDefault() is { } reason)
        {
            Messages.Warn($"an event was skipped: {reason}");
        }

        Print(report.ToTable());
        if (folder is not null)
        {
            report.Write(folder, CommandLine(parsed));
        }

        Messages.Note(folder is null
            ? "add --out FOLDER for a CSV file and plots"
            : $"open {folder.PathOf(ReportPage.FileName)}");
        return ExitCodes.Success;
    }

    private Sampling ReadSampling(ParseResult parsed) => new(parsed.GetValue(draws) ?? DefaultDraws)
    {
        Blocks = parsed.GetValue(blocks),
        WarmUpBlocks = parsed.GetValue(warmUp) ?? 0,
        Metrics =
        [
            .. Flags.ReadList(parsed, metrics).Distinct().Select(name => Metric.Named(name, metrics.Name))
                .DefaultIfEmpty(Metric.SumRate),
        ],
    };

    private SweepReport Plan(ParseResult parsed, Study study)
    {
        SweepAxis axis = SweepAxis.Parse(parsed.GetRequiredValue(x), x.Name);
        if (parsed.GetValue(logX) && axis.Positions()?.All(position => position > 0) != true)
        {
            throw new InputException(
                logX.Name, "every value of --x must be a number above 0; remove the others, or this");
        }

        ScenarioTemplate template = ReadTemplate(parsed);
        string title = template.Read().Name;
        var sweep = new Sweep(study, template, axis,
            [.. (parsed.GetValue(curves) ?? []).Select(text => SweepAxis.Parse(text, curves.Name))]);
        if (study.Sampling.Metrics.Contains(Metric.ZeroForcingRate) && !study.Trials.Any(trial => trial.HasReference))
        {
            throw new InputException(
                metrics.Name,
                $"{Metric.ZeroForcingRate.Name} needs a reference; add --set reference.zero_forcing_antennas=4");
        }

        if (study.Sampling.Metrics.FirstOrDefault(
            metric => study.Trials.All(trial => metric.Lack(trial.Kpis) is not null)) is { } idle)
        {
            throw new InputException(
                metrics.Name, $"{Problems.Quote(idle.Name)} needs {idle.Lack(study.Trials[0].Kpis)}; add some");
        }

        return new(sweep, study.Sampling, title) { IsLogX = parsed.GetValue(logX), IsLogY = parsed.GetValue(logY) };
    }

    private ScenarioTemplate ReadTemplate(ParseResult parsed) => scenario.Changes
        .Apply(parsed, ScenarioArgument.Read(parsed, parsed.GetValue(scenario)))
        .With(parsed.GetValue(seed) is { } otherSeed ? [KeyOverride.Of("seed", $"{otherSeed}")] : []);
}
