using System.Runtime.ExceptionServices;
using Twin.Simulation;

namespace Twin.Hosting;

/// <summary>
/// Shares work between its caller and the thread pool. Unlike with <see cref="Parallel"/>, the caller does all that no
/// other thread has begun, and never waits for a busy pool, which would make a real-time twin late.
/// </summary>
internal sealed class PoolWorkers(int threads) : IWorkers
{
    public static PoolWorkers AllCores { get; } = new(Environment.ProcessorCount);

    public int Count => threads;

    public void ForEach(int count, Action<int> work)
    {
        var job = new Job(count, work);
        for (int helper = 1; helper < Math.Min(Count, count); helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(job, preferLocal: false);
        }

        job.Execute();
        job.Wait();
    }

    private sealed class Job(int count, Action<int> work) : IThreadPoolWorkItem
    {
        private int begun;
        private int done;
        private ExceptionDispatchInfo? failure;

        public void Execute()
        {
            for (int next; (next = Interlocked.Increment(ref begun)) <= count; Interlocked.Increment(ref done))
            {
                try
                {
                    work(next - 1);
                }
                catch (Exception fault)
                {
                    failure ??= ExceptionDispatchInfo.Capture(fault);
                }
            }
        }

        public void Wait()
        {
            // What is left is at most one piece for each thread; sleeping for a millisecond would take far longer.
            for (var spinner = default(SpinWait); Volatile.Read(ref done) < count;)
            {
                spinner.SpinOnce(sleep1Threshold: 20_000);
            }

            failure?.Throw();
        }
    }
}
