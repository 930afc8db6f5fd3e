using System.Reactive.Subjects;
using Google.Protobuf;
using Twin.Formats;
using Twin.Hosting.Feeds;
using Twin.Hosting.Memory;
using Twin.Hosting.Storage;
using Twin.Hosting.Timing;
using Twin.Protocol;
using Twin.Simulation;

namespace Twin.Hosting.State;

/// <summary>
/// A twin's source, clock, epoch and revision, and the feed that shows them. One thread at a time uses it.
/// </summary>
internal sealed class TwinState
{
    private readonly ScenarioSummary summary;
    private readonly string id;
    private bool isWaiting;
    private string failure;
    private long describedSettingsVersion;
    private Pacer? pacer;
    private (LiveSettings? Settings, int Cells) longBlocks;

    public TwinState(
        string id, IBlockSource source, Checkpoint start, HostLimits limits, TimeProvider time,
        TwinMemory? memory = null)
    {
        this.id = id;
        summary = new ScenarioSummary(source.Scenario);
        (Source, Clock, Epoch, Revision) = (source, start.Clock, start.Epoch, start.Revision);
        (isWaiting, failure) = (start.Waiting, start.Failure);
        Requests = new RequestMemory(limits.RememberedRequests, start.Requests);
        Replies = new ReplyCache(limits, memory);
        Replies.Keep(start.LastStep);
        PauseReplayAtEnd();
        Feed = new TwinFeed(Describe(), limits, time);
    }

    public event Action<Exception>? Failed;

    public Action? BeforePublishing { get; init; }

    public IBlockSource Source { get; }

    public TwinFeed Feed { get; }

    public RequestMemory Requests { get; }

    public ReplyCache Replies { get; }

    public Subject<Frame> Frames { get; } = new();

    public Subject<EpochStart> Epochs { get; } = new();

    public ClockState Clock { get; private set; }

    public ulong Epoch { get; private set; }

    public ulong Revision { get; private set; }

    /// <summary>The size of the commands that the next frame will report.</summary>
    public long UnreportedCommandBytes { get; private set; }

    /// <summary>A block was broken off, so the simulation must be neither saved nor run.</summary>
    public bool HasHalfABlock { get; private set; }

    /// <summary>Whether a block may take more than some milliseconds.</summary>
    public bool HasLongBlocks
    {
        get
        {
            if (Feed.Description.Settings is var settings && !ReferenceEquals(settings, longBlocks.Settings))
            {
                longBlocks = (settings, Source.Simulator is { } simulation
                    ? new BlockWork(simulation.Model, settings).CellsOfLongBlock()
                    : int.MaxValue);
            }

            return Math.Max(Source.UserCount, 1) >= longBlocks.Cells;
        }
    }

    public TwinStatus Status =>
        failure.Length > 0 ? TwinStatus.Failed
        : Source.HasEnded && Source.Replay is null ? TwinStatus.Finished
        : Clock.Paused ? TwinStatus.Paused
        : isWaiting ? TwinStatus.Waiting
        : TwinStatus.Running;

    public bool AdvancesByItself => Status == TwinStatus.Running && Clock.Mode != ClockMode.Lockstep;

    /// <summary>The schedule in real time. It starts when first asked for after a change of clock or epoch.</summary>
    public Pacer Pacer => pacer ??= new Pacer(Feed.Time, Source.BlockSeconds / Clock.Speed);

    /// <summary>The simulation, for what a replay or a failed twin cannot do.</summary>
    public Simulator Simulator
    {
        get
        {
            RefuseIfFailed();
            return Source.Simulator ?? throw new InputException(
                "twin_id", "the twin replays a recording, so it can only be watched", Refusal.FailedPrecondition);
        }
    }

    public void RefuseIfFailed()
    {
        if (failure.Length > 0)
        {
            throw new InputException(
                "twin_id", $"the twin has failed ({failure}); reset it to start again", Refusal.FailedPrecondition);
        }
    }

    /// <summary>For a twin of several cells.</summary>
    public required IWorkers Workers { get; init; }

    /// <summary>Computes and publishes the next block.</summary>
    /// <returns>The frame, good until the next call, or null if the twin failed.</returns>
    /// <exception cref="OperationCanceledException">Go on with <see cref="Rewind"/>, or not at all.</exception>
    public Frame? RunBlock(
        HeavyParts extraParts = HeavyParts.None, Pacer? pace = null, CancellationToken cancellation = default)
    {
        try
        {
            HeavyParts parts = extraParts | Feed.WantedParts;
            Frame frame = Source.Step(new StepOptions
            {
                Channels = parts.HasFlag(HeavyParts.Channels),
                ApertureFields = parts.HasFlag(HeavyParts.ApertureFields),
                Measurements = parts.HasFlag(HeavyParts.Measurements),
                Workers = Workers,
                Time = Feed.Time,
                DeadlineTimestamp = pace?.Deadline,
                BlockTicks = pace?.Deadline - pace?.BlockStart,
                Cancellation = cancellation,
                HasSpareCore = pace?.HasSpareCore ?? false,
            });
            BeforePublishing?.Invoke();
            long computed = Feed.Time.GetTimestamp();
            long lag = pace is null ? 0 : Math.Max(0, computed - pace.BlockEnd);
            (frame.Epoch, frame.Revision) = (Epoch, Revision);
            (frame.Late, frame.LagUs) = (lag > 0, Feed.Time.ToSeconds(lag) * 1e6);
            UnreportedCommandBytes = 0;
            Feed.Publish(frame);
            Frames.OnNext(frame);
            pace?.Advance(Feed.Time.GetTimestamp() - computed);
            ShowChanges();
            return frame;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            HasHalfABlock = true;
            throw;
        }
        catch (Exception fault)
        {
            Fail(fault);
            return null;
        }
    }

