using System.Diagnostics.CodeAnalysis;
using Twin.Formats;
using Twin.Hosting.Capacity;
using Twin.Hosting.Feeds;
using Twin.Hosting.Memory;
using Twin.Hosting.State;
using Twin.Hosting.Storage;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation;

namespace Twin.Hosting.Twins;

/// <summary>
/// A running twin, for any thread. A change is checked on the twin's thread, admitted and stored off it while the twin
/// runs on, and only then carried out; so one that is refused has changed nothing, and one that is answered is stored.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "They hold no handle, and calls may still come after the stop.")]
internal sealed class HostedTwin
{
    private static readonly TimeSpan LastWriteTimeout = TimeSpan.FromSeconds(5);

    private readonly TwinState state;
    private readonly TwinChanges changes;
    private readonly TwinThread thread;
    private readonly Admission admission;
    private readonly TwinStorage? storage;
    private readonly bool isLive;
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource stopping = new();
    private readonly CancellationTokenSource aborting = new();
    private volatile bool isDeleted;
    private (long Description, ulong NextBlock, ulong Revision)? stored;

    /// <param name="guaranteedSpeed">Up to this speed it may run in real time whatever the machine's load.</param>
    public HostedTwin(
        string id, IBlockSource source, Checkpoint start, double guaranteedSpeed, TwinMemory memory, HostContext host)
    {
        Id = id;
        var workers = new MeteredWorkers(host.Time);
        state = new TwinState(id, source, start, host.Limits, host.Time, memory)
        {
            BeforePublishing = host.BeforePublishing,
            Workers = workers,
        };
        Feed.Drained += memory.Dispose;
        changes = new TwinChanges(state, memory, stopping.Token);
        admission = new Admission(Feed, Scenario, guaranteedSpeed, host.Budget, host.Events);
        thread = new TwinThread(state, admission.Share, workers, stopping.Token, aborting.Token);
        isLive = source.Simulator is not null;
        storage = isLive && host.Store is not null ? new TwinStorage(id, host.Store, host.Events) : null;
        state.Failed += fault => host.Events.TwinFailed(id, fault);
        if (start.Waiting)
        {
            Feed.SubscriberArrived += () => _ = thread.InvokeAsync(() =>
            {
                state.StopWaiting();
                return true;
            });
        }
    }

    public string Id { get; }

    public TwinFeed Feed => state.Feed;

    public double RealTimeCores => admission.Share.Cores;

    public ResolvedScenario Scenario => state.Source.Scenario;

    /// <summary>
    /// Every frame, on the twin's thread, as it is published. An observer must be quick, must not throw, and must copy
    /// what it keeps. Subscribe before the host starts to see the first.
    /// </summary>
    public IObservable<Frame> Frames => state.Frames;

    /// <summary>Before the frames of each epoch, on the same terms as <see cref="Frames"/>.</summary>
    public IObservable<EpochStart> Epochs => state.Epochs;

    /// <summary>
    /// Runs a function on the twin's thread, between two blocks. It must leave the simulation unchanged, and a
    /// real-time twin is late for as long as it takes.
    /// </summary>
    public Task<T> InvokeAsync<T>(Func<Simulator, T> function) =>
        UntilStoppedAsync(thread.InvokeAsync(() => function(state.Simulator)));

    /// <summary>The twin keeps the request, here and in the other changes.</summary>
    public Task<ApplyResponse> ApplyAsync(ApplyRequest request, CancellationToken cancellation)
    {
        request.TwinId = Id;
        return ChangeAsync(new() { Apply = request }, changes.Apply, cancellation);
    }

    public Task<StepResponse> StepAsync(StepRequest request, CancellationToken cancellation)
    {
        request.TwinId = Id;
        return ChangeAsync(new() { Step = request }, change => changes.Step(change, cancellation), cancellation);
    }

    public Task<TwinInfo> ResetAsync(ResetRequest request, CancellationToken cancellation)
    {
        request.TwinId = Id;
        return ChangeAsync(new() { Reset = request }, changes.Reset, cancellation);
    }

