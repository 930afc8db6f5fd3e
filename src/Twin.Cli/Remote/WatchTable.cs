using Spectre.Console;
using Spectre.Console.Rendering;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Cli.Remote;

/// <summary>The latest frame, redrawn in place on a terminal. Into a file or a pipe it is one line at a time.</summary>
internal sealed class WatchTable
{
    private const double RedrawsPerSecond = 5;
    private const int LinesAroundUsers = 10;
    private const uint WindowBlocks = 100;
    private const int LinesAroundKpis = 6;
    private const int LinesAroundCells = 6;

    private readonly bool isLive = !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi;
    private LiveDisplayContext? display;
    private TwinInfo? twin;
    private Frame? frame;
    private WindowStatistics? window;
    private string note = "";

    /// <summary>Why a stream ended well. One that ends badly has an error to say so.</summary>
    public static string? Farewell(SubscribeResponse message) =>
        message.End is { Reason: EndReason.Finished or EndReason.Deleted } end ? end.Message : null;

    public async Task ShowAsync(
        TwinClient client,
        SubscribeRequest request,
        SubscribeOptions options,
        ulong maxBlocks,
        CancellationToken interrupt)
    {
        request.Delivery = Delivery.Latest;
        request.MaxRateHz = RedrawsPerSecond;
        request.OmitConfiguration = true;
        request.Window = isLive ? new WindowOptions { Blocks = WindowBlocks } : null;
        IAsyncEnumerable<SubscribeResponse> messages = client.SubscribeAsync(request, options, interrupt);
        await (isLive
            ? AnsiConsole.Live(Text.Empty).StartAsync(context => FollowAsync(context, messages, maxBlocks))
            : FollowAsync(null, messages, maxBlocks));
    }

    public void Note(string text)
    {
        note = text;
        if (display is null)
        {
            Messages.Note(text);
        }

        Redraw();
    }

    private async Task FollowAsync(
        LiveDisplayContext? context, IAsyncEnumerable<SubscribeResponse> messages, ulong maxBlocks)
    {
        display = context;
        using var lines = new OutputLines();
        ulong blocks = 0;
        await foreach (SubscribeResponse message in messages)
        {
            (twin, frame, window) = (message.Twin ?? twin, message.Frame ?? frame, message.Window ?? window);
            if (message.Frame is not null && !isLive && !lines.TryWriteNow(Headline(message.Frame)))
            {
                return;
            }

            if ((message.Discontinuity?.Message ?? Farewell(message)) is { } news)
            {
                window = message.End is null ? null : window;
                Note(news);
            }

            // Windows may come far faster than frames, and so may descriptions while a controller steers.
            if (message.Frame is not null || message.Twin?.Status is not (null or TwinStatus.Running) || frame is null)
            {
                Redraw();
            }

            blocks += message.Frame is null ? 0 : 1 + message.SkippedFrames;
            if (blocks >= maxBlocks)
            {
                return;
            }
        }
    }

    private void Redraw()
    {
        if (display is null || twin is null)
        {
            return;
        }

        List<IRenderable> rows =
        [
            Line($"{twin.Id}: {TwinText.Status(twin)}, {TwinText.Clock(twin)}, epoch {twin.Epoch}"),
            Line(frame is null ? "no block has run yet" : Headline(frame)),
        ];
        if (window is not null)
        {
            string scope = twin.CellCount > 1 ? "all cells," : "mean of";
            rows.Add(Line($"{scope} {window.Blocks} blocks: {window.SumRateBpsHz?.Mean:0.00} bit/s/Hz, "
                + $"fairness {window.Fairness:0.00}, {window.LateBlocks} late"
                + (window.Kpis is { HasHandovers: true } kpis ? $", {kpis.Handovers} handovers" : "")));
        }

        int linesLeft = AnsiConsole.Profile.Height - LinesAroundUsers;
        if (window?.Kpis is { NoTraffic: false })
        {
            rows.Add(KpiTable.Of(window, users: []));
            linesLeft -= LinesAroundKpis + window.Slices.Count;
        }

        int cells = Math.Min(window?.Cells.Count ?? 0, (linesLeft - LinesAroundCells) / 2);
        if (window is not null && cells > 0)
        {
            rows.Add(CellTable.Of(window, cells));
            linesLeft -= LinesAroundCells + cells;
        }

        if (frame is not null)
        {
            rows.Add(FrameTable.Users(frame, Math.Max(1, linesLeft), window));
        }

        display.UpdateTarget(new Rows([.. rows, Line(note)]));
    }

    private string Headline(Frame shown) => FrameTable.Headline(shown, hasCells: twin?.CellCount > 0);

    private static Text Line(string text) => new(Problems.Printable(text));
}