    /// <summary>Goes back to the state that was saved before a block that was broken off.</summary>
    public void Rewind(ByteString saved)
    {
        ((LiveSource)Source).Rewind(saved);
        (HasHalfABlock, describedSettingsVersion) = (false, Source.SettingsVersion);
    }

    public void CountCommands(long bytesInNextFrame)
    {
        Revision++;
        UnreportedCommandBytes += bytesInNextFrame;
        ShowChanges();
    }

    public void SetClock(ClockState changes)
    {
        ClockState changed = Clock.With(changes);
        if (changes is { HasPaused: true, Paused: false })
        {
            StopWaiting();
        }

        if (!changed.Equals(Clock))
        {
            (Clock, pacer) = (changed, null);
            ShowChanges();
        }
    }

    public void StopWaiting()
    {
        if (isWaiting)
        {
            (isWaiting, pacer) = (false, null);
            ShowChanges();
        }
    }

    /// <summary>Starts an epoch where the source now is.</summary>
    public void BeginEpoch(DiscontinuityReason reason)
    {
        (Epoch, pacer) = (Epoch + 1, null);
        if (reason != DiscontinuityReason.Restored)
        {
            (failure, UnreportedCommandBytes) = ("", 0);
        }

        Revision += reason == DiscontinuityReason.Reset ? 1u : 0;
        Feed.Log.BeginEpoch(Epoch, Source.NextBlock, reason);
        AnnounceEpoch();
        PauseReplayAtEnd();
        Feed.Publish(Describe());
    }

    public void AnnounceEpoch()
    {
        if (Epochs.HasObservers && failure.Length == 0)
        {
            bool isFromScenario = Epoch == 1 || Feed.Log.Present.Reason == DiscontinuityReason.Reset;
            ByteString? saved = isFromScenario && Source.NextBlock == 0 ? null : Source.Simulator?.Save();
            Epochs.OnNext(new EpochStart(Epoch, Source.DescribeSettings().Seed, saved));
        }
    }

    /// <summary>Stops this twin alone, and leaves its source untouched until a reset.</summary>
    public void Fail(Exception fault)
    {
        failure = Problems.Printable($"{fault.GetType().Name}: {fault.Message}");
        TwinInfo description = Feed.Describe();
        (description.Status, description.Failure) = (TwinStatus.Failed, failure);
        Failed?.Invoke(fault);
        Feed.Publish(description);
    }

    public Checkpoint Capture() => new()
    {
        Version = StoredTwin.Version,
        Epoch = Epoch,
        Revision = Revision,
        Clock = Clock,
        Waiting = isWaiting,
        Simulation = failure.Length == 0 ? Simulator.Save() : ByteString.Empty,
        Failure = failure,
        Requests = { Requests.All },
        LastStep = Replies.ToStore,
    };

    private void ShowChanges()
    {
        PauseReplayAtEnd();
        TwinInfo shown = Feed.Description;
        if (shown.Status != Status
            || !ReferenceEquals(shown.Clock, Clock)
            || describedSettingsVersion != Source.SettingsVersion)
        {
            Feed.Publish(Describe());
        }
        else
        {
            Feed.Count(Revision, (uint)Source.UserCount);
        }
    }

    // Its streams stay open, so that it can be moved back.
    private void PauseReplayAtEnd()
    {
        if (Source.HasEnded && Source.Replay is not null && !Clock.Paused)
        {
            Clock = Clock.With(new() { Paused = true });
        }
    }

    private TwinInfo Describe()
    {
        describedSettingsVersion = Source.SettingsVersion;
        return new TwinInfo
        {
            Id = id,
            Scenario = summary.Scenario,
            OmittedFields = { summary.OmittedFields },
            Settings = Source.DescribeSettings(),
            Clock = Clock,
            Status = Status,
            Failure = failure,
            Epoch = Epoch,
            NextBlock = Source.NextBlock,
            Revision = Revision,
            UserCount = (uint)Source.UserCount,
            CellCount = (uint)Source.Scenario.Scenario.Cells.Count,
            Warnings = { Source.Scenario.Warnings },
            Replay = Source.Replay,
        };
    }
}
