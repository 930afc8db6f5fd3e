using System.CommandLine;
using Twin.Analysis.Exports;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Hosting.Recordings;

namespace Twin.Cli.Analyzing;

internal sealed class ExportCommand : ICliCommand
{
    private readonly Argument<string> file = new("recording") { Description = "A file that --record wrote." };

    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write: .csv, .parquet, .npz or .mat.",
        HelpName = "file",
        Required = true,
    };

    private readonly Option<string> rows = new("--rows")
    {
        Description = "What a row stands for: a user or a cell in a block, a block, a window's KPIs, a handover, a "
            + "user's measurement of a cell, or a null. A .npz or .mat file holds all but the KPIs together.",
        DefaultValueFactory = _ => "users",
    };

    private readonly Option<uint?> window = Flags.Count(
        "--window-blocks", 1U, $"The length of a window, for --rows kpis. Default: {Exporter.DefaultWindowBlocks}.");

    private readonly Option<string> matVersion = new Option<string>("--mat-version")
    {
        Description = "Of a .mat file. Default: 7, or 7.3 if an array takes over 2 GB.",
    }.AcceptOnlyFromAmong("7", "7.3");

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    public Command Build()
    {
        var command = new Command("export", "Write a recording as CSV, Parquet, NumPy or MATLAB arrays.")
        {
            file, output, rows, window, matVersion, overwrite,
        };
        rows.AcceptOnlyFromAmong([.. Enum.GetNames<ExportRows>().Select(name => name.ToLowerInvariant())]);
        command.SetAction((parsed, interrupt) => Task.Run(() => Run(parsed, interrupt), interrupt));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        using var recording = Recording.Open(parsed.GetRequiredValue(file));
        Messages.Report(recording.Notes);
        string path = parsed.GetRequiredValue(output);
        ExportRows kind = Enum.Parse<ExportRows>(parsed.GetRequiredValue(rows), ignoreCase: true);
        if (parsed.GetValue(window) is not null && kind != ExportRows.Kpis)
        {
            throw new InputException(window.Name, "goes with --rows kpis");
        }

        if (parsed.GetValue(matVersion) is not null && !path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(matVersion.Name, "goes with a .mat file");
        }

        var exporter = new Exporter(recording, kind, cancellation)
        {
            WindowBlocks = parsed.GetValue(window) ?? Exporter.DefaultWindowBlocks,
            AsHdf5 = parsed.GetValue(matVersion) == "7.3",
        };
        exporter.Write(path, parsed.GetValue(overwrite));
        exporter.Notes.ForEach(Messages.Note);
        Messages.Note($"wrote {Problems.Counted(recording.FrameCount, "block")} to {path}");
    }
}
