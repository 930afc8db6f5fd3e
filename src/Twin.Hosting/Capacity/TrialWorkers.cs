using Twin.Hosting.Timing;
using Twin.Simulation;

namespace Twin.Hosting.Capacity;

/// <summary>Does all the work on the caller's thread, and works out what so many cores would have saved.</summary>
internal sealed class TrialWorkers(int cores, TimeProvider time) : IWorkers
{
    public int Count => 1;

    public double SavedSeconds { get; set; }

    public void ForEach(int count, Action<int> work)
    {
        double start = time.ThreadSeconds(), end = start, longest = 0;
        for (int index = 0; index < count; index++)
        {
            work(index);
            double now = time.ThreadSeconds();
            (longest, end) = (Math.Max(longest, now - end), now);
        }

        // A cell is not shared between cores, so a stage lasts at least as long as its most expensive one.
        SavedSeconds += end - start - Math.Max(longest, (end - start) / cores);
    }
}
