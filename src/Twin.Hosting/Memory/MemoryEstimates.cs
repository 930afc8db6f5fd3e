using System.Text;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Hosting.Memory;

/// <summary>Generous guesses at sizes, in bytes, from what is known before anything is built.</summary>
internal static class MemoryEstimates
{
    /// <summary>A parsed message's size over its size on the wire, where it has few parts.</summary>
    public const int ParsedFactor = 4;

    /// <summary>The objects of an event, a track or a command.</summary>
    public const int ItemBytes = 512;

    public const int ComplexBytes = 16;

    /// <summary>A path as the model holds it, beyond what its size on the wire accounts for.</summary>
    private const int RayBytes = 64;

    /// <summary>In a ring that has just doubled, and in a checkpoint.</summary>
    private const int PacketBytes = 64;

    /// <summary>With its source, its HARQ processes, and its part of a frame.</summary>
    private const int BearerBytes = 2048;

    /// <summary>Of queues that are full.</summary>
    /// <param name="users">In a twin that carries traffic.</param>
    public static long TrafficBytes(long users, double packets) =>
        (users * BearerBytes) + (PacketBytes * (long)Math.Min(packets, ScenarioLimits.QueuedPackets));

    /// <summary>The most that one user's queue can hold.</summary>
    public static double QueuedPackets(Traffic traffic, Scenario scenario) =>
        TrafficModel.IsFullBuffer(traffic) ? 0
        : traffic.Packets is null && TrafficModel.Load(traffic) is { PacketBytes: > 0 } load
            ? TrafficModel.BufferBytes(traffic, load, scenario.Clock.BlockMs / 1000) / load.PacketBytes
        : ScenarioLimits.QueuedPackets;

    /// <summary>Of the most that the scenario may have at once.</summary>
    public static long UserCount(Scenario scenario) => Math.Min(
        ScenarioLimits.Users,
        (scenario.UserLine?.Count ?? 0) + scenario.Users.Count + scenario.Crowds.Sum(crowd => crowd.Count)
        + (scenario.Trace?.Tracks.Count ?? 0) + scenario.Events.Count(timed => timed.Command.AddUser is not null));

    /// <summary>The message, and the arrays that are made of its trace, its channel file and its paths.</summary>
    public static long ScenarioBytes(Scenario scenario) => (ParsedFactor * (long)scenario.CalculateSize())
        + (ItemBytes * (long)(scenario.Events.Count + scenario.Cells.Count + (scenario.Trace?.Tracks.Count ?? 0)))
        + (scenario.Channel?.Paths?.Receivers.Sum(to => (4L * ItemBytes) + (RayBytes * (long)to.Point.Count)) ?? 0);

    /// <summary>With its index.</summary>
    public static long HistoryBytes(HostLimits limits) => limits.HistoryBytes / 10 * 11;

    /// <summary>Serialized, and without commands.</summary>
    /// <param name="cells">For a description's scenario, which may lack them.</param>
    public static long FrameBytes(Scenario scenario, long users, ICollection<FramePart> include, long cells = 0)
    {
        const int FixedBytes = 128, UserFrameBytes = 128, CellFieldBytes = 24, Measurements = 9;
        (long phaseBytes, long atoms, long antennas, int idBytes) = LargestCell(scenario);
        long subbands = Math.Max(scenario.Radio.Subbands, 1);
        cells = Math.Max(cells, scenario.Cells.Count);
        long active = Math.Min(cells, users + 1);
        int rows =
            (include.Contains(FramePart.Channels) ? 2 : 0) + (include.Contains(FramePart.ApertureFields) ? 1 : 0);
        long namedCells =
            Math.Min(cells, 1) + (include.Contains(FramePart.Measurements) ? Math.Min(cells, Measurements) : 0);
        return ((1 + active) * (FixedBytes + phaseBytes + idBytes))
            + (users * (UserFrameBytes + (namedCells * (CellFieldBytes + idBytes))))
            + (Math.Min(users, Math.Max(active, 1) * antennas)
                * ((rows * subbands * atoms * ComplexBytes) + (subbands > 1 ? subbands * sizeof(float) : 0)));
    }

    /// <summary>Its frames as they are gathered, parsed and sent. 0 for a step that a limit refuses anyway.</summary>
    public static long StepBytes(TwinInfo twin, StepRequest request, HostLimits limits)
    {
        long bytes = (request.HasBlocks ? request.Blocks : 1)
            * FrameBytes(twin.Scenario, twin.UserCount, request.Include, twin.CellCount);
        return bytes > limits.MessageBytes ? 0 : 8 * bytes;
    }

    /// <summary>The buffers that a frame passes through, and the values of one window.</summary>
    public static long SubscriberBytes(TwinInfo twin, SubscribeRequest request)
    {
        FramePart[] parts =
            request.CellIds.Count > 0 ? [.. request.Include, FramePart.Measurements] : [.. request.Include];

        // Only a user with an antenna has a rate to keep.
        long scheduled =
            Math.Clamp(twin.UserCount, 1, Math.Max(twin.CellCount, 1)) * LargestCell(twin.Scenario).Antennas;
        long tallies = twin.UserCount + twin.CellCount;
        return (6 * FrameBytes(twin.Scenario, twin.UserCount, parts, twin.CellCount))
            + (request.Window is null ? 0 : tallies * (twin.Settings.CarriesTraffic ? 6144L : 1024))
            + ((request.Window?.Blocks ?? 0) * (2 + scheduled) * 2 * sizeof(double));
    }

    /// <summary>The most of each that any cell has. Every step asks, so it makes no copy of their settings.</summary>
    private static (long PhaseBytes, long Atoms, long Antennas, int IdBytes) LargestCell(Scenario scenario)
    {
        MetasurfaceSettings shared = scenario.Metasurface;
        (long PhaseBytes, long Atoms, long Antennas, int IdBytes) most = default;
        for (int i = 0; i < Math.Max(scenario.Cells.Count, 1); i++)
        {
            CellSettings? cell = i < scenario.Cells.Count ? scenario.Cells[i] : null;
            MetasurfaceSettings own = cell?.Metasurface ?? shared;
            long atoms = (long)(own.HasAtomsX ? own : shared).AtomsX * (own.HasAtomsY ? own : shared).AtomsY;
            long phaseBytes = (own.HasLayers ? own : shared).Layers * atoms
                * (own.HasPhaseBits ? own : shared).PhaseBits switch { 0 => sizeof(float), 8 => 2, _ => 1 };
            most = (
                Math.Max(most.PhaseBytes, phaseBytes), Math.Max(most.Atoms, atoms),
                Math.Max(most.Antennas, (cell?.Radio is { HasAntennas: true } radio ? radio : scenario.Radio).Antennas),
                Math.Max(most.IdBytes, Encoding.UTF8.GetByteCount(cell?.Id ?? "")));
        }

        return most;
    }
}
