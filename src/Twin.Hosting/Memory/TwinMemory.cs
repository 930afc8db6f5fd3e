using Twin.Protocol;
using Twin.Scenarios.Model;
using static Twin.Hosting.Memory.MemoryEstimates;

namespace Twin.Hosting.Memory;

/// <summary>What is set aside for one twin: all that it can come to by itself, and then what commands add.</summary>
internal sealed class TwinMemory(MemoryBudget budget, HostLimits limits) : IDisposable
{
    private const string Remedy = "delete a twin, or start the server with more memory or a smaller --history-mb";

    // Commands of up to this size in all pass without a new measurement.
    private const int SlackBytes = 1 << 19;

    // Every twin can keep this much of its replies, however full the server.
    private const int OwnReplyBytes = 1 << 20;

    private readonly MemoryBudget.Reservation twin = budget.ForTwin();
    private readonly MemoryBudget.Reservation replies = budget.ForTwin();
    private Fixed? known;
    private long unmeasuredBytes;
    private double commandedPackets;

    /// <summary>Before the twin is built.</summary>
    public void Reserve(Scenario scenario) =>
        twin.Resize(
            BytesOf(scenario, users: 0, new() { CarriesTraffic = TrafficModel.IsCarried(scenario) }),
            "scenario", Remedy);

    /// <summary>Once it is built, and may have brought a state with it.</summary>
    public void Reserve(IBlockSource source) => twin.Resize(BytesOf(source) + SlackBytes, "scenario", Remedy);

    /// <summary>The same for a twin that runs whether it fits or not.</summary>
    /// <returns>Whether it fits.</returns>
    public bool Claim(IBlockSource source) => twin.TryResize(BytesOf(source) + SlackBytes, mustGrant: true);

    /// <summary>Makes room for the users, channels, calibrations and queued commands that these may leave.</summary>
    public void Admit(IBlockSource source, IEnumerable<Command> commands)
    {
        // A change that names no source may still widen a buffer.
        double packets = commands.Select(TrafficModel.In).OfType<Traffic>().Sum(traffic => traffic.BufferBytes > 0
            ? ScenarioLimits.QueuedPackets
            : QueuedPackets(traffic, source.Scenario.Scenario));
        long bytes = TrafficBytes(0, commandedPackets + packets) - TrafficBytes(0, commandedPackets);
        SimulationSize size = Known(source.Scenario.Scenario).Size;
        bytes += commands.Sum(command => ItemBytes + (ParsedFactor * (long)command.CalculateSize())
            + (command.AddUser is null ? 0 : 2 * size.UserBytes)
            + (command.SetCalibration is null ? 0 : 2 * size.CalibrationBytes(command.Cell)));
        if (bytes > 0 && (unmeasuredBytes += bytes) > SlackBytes)
        {
            long needed = BytesOf(source) + bytes;
            twin.Resize(needed > twin.Bytes ? needed : Math.Min(twin.Bytes, needed + SlackBytes), "commands", Remedy);
            unmeasuredBytes = bytes;
        }

        commandedPackets += packets;
    }

    /// <returns>As <see cref="MemoryBudget.Reservation.TryResize"/>.</returns>
    public bool TryKeepReplies(long bytes, bool mustGrant) =>
        replies.TryResize(Math.Max(0, bytes - OwnReplyBytes), mustGrant);

    public void Dispose()
    {
        twin.Dispose();
        replies.Dispose();
    }

    private long BytesOf(IBlockSource source) => (ParsedFactor * (source.Simulator?.StateBytes ?? 0L))
        + BytesOf(source.Scenario.Scenario, source.UserCount, source.DescribeSettings());

    private Fixed Known(Scenario scenario) => known ??= new(
        ScenarioBytes(scenario),
        UserCount(scenario),
        new SimulationSize(scenario),
        TrafficModel.Of(scenario).Sum(entry => entry.Users * QueuedPackets(entry.Traffic, scenario)));

    private long BytesOf(Scenario scenario, long users, LiveSettings settings)
    {
        known = Known(scenario);
        users = Math.Max(users, known.Users);

        // A reset, or measuring its cost, builds a second simulation beside the first.
        long simulations = 2 * known.Size.Bytes(users, settings);
        simulations += settings.CarriesTraffic || commandedPackets > 0
            ? TrafficBytes(users, known.Packets + commandedPackets)
            : 0;

        // A history holds its last four frames whatever their size, and one is being written.
        long frames = 6 * FrameBytes(scenario, users, Enum.GetValues<FramePart>());
        return HistoryBytes(limits) + frames + simulations + known.ScenarioBytes + OwnReplyBytes + SlackBytes;
    }

    /// <summary>What takes a pass over the whole scenario to find.</summary>
    private sealed record Fixed(long ScenarioBytes, long Users, SimulationSize Size, double Packets);
}
