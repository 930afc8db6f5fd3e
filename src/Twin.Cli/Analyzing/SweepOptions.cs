using System.CommandLine;
using Spectre.Console;
using Twin.Analysis.Studies;
using Twin.Cli.Common;

namespace Twin.Cli.Analyzing;

/// <summary>
/// What <c>twin sweep</c> and <c>twin reproduce</c> share: some options, and running under a progress bar.
/// </summary>
internal sealed class SweepOptions
{
    private const int MaxThreads = 1024;

    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>A log gets a line this often, in place of the bar.</summary>
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(30);

    public Option<int?> Threads { get; } =
        Flags.Number("--threads", 1, MaxThreads, "n", "Default: one for each core. The results do not depend on it.");

    public Option<bool> Overwrite { get; } =
        new("--overwrite") { Description = "Replace results that are in the folder." };

    /// <summary>Runs on threads of its own, so that Ctrl-C need not wait for a long solve.</summary>
    public async Task RunAsync(ParseResult parsed, Action<Workers> run, CancellationToken interrupt)
    {
        var workers = new Workers(parsed.GetValue(Threads) ?? Environment.ProcessorCount, interrupt);
        Task work = Task.Factory
            .StartNew(
                () => run(workers), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(interrupt);
        if (Console.IsErrorRedirected)
        {
            await FollowAsync(work, LogInterval, () => Messages.Note($"{100 * workers.Progress:F0}% done"));
            return;
        }

        await AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .StartAsync(display =>
            {
                ProgressTask bar = display.AddTask("draws", maxValue: 1);
                return FollowAsync(work, RefreshInterval, () => bar.Value = workers.Progress);
            });
    }

    private static async Task FollowAsync(Task work, TimeSpan interval, Action show)
    {
        while (await Task.WhenAny(work, Task.Delay(interval)) != work)
        {
            show();
        }

        await work;
    }
}
