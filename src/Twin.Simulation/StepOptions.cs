using Twin.Protocol;

namespace Twin.Simulation;

/// <summary>What the caller wants of one block, beyond what the scenario and the commands say.</summary>
internal readonly record struct StepOptions
{
    /// <summary>Put the scheduled users' true and estimated channels in the frame.</summary>
    public bool Channels { get; init; }

    /// <summary>Put each stream's field at the last layer in the frame.</summary>
    public bool ApertureFields { get; init; }

    /// <summary>Put each user's measurements of its cells in the frame.</summary>
    public bool Measurements { get; init; }

    /// <summary>Work on several cells at once. The frame is the same without them.</summary>
    public IWorkers? Workers { get; init; }

    /// <summary>Times the solve, and reads the deadline. Default: the system's.</summary>
    public TimeProvider? Time { get; init; }

    /// <summary>When the step should return, as a timestamp of <see cref="Time"/>.</summary>
    public long? DeadlineTimestamp { get; init; }

    /// <summary>From a block's start to its deadline. A network that cannot fit in it is solved in full.</summary>
    public long? BlockTicks { get; init; }

    /// <summary>Nothing else wants this core before the deadline, so <c>optimizer.use_spare_time</c> applies.</summary>
    public bool HasSpareCore { get; init; }

    /// <summary>Do exactly the work of this recorded frame's solves.</summary>
    public Frame? Repeat { get; init; }

    /// <summary>
    /// Breaks the solve off between two sweeps. The step then throws, and leaves half a block behind: go on with
    /// <see cref="Simulator.Rewind"/>, or not at all.
    /// </summary>
    public CancellationToken Cancellation { get; init; }
}

/// <summary>Threads that a host lends to a simulation.</summary>
internal interface IWorkers
{
    /// <summary>With the caller's.</summary>
    int Count { get; }

    /// <summary>Calls the work once for each index, in any order, and returns when all are done.</summary>
    void ForEach(int count, Action<int> work);
}
