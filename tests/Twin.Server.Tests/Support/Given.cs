using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Server.Tests.Support;

/// <summary>Small inputs, and short ways to look at results.</summary>
internal static class Given
{
    public static ClockState Lockstep => new() { Mode = ClockMode.Lockstep };

    public static ClockState Unpaced => new() { Mode = ClockMode.Unpaced };

    public static ClockState Paused => new() { Paused = true };

    public static ClockState RealTime => new() { Mode = ClockMode.RealTime, Paused = false };

    /// <summary>Users u0 and u1 behind a tiny stack, with a fresh channel in every block.</summary>
    public static Scenario Scenario(double blockMs = 10, int blocks = 0) => new()
    {
        Radio = new() { Antennas = 2 },
        Metasurface = new() { Layers = 2, AtomsX = 3, AtomsY = 3 },
        Channel = new() { Model = ChannelModel.Block },
        Optimizer = new() { Sweeps = 3 },
        Clock = new() { BlockMs = blockMs, DurationS = blocks * blockMs / 1000 },
    };

    /// <summary><see cref="ThreeCells.WithTraffic"/>.</summary>
    public static Scenario Network(int blocks = 0)
    {
        Scenario scenario = MessageReader.Parse<Scenario>(ThreeCells.WithTraffic, "test");
        scenario.Clock.DurationS = blocks * scenario.Clock.BlockMs / 1000;
        return scenario;
    }

    /// <summary>Three-sector sites in a square around the origin, 150 m apart.</summary>
    public static IEnumerable<CellSettings> Grid(int cells)
    {
        int side = (int)Math.Ceiling(Math.Sqrt(cells / 3.0));
        double At(int step) => 150 * (step - ((side - 1) / 2.0));
        return Enumerable.Range(0, cells).Select(cell => new CellSettings
        {
            Position = new() { XM = At(cell / 3 % side), YM = At(cell / 3 / side) },
            AzimuthDeg = 120 * (cell % 3),
        });
    }

    /// <summary>A block takes minutes, in short sweeps that never converge.</summary>
    public static Scenario EndlessScenario() => new()
    {
        Radio = new() { Antennas = 64 },
        Metasurface = new() { Layers = 1, AtomsX = 4, AtomsY = 3 },
        Optimizer = new() { Method = Method.Codebook, Sweeps = 1_000_000 },
    };

    public static Command Weight(string user, double weight) =>
        new() { SetWeight = new() { Id = user, Weight = weight } };

    public static Command NewUser(string id) => new() { AddUser = new() { Id = id, Position = new() { XM = 5 } } };

    public static ApplyRequest Apply(params Command[] commands) => new() { Commands = { commands } };

    public static IEnumerable<ulong> Blocks(int first, int count) =>
        Enumerable.Range(first, count).Select(block => (ulong)block);

    public static IEnumerable<ulong> Blocks(this IEnumerable<Frame> frames) => frames.Select(frame => frame.Block);

    public static List<Frame> Frames(this IEnumerable<SubscribeResponse> messages) =>
        [.. messages.Select(message => message.Frame).OfType<Frame>()];

    public static List<WindowStatistics> Windows(this IEnumerable<SubscribeResponse> messages) =>
        [.. messages.Select(message => message.Window).OfType<WindowStatistics>()];

    /// <summary>What the physics decides, without the stamps and times that differ between equal runs.</summary>
    public static IEnumerable<string> Results(this IEnumerable<Frame> frames) =>
        frames.Select(frame => $"{frame.Block} {frame.Configuration} {frame.Users} {frame.Handovers} "
            + string.Concat(frame.Cells.Select(cell => cell.Configuration)));
}
