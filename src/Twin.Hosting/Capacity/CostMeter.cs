using System.Runtime;
using Twin.Hosting.State;
using Twin.Hosting.Storage;
using Twin.Hosting.Timing;
using Twin.Protocol;
using Twin.Simulation;

namespace Twin.Hosting.Capacity;

/// <summary>
/// Measures what real time would cost by running copies of a twin, which also gets its code compiled.
/// </summary>
/// <param name="copy">Makes a copy that may be used up.</param>
internal sealed class CostMeter(Func<Simulator> copy, double speed, TimeProvider time)
{
    private const int MaxTimedBlocks = 15;
    private const double EnoughTimedS = 0.03;

    // A block this long is neither run twice nor slow for want of compiling.
    private const double VeryLongBlockS = 2;

    // The path of a real-time block, with a deadline that not even a busy machine reaches.
    private const double AllowedS = 1e6;

    // The runtime optimizes a method only after it has been called for a while with nothing else being compiled.
    private static readonly TimeSpan CompilerQuiet = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan MaxWarmUp = TimeSpan.FromSeconds(2.5);
    private static readonly HostLimits TrialLimits = new() { HistoryBytes = 1 << 18 };

    private readonly TrialWorkers workers = new(Environment.ProcessorCount, time);
    private TwinState? trial;
    private double lastBlockS;

    /// <summary>Whether any twin's code has been optimized in this process yet.</summary>
    public static bool HasWarmedUp { get; private set; }

    /// <summary>By how much all cores would shorten a block, as last measured. 1 with one busy cell.</summary>
    public double Speedup { get; private set; } = 1;

    /// <summary>The cores that complete solves take, measured on one thread.</summary>
    public double MeasureCores(CancellationToken cancellation)
    {
        List<(double Seconds, double SavedS)> costs =
            [lastBlockS >= VeryLongBlockS ? (lastBlockS, workers.SavedSeconds) : RunBlock(cancellation)];
        while (lastBlockS < VeryLongBlockS
            && (costs.Count < 2 || (costs.Count < MaxTimedBlocks && costs.Sum(cost => cost.Seconds) < EnoughTimedS)))
        {
            costs.Add(RunBlock(cancellation));
        }

        (double seconds, double savedS) = costs.Order().ElementAt((costs.Count - 1) / 2);
        Speedup = savedS > 0 ? seconds / (seconds - savedS) : 1;
        return seconds * speed / trial!.Source.BlockSeconds;
    }

    public void WarmUp(CancellationToken cancellation)
    {
        if (lastBlockS >= VeryLongBlockS)
        {
            return;
        }

        long start = time.GetTimestamp(), quietSince = start, compiled = 0;
        while (time.GetElapsedTime(quietSince) < CompilerQuiet && time.GetElapsedTime(start) < MaxWarmUp)
        {
            RunBlock(cancellation);
            if (JitInfo.GetCompiledMethodCount() is var count && count != compiled)
            {
                (compiled, quietSince) = (count, time.GetTimestamp());
            }
        }

        HasWarmedUp = true;
    }

    /// <summary>A twin that is empty or steered by hand is cheap only until users come or it is released.</summary>
    private static Simulator AtFullLoad(Simulator simulation)
    {
        int missing = (int)simulation.Scenario.Scenario.Radio.Antennas - simulation.UserCount;
        return simulation.SubmitWhatFits(Enumerable.Range(0, Math.Max(0, missing))
            .Select(index => new User { Id = $"trial-{index}", Position = new() { YM = 10 * (index + 1) } })
            .Select(user => new Command { AddUser = user })
            .Append(new Command { Release = new() }));
    }

    /// <returns>Its processor time, and how much of that other cores could have taken.</returns>
    private (double Seconds, double SavedS) RunBlock(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (trial is not { Status: TwinStatus.Running })
        {
            var start = new Checkpoint { Epoch = 1, Clock = ClockRules.Default };
            trial = new TwinState("trial", new LiveSource(AtFullLoad(copy())), start, TrialLimits, time)
            {
                Workers = workers,
            };
        }

        if (trial.Source.HasEnded)
        {
            return default;
        }

        workers.SavedSeconds = 0;
        double before = time.ThreadSeconds();
        trial.RunBlock(pace: new Pacer(time, AllowedS), cancellation: cancellation);
        return (lastBlockS = time.ThreadSeconds() - before, workers.SavedSeconds);
    }
}