    public Task<TwinInfo> SetClockAsync(ClockState? clock, CancellationToken cancellation) =>
        ChangeAsync(new() { SetClock = new() { Clock = clock } }, changes.SetClock, cancellation);

    public Task<TwinInfo> SeekAsync(double timeS) => UntilStoppedAsync(thread.InvokeAsync(() => changes.Seek(timeS)));

    /// <summary>Before <see cref="Start"/>: admits a new twin and stores it.</summary>
    public Task CreateAsync(bool isOperators, CancellationToken cancellation) => PrepareAsync(
        checkpoint => storage!.CreateAsync(new StoredTwin(
            new TwinDefinition
            {
                Version = StoredTwin.Version,
                Id = Id,
                CreatedUnixUs = (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond,
                Scenario = Scenario.Scenario,
            },
            checkpoint), isOperators),
        cancellation);

    /// <summary>
    /// Before <see cref="Start"/>: goes on from the checkpoint that the twin was made with, in a new epoch.
    /// </summary>
    public async Task RestoreAsync(StoredTwin from, ClockState? clockChanges, CancellationToken cancellation)
    {
        if (from.Checkpoint.Pending is { } pending)
        {
            await OwnThread.RunAsync(() => changes.Redo(pending, cancellation));
        }

        do
        {
            state.BeginEpoch(DiscontinuityReason.Restored);
        }
        while (state.Epoch <= from.UnstoredEpoch);

        state.SetClock(clockChanges ?? new());

        // Stored before anyone sees it, or a second crash would use this epoch's number again.
        await PrepareAsync(checkpoint => storage!.SaveFirstAsync(checkpoint), cancellation);
    }

    public void Start() => thread.Start($"twin {Id}");

    /// <summary>Stores the twin if it has moved on, and no change is about to store it anyway.</summary>
    public async Task CheckpointAsync()
    {
        if (storage is null || Progress() == stored || !await turn.WaitAsync(0))
        {
            return;
        }

        try
        {
            await TryStoreAsync(storage);
        }
        catch (OperationCanceledException)
        {
            // It has stopped, and whoever stopped it stores it.
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Stops the twin, stores it for whoever runs it next, and tells its subscribers to come again.</summary>
    /// <param name="timeout">For the block that is under way.</param>
    public async Task ReleaseAsync(string reason, TimeSpan timeout)
    {
        Stop();
        try
        {
            await thread.Stopped.WaitAsync(timeout);
            await StoreLastAsync().WaitAsync(LastWriteTimeout);
        }
        catch (TimeoutException)
        {
            // A long solve or a slow store. The checkpoint before holds all that was acknowledged.
        }
        finally
        {
            Abort();
            Feed.Close(EndReason.Unavailable, reason);
        }
    }

    /// <summary>It takes no turn, so that it waits for no step.</summary>
    public async Task DeleteAsync()
    {
        try
        {
            await (storage?.DeleteAsync(stopping.Token) ?? Task.CompletedTask);
        }
        catch (OperationCanceledException)
        {
            throw Stopped();
        }

        isDeleted = true;
        Abort();
        Feed.Close(EndReason.Deleted, "the twin was deleted");
    }

    /// <summary>
    /// Stops the twin in the middle of its block. It is all that a twin needs which was never shown to anyone.
    /// </summary>
    public void Abort()
    {
        Stop();
        aborting.Cancel();
    }

    /// <summary>Stops the twin after its block, and frees its cores.</summary>
    private void Stop()
    {
        stopping.Cancel();
        thread.Wake();
        admission.Dispose();
    }

    private async Task PrepareAsync(Func<Checkpoint, Task> store, CancellationToken cancellation)
    {
        if (isLive)
        {
            Checkpoint checkpoint = state.Capture();
            await admission.AdmitAsync(checkpoint, cancellation);
            cancellation.ThrowIfCancellationRequested();
            admission.Share.Settle(wasCarriedOut: true);
            await (storage is null ? Task.CompletedTask : store(checkpoint));
            stored = storage is { IsFailing: true } ? null : Progress();
        }
    }

    private async Task<T> ChangeAsync<T>(Change change, Func<Change, T> carryOut, CancellationToken cancellation)
    {
        RequestMemory.Identify(change);
        await UntilStoppedAsync(TakeTurnAsync(cancellation));
        bool wasCarriedOut = false;
        try
        {
            T reply = await UntilStoppedAsync(PrepareAndCarryOutAsync(change, carryOut, cancellation));
            wasCarriedOut = true;
            return reply;
        }
        finally
        {
            admission.Share.Settle(wasCarriedOut);
            turn.Release();
        }
    }

    private async Task<T> PrepareAndCarryOutAsync<T>(
        Change change, Func<Change, T> carryOut, CancellationToken cancellation)
    {
        // A bare step acknowledges nothing that a restored twin could not simply run again.
        bool mustStore = storage is not null && change.Step is not { Commands.Count: 0, RequestId: "" };
        bool mustAdmit = isLive && Admission.MayChangeCost(change);
        if (!mustStore && !mustAdmit)
        {
            return await thread.InvokeHereAsync(() => carryOut(change), () => changes.IsBrief(change));
        }

        (Checkpoint? before, ulong checkedBlock) = await thread.InvokeAsync(() =>
            (changes.Check(change) is null or { Abandoned: true } ? state.Capture() : null, state.Source.NextBlock));
        if (before is not null && mustAdmit)
        {
            using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellation, stopping.Token);
            await admission.AdmitAsync(before, change, end.Token);
        }

        if (before is null || !mustStore)
        {
            return await thread.InvokeAsync(() => carryOut(change));
        }

        (before.Pending, stored) = (change, null);
        await storage!.SaveAsync(before);

        // If the twin ran on meanwhile, restoring would not give this reply: a refusal must be taken back, and a
        // retry or a pause must find the block that the reply named.
        bool hasMovedOn = false;
        try
        {
            T reply = await thread.InvokeAsync(() =>
            {
                hasMovedOn = state.Source.NextBlock != checkedBlock;
                return carryOut(change);
            });
            hasMovedOn &= change.Apply is not { RequestId: "" };
            return reply;
        }
        catch (OperationCanceledException)
        {
            // A restart must not run the rest of an abandoned step.
            hasMovedOn = true;
            throw;
        }
        finally
        {
            await (hasMovedOn && !stopping.IsCancellationRequested ? TryStoreAsync(storage) : Task.CompletedTask);
        }
    }

    private async Task TryStoreAsync(TwinStorage into)
    {
        var (checkpoint, progress) = await thread.InvokeAsync(() => (state.Capture(), Progress()));
        stored = await into.TrySaveAsync(checkpoint) ? progress : null;
    }

    // Half a step must not replace the checkpoint from which all of it will be run again.
    private Task<bool> StoreLastAsync() => turn.RunAsync(async () =>
        storage is not null && !isDeleted && !changes.WasInterrupted && !state.HasHalfABlock
        && Progress() != stored && await storage.TrySaveAsync(state.Capture()));

    private (long, ulong, ulong) Progress() =>
        (Feed.DescriptionVersion, Feed.Log.EndBlock(Feed.Log.Present), Feed.Describe().Revision);

    private async Task<bool> TakeTurnAsync(CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        if (stopping.IsCancellationRequested)
        {
            turn.Release();
            throw new OperationCanceledException(stopping.Token);
        }

        return true;
    }

    private async Task<T> UntilStoppedAsync<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            throw Stopped();
        }
    }

    private InputException Stopped() => isDeleted
        ? new("twin_id", $"twin {Problems.Quote(Id)} was deleted", Refusal.NotFound)
        : new("", "the twin has stopped on this server; try again", Refusal.Unavailable);
}
