using Spectre.Console;
using Twin.Hosting;

namespace Twin.Cli.Common;

/// <summary>Work that takes a while, and how far it has come.</summary>
internal static class LongWork
{
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>On a thread of its own, so that Ctrl-C need not wait for a long solve.</summary>
    public static Task Start(Action work, CancellationToken interrupt) => OwnThread.RunAsync(work).WaitAsync(interrupt);

    /// <summary>Draws a bar on standard error until the work ends.</summary>
    /// <param name="progress">From 0 to 1.</param>
    public static Task ShowBarAsync(Task work, string title, Func<double> progress) => AnsiConsole
        .Create(new() { Out = new AnsiConsoleOutput(Console.Error) })
        .Progress()
        .AutoClear(true)
        .Columns(
            new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
        .StartAsync(display =>
        {
            ProgressTask bar = display.AddTask(title, maxValue: 1);
            return FollowAsync(work, RefreshInterval, () => bar.Value = progress());
        });

    public static async Task FollowAsync(Task work, TimeSpan interval, Action show)
    {
        while (await Task.WhenAny(work, Task.Delay(interval)) != work)
        {
            show();
        }

        await work;
    }
}
