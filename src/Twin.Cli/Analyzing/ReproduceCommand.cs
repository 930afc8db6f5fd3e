using System.CommandLine;
using Twin.Analysis.Studies;
using Twin.Analysis.Studies.Paper;
using Twin.Cli.Common;
using Twin.Formats;

namespace Twin.Cli.Analyzing;

internal sealed class ReproduceCommand : ICliCommand
{
    private const int QuickDraws = 4;
    private const int MaxDraws = 10_000;

    private readonly SweepOptions shared = new();

    private readonly Option<string> output = new("--out")
    {
        Description = "The folder for the figures and the report.",
        HelpName = "folder",
        Required = true,
    };

    private readonly Option<bool> quick =
        new("--quick") { Description = $"Take {QuickDraws} draws for each point: a first look, with wide intervals." };

    private readonly Option<int?> draws = Flags.Number(
        "--draws", 2, MaxDraws, "n", $"Channel draws for each point. Default: the paper's {Reproduction.PaperDraws}.");

    private readonly Option<ulong?> seed = Flags.Count("--seed", 0UL, "Decides the draws. Default: 1.");

    public Command Build()
    {
        var command = new Command("reproduce", "Draw the paper's figures, and check the numbers in its text.")
        {
            output, quick, draws, seed, shared.Threads, shared.Overwrite,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        int count = (parsed.GetValue(quick), parsed.GetValue(draws)) switch
        {
            (true, not null) => throw new InputException("--quick", "give either this or --draws, not both"),
            (true, null) => QuickDraws,
            (false, var given) => given ?? Reproduction.PaperDraws,
        };
        var paper = new Reproduction(count, parsed.GetValue(seed) ?? 1);
        var folder =
            new ReportFolder(parsed.GetRequiredValue(output), paper.FileNames, parsed.GetValue(shared.Overwrite));
        await shared.RunAsync(parsed, paper.Run, interrupt);
        Console.WriteLine(paper.Write(folder));
        Messages.Note($"open {folder.PathOf(ReportPage.FileName)}");
        return ExitCodes.Success;
    }
}
