using System.CommandLine;
using Twin.Analysis.Plots;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Scenarios.Model;

namespace Twin.Cli.Authoring;

internal sealed class CoverageCommand : ICliCommand
{
    private readonly ScenarioArgument scenario = new();

    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write: a map as .svg, or x_m,y_m,cell,snr_db as .csv.",
        HelpName = "file",
        Required = true,
    };

    private readonly Option<string> area = new("--area")
    {
        Description = "The ground to cover, in metres. Default: around the sites and the users.",
        HelpName = "west,south,east,north",
    };

    private readonly Option<double?> step = Flags.Number(
        "--step-m", 0.01, 1e6, "metres", "From one point to the next. Default: up to 400 on the longer side.");

    private readonly Option<bool> shadows = new("--shadows")
    {
        Description = "Use the line of sight and shadow fading that the seed gives a run, instead of the median.",
    };

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    public Command Build()
    {
        var command = new Command("coverage", "Map the best cell and its SNR, without running.")
        {
            scenario, output, area, step, shadows, overwrite,
        };
        scenario.Changes.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(output), extension = OutputFiles.ExtensionOf(path, ".svg", ".csv");
        OutputFiles.CheckTarget(path, parsed.GetValue(overwrite), parsed.GetValue(scenario));
        MapArea? wanted = parsed.GetValue(area) is { } text ? ReadArea(text) : null;
        var grid = new CoverageGrid(
            scenario.Load(parsed).ToModel(), wanted, parsed.GetValue(step), parsed.GetValue(shadows), cancellation);
        WholeFile.Write(path, parsed.GetValue(overwrite), file =>
        {
            using var writer = new StreamWriter(file);
            if (extension == ".csv")
            {
                grid.WriteCsv(writer);
            }
            else
            {
                writer.Write(new CoverageMap(grid).ToSvg());
            }
        });
        Messages.Note($"wrote {grid.Columns:N0} by {grid.Rows:N0} points, {grid.StepM:g6} m apart, to {path}; "
            + $"{grid.CoveredShare * 100:0}% have an SNR of 0 dB or more");
    }

    private MapArea ReadArea(string text) => Array.ConvertAll(
            text.Split(','),
            part => TableFields.TryNumber(part, out double metres) && Math.Abs(metres) <= 2 * ScenarioLimits.CoordinateM
                ? metres
                : double.NaN)
        is [var west, var south, var east, var north] && east - west >= 1 && north - south >= 1
        ? new(west, south, east, north)
        : throw new InputException(
            area.Name, $"{Problems.Quote(text)} is no rectangle of a metre or more; give one like -200,-100,200,100");
}
