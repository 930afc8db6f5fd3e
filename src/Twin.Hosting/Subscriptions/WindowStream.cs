using System.Reactive.Linq;
using System.Reactive.Subjects;
using Twin.Hosting.Feeds;
using Twin.Protocol;
using Twin.Simulation.Statistics;

namespace Twin.Hosting.Subscriptions;

/// <summary>Turns runs of consecutive frames into window statistics, and those into the events of triggers.</summary>
internal sealed class WindowStream(
    WindowOptions options, IList<Trigger> triggers, FrameFilter filter, Scenario scenario) : IDisposable
{
    public const uint MaxBlocks = 100_000;
    private const uint DefaultBlocks = 100;

    private readonly FrameTally tally = FrameTally.For(
        scenario, keepsValues: true,
        options.HasOutageBelowBpsHz ? options.OutageBelowBpsHz : FrameTally.DefaultOutageBelowBpsHz);

    private readonly Queue<SubscribeResponse> due = [];
    private Subject<FrameBuffer>? run;

    public uint Blocks { get; } = options.Blocks > 0 ? options.Blocks : DefaultBlocks;

    public void Add(FrameBuffer frame)
    {
        if (run is null)
        {
            run = new Subject<FrameBuffer>();

            // Triggers subscribe first, so a client that has a window has had its events too.
            Statistics(run)
                .Publish(windows => Triggers.Of(windows, triggers, scenario.Clock.BlockMs / 1000)
                    .Select(change => new SubscribeResponse { Trigger = change })
                    .Merge(windows.Select(window => new SubscribeResponse { Window = window })))
                .Subscribe(due.Enqueue);
        }

        run.OnNext(frame);
    }

    /// <summary>The epoch or the run is over, which completes a short window.</summary>
    public void EndRun()
    {
        run?.OnCompleted();
        AbandonRun();
    }

    /// <summary>Frames were missed, so the open window would mislead.</summary>
    public void AbandonRun()
    {
        run?.Dispose();
        run = null;
        tally.Clear();
    }

    /// <summary>The next window or event that the calls so far have completed.</summary>
    public SubscribeResponse? TakeCompleted() => due.TryDequeue(out SubscribeResponse? next) ? next : null;

    public void Dispose() => run?.Dispose();

    private IObservable<WindowStatistics> Statistics(IObservable<FrameBuffer> frames) => frames
        .SkipWhile(frame => frame.Block % Blocks != 0)
        .Window((int)Blocks)
        .SelectMany(window => window.Aggregate(tally, (sums, frame) => sums.Add(frame.Bytes)))
        .Where(sums => !sums.IsEmpty)
        .Select(sums => sums.Take(id => filter.KeepsUser(id.Span), id => filter.KeepsCell(id.Span)));
}
