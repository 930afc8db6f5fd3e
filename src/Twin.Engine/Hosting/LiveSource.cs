using Twin.Engine.Blocks;
using Twin.Engine.Scenarios;
using Twin.Protocol;

namespace Twin.Engine.Hosting;

/// <summary>Blocks that are computed as they are needed.</summary>
internal sealed class LiveSource(Simulation simulation) : IBlockSource
{
    public ResolvedScenario Scenario { get; } = simulation.Scenario;

    public Simulation Simulation { get; private set; } = simulation;

    public ReplayInfo? Replay => null;

    public double BlockSeconds { get; } = simulation.BlockSeconds;

    public ulong NextBlock => Simulation.NextBlock;

    public bool HasEnded => Simulation.HasEnded;

    public int UserCount => Simulation.UserCount;

    public long SettingsVersion => Simulation.SettingsVersion;

    public LiveSettings DescribeSettings() => Simulation.DescribeSettings();

    public Frame Step(StepOptions options) => Simulation.Step(options);

    public void Restart(ulong? seed) => Simulation = new Simulation(Scenario, seed);

    public void Seek(double timeS) => throw new NotSupportedException("Only a replay can seek.");
}
