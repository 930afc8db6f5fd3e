using System.Collections.Concurrent;
using System.Diagnostics;
using Twin.Hosting.Capacity;
using Twin.Hosting.State;
using Twin.Hosting.Timing;
using Twin.Protocol;

namespace Twin.Hosting.Twins;

/// <summary>
/// The thread that owns a twin: it runs blocks as the clock says, and queued work between them. While it has neither,
/// it lends the twin to a caller with something brief to do.
/// </summary>
/// <param name="stopping">Ends it after the present block.</param>
/// <param name="aborting">Follows <paramref name="stopping"/>, and breaks that block off.</param>
internal sealed class TwinThread(
    TwinState twin, RealTimeShare share, MeteredWorkers workers, CancellationToken stopping, CancellationToken aborting)
{
    // Waits that can be interrupted are only as precise as this, so the rest of a wait is a plain sleep.
    private const double CoarseS = 0.002;

    // A core that has gone idle can take longer than such a block to wake, above all in a virtual machine.
    private const double ShortBlockS = 0.0021;

    // How long queued work may delay a block that is due.
    private static readonly long WorkSliceTicks = TimeProvider.System.ToTicks(50e-6);

    private readonly ConcurrentQueue<IWork> queue = new();
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly object wakeSignal = new();
    private bool isStarted;
    private bool isIdle;
    private bool isLent;

    private interface IWork
    {
        void Run();

        void Cancel();
    }

    /// <summary>Completes once nothing touches the twin any more, after the token was cancelled.</summary>
    public Task Stopped => Volatile.Read(ref isStarted) ? stopped.Task : Task.CompletedTask;

    public void Start(string name)
    {
        Volatile.Write(ref isStarted, true);
        new Thread(Run) { Name = name, IsBackground = true }.UnsafeStart();
    }

    /// <summary>Runs a function between two blocks. The task is cancelled if the twin stops first.</summary>
    public Task<T> InvokeAsync<T>(Func<T> function)
    {
        var work = new Work<T>(function);
        queue.Enqueue(work);
        Wake();
        return work.Task;
    }

    /// <summary>
    /// As <see cref="InvokeAsync"/>, but on the caller's thread if the twin is idle and the work brief. Waking a thread
    /// for it, and then another for its result, would cost a closed loop more than the network does.
    /// </summary>
    /// <param name="isBrief">May read the twin.</param>
    public Task<T> InvokeHereAsync<T>(Func<T> function, Func<bool> isBrief)
    {
        if (TryBorrow())
        {
            try
            {
                if (isBrief())
                {
                    var work = new Work<T>(function);
                    work.Run();
                    return work.Task;
                }
            }
            finally
            {
                GiveBack();
            }
        }

        return InvokeAsync(function);
    }

    /// <summary>Makes the thread look at its queue and its token.</summary>
    public void Wake()
    {
        lock (wakeSignal)
        {
            Monitor.Pulse(wakeSignal);
        }

        while (stopping.IsCancellationRequested && queue.TryDequeue(out IWork? work))
        {
            work.Cancel();
        }
    }

    private void Run()
    {
        bool hasBegun = false;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if (!hasBegun)
                {
                    hasBegun = true;
                    twin.AnnounceEpoch();
                }

                RunQueuedWork();
                Advance();
            }
            catch (OperationCanceledException) when (aborting.IsCancellationRequested)
            {
                break;
            }
            catch (Exception fault)
            {
                twin.Fail(fault);
            }
        }

        stopped.SetResult();
    }

    private void RunQueuedWork()
    {
        long end = Stopwatch.GetTimestamp() + WorkSliceTicks;
        while (!stopping.IsCancellationRequested && queue.TryDequeue(out IWork? work))
        {
            work.Run();
            if (Stopwatch.GetTimestamp() > end)
            {
                return;
            }
        }
    }

    private void Advance()
    {
        if (!twin.AdvancesByItself)
        {
            WaitForWork(Timeout.Infinite);
        }
        else if (twin.Clock.Mode == ClockMode.RealTime)
        {
            AdvanceInRealTime(twin.Pacer);
        }
        else if (twin.Feed.IsHeldUp())
        {
            WaitForWork(1);
        }
        else
        {
            twin.RunBlock(cancellation: aborting);

            // Lets a real-time twin that is due have this core between two blocks.
            Thread.Yield();
        }
    }

    private void AdvanceInRealTime(Pacer pacer)
    {
        TimeProvider time = twin.Feed.Time;
        double untilStartS = time.ToSeconds(pacer.BlockStart - time.GetTimestamp());
        if (untilStartS <= 0)
        {
            double usedS = time.ThreadSeconds() + workers.LentSeconds;
            pacer.HasSpareCore = share.HasCoreToItself && twin.Source.Simulator is { UsesSpareTime: true };

            // Spare time fills every thread that it is given, and the server needs the pool too.
            workers.Count = pacer.HasSpareCore ? share.WholeCores : Environment.ProcessorCount;
            twin.RunBlock(pace: pacer, cancellation: aborting);
            workers.Count = Environment.ProcessorCount;

            // Spare time is given up when another twin comes, so it must not count against admitting one.
            share.Observe(pacer.HasSpareCore ? 0 : time.ThreadSeconds() + workers.LentSeconds - usedS);
        }
        else if (time != TimeProvider.System)
        {
            // The system cannot sleep by another clock.
            WaitForWork(1);
        }
        else if (untilStartS > CoarseS)
        {
            WaitForWork((int)Math.Min((untilStartS * 1000) - 1, int.MaxValue));
        }
        else if (share.HasCoreToItself && time.ToSeconds(pacer.BlockEnd - pacer.BlockStart) <= ShortBlockS)
        {
            Thread.Yield();
        }
        else if (queue.IsEmpty)
        {
            Clocks.SleepUntil(pacer.BlockStart);
        }
    }

    private void WaitForWork(int milliseconds)
    {
        lock (wakeSignal)
        {
            if (queue.IsEmpty && !stopping.IsCancellationRequested)
            {
                isIdle = milliseconds == Timeout.Infinite;
                do
                {
                    Monitor.Wait(wakeSignal, milliseconds);
                }
                while (isLent);
                isIdle = false;
            }
        }
    }

    private bool TryBorrow()
    {
        lock (wakeSignal)
        {
            bool isFree = isIdle && !isLent && queue.IsEmpty && !stopping.IsCancellationRequested;
            isLent |= isFree;
            return isFree;
        }
    }

    private void GiveBack()
    {
        lock (wakeSignal)
        {
            isLent = false;
            if (!queue.IsEmpty || stopping.IsCancellationRequested || twin.AdvancesByItself)
            {
                Monitor.Pulse(wakeSignal);
            }
        }
    }

    private sealed class Work<T>(Func<T> function)
        : TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously), IWork
    {
        public void Run()
        {
            try
            {
                SetResult(function());
            }
            catch (Exception thrown)
            {
                SetException(thrown);
            }
        }

        public void Cancel() => SetCanceled();
    }
}
