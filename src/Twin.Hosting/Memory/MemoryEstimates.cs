using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.World;

namespace Twin.Hosting.Memory;

/// <summary>Generous guesses at sizes, in bytes, from what is known before anything is built.</summary>
internal static class MemoryEstimates
{
    /// <summary>With its motion, its link and its part of a frame.</summary>
    public const int UserBytes = 2048;

    /// <summary>A parsed message's size over its size on the wire, where it has few parts.</summary>
    public const int ParsedFactor = 4;

    /// <summary>The objects of an event, a track or a command.</summary>
    public const int ItemBytes = 512;

    private const int ComplexBytes = 16;

    /// <summary>A path as the model holds it, beyond what its size on the wire accounts for.</summary>
    private const int RayBytes = 64;

    /// <summary>In a ring that has just doubled, and in a checkpoint.</summary>
    private const int PacketBytes = 64;

    /// <summary>With its source, its HARQ processes, and its part of a frame.</summary>
    private const int BearerBytes = 2048;

    /// <summary>The stack's matrices, and all else that grows with its atoms.</summary>
    public static long StackBytes(Scenario scenario, bool isCalibrated)
    {
        var model = new ScenarioModel(scenario);
        long layers = model.Geometry.Layers, antennas = model.Geometry.Antennas;

        // With the padding of each quadrant to whole vectors.
        long atoms = ((model.Geometry.AtomsX + 1) * (model.Geometry.AtomsY + 1)) + 64;

        // In units of an N x N matrix in single precision. The nominal gap and the fading's root each take a quarter of
        // one, and as much again while they are built. An imperfect stack has two for each layer.
        long imperfectStacks = (HiddenHardware.HasErrors(scenario.Hardware) ? 1 : 0) + (isCalibrated ? 1 : 0);
        long matrices = model.Geometry.Atoms switch
        {
            > Propagation.MaxMatrixAtoms => 0,
            > ScenarioLimits.AtomsPerDetailedLayer => 1,
            _ => 1 + (2 * layers * imperfectStacks) + (scenario.Csi.Pilots is null ? 0 : 16),
        };

        // Fields and spectra at each layer, the optimizer's vectors, past observations, and the rows of one block.
        long rows = (layers * ((4 * antennas) + 32 + (32 * imperfectStacks)))
            + (2 * antennas * (long)model.CsiMemoryBlocks) + 512;
        return (matrices * atoms * atoms * 8) + (rows * atoms * ComplexBytes);
    }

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
        + (ItemBytes * (long)(scenario.Events.Count + (scenario.Trace?.Tracks.Count ?? 0)))
        + (scenario.Channel?.Paths?.Receivers.Sum(to => (4L * ItemBytes) + (RayBytes * (long)to.Point.Count)) ?? 0);

    /// <summary>With its index.</summary>
    public static long HistoryBytes(HostLimits limits) => limits.HistoryBytes / 10 * 11;

    /// <summary>Serialized, and without commands.</summary>
    public static long FrameBytes(Scenario scenario, long users, ICollection<FramePart> include)
    {
        const int FixedBytes = 128, UserFrameBytes = 128;
        MetasurfaceSettings stack = scenario.Metasurface;
        long atoms = (long)stack.AtomsX * stack.AtomsY;
        long phaseBytes = stack.PhaseBits switch { 0 => sizeof(float), 8 => 2, _ => 1 };
        int rows =
            (include.Contains(FramePart.Channels) ? 2 : 0) + (include.Contains(FramePart.ApertureFields) ? 1 : 0);
        return FixedBytes + (stack.Layers * atoms * phaseBytes) + (users * UserFrameBytes)
            + (rows * Math.Min(users, scenario.Radio.Antennas) * atoms * ComplexBytes);
    }

    /// <summary>Its frames as they are gathered, parsed and sent. 0 for a step that a limit refuses anyway.</summary>
    public static long StepBytes(TwinInfo twin, StepRequest request, HostLimits limits)
    {
        long bytes = (request.HasBlocks ? request.Blocks : 1)
            * FrameBytes(twin.Scenario, twin.UserCount, request.Include);
        return bytes > limits.MessageBytes ? 0 : 8 * bytes;
    }

    /// <summary>The buffers that a frame passes through, and the values of one window.</summary>
    public static long SubscriberBytes(TwinInfo twin, SubscribeRequest request) =>
        (6 * FrameBytes(twin.Scenario, twin.UserCount, request.Include))
        + (request.Window is null ? 0 : twin.UserCount * (twin.Settings.CarriesTraffic ? 6144L : 1024))
        + ((request.Window?.Blocks ?? 0) * (2L + twin.Scenario.Radio.Antennas) * 2 * sizeof(double));
}
