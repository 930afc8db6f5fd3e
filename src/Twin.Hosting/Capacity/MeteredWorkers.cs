using Twin.Hosting.Timing;
using Twin.Simulation;

namespace Twin.Hosting.Capacity;

/// <summary>Lends a twin the thread pool, and counts the processor time that its own thread does not show.</summary>
internal sealed class MeteredWorkers(TimeProvider time) : IWorkers
{
    private long lentNanoseconds;

    public int Count { get; set; } = Environment.ProcessorCount;

    /// <summary>Since the start; 0 where threads' times cannot be read.</summary>
    public double LentSeconds => Volatile.Read(ref lentNanoseconds) / 1e9;

    public void ForEach(int count, Action<int> work)
    {
        int owner = Environment.CurrentManagedThreadId;
        new PoolWorkers(Count).ForEach(count, index =>
        {
            bool isLent = Environment.CurrentManagedThreadId != owner && time.HasThreadTime();
            double before = isLent ? time.ThreadSeconds() : 0;
            work(index);
            if (isLent)
            {
                Interlocked.Add(ref lentNanoseconds, (long)(1e9 * (time.ThreadSeconds() - before)));
            }
        });
    }
}
