using System.CommandLine;
using Twin.Analysis.Studies;
using Twin.Cli.Common;

namespace Twin.Cli.Analyzing;

/// <summary>
/// What <c>twin sweep</c> and <c>twin reproduce</c> share: some options, and running under a progress bar.
/// </summary>
internal sealed class SweepOptions
{
    private const int MaxThreads = 1024;

    /// <summary>A log gets a line this often, in place of the bar.</summary>
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(30);

    public Option<int?> Threads { get; } =
        Flags.Number("--threads", 1, MaxThreads, "n", "Default: one for each core. The results do not depend on it.");

    public Option<bool> Overwrite { get; } =
        new("--overwrite") { Description = "Replace results that are in the folder." };

    public Task RunAsync(ParseResult parsed, Action<Workers> run, CancellationToken interrupt)
    {
        var workers = new Workers(parsed.GetValue(Threads) ?? Environment.ProcessorCount, interrupt);
        Task work = LongWork.Start(() => run(workers), interrupt);
        return Console.IsErrorRedirected
            ? LongWork.FollowAsync(work, LogInterval, () => Messages.Note($"{100 * workers.Progress:F0}% done"))
            : LongWork.ShowBarAsync(work, "draws", () => workers.Progress);
    }
}
