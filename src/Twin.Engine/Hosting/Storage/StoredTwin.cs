using Google.Protobuf;
using Twin.Engine.Blocks;
using Twin.Engine.Scenarios;

namespace Twin.Engine.Hosting.Storage;

internal sealed record StoredTwin(TwinDefinition Definition, Checkpoint Checkpoint)
{
    /// <summary>Of both messages. A later release reads every earlier version.</summary>
    public const uint Version = 1;

    /// <exception cref="InvalidDataException">This release cannot read it.</exception>
    public Simulation ToSimulation()
    {
        if (Math.Max(Definition.Version, Checkpoint.Version) is var version and > Version)
        {
            throw new InvalidDataException(
                $"it has format {version}, and this release reads {Version}; use a newer one");
        }

        try
        {
            ResolvedScenario scenario = ScenarioResolver.Resolve(Definition.Scenario);
            return Checkpoint.Failure.Length > 0
                ? new Simulation(scenario)
                : Simulation.Restore(scenario, Checkpoint.Simulation);
        }
        catch (Exception unreadable) when (unreadable is InputException or InvalidProtocolBufferException)
        {
            throw new InvalidDataException(unreadable.Message, unreadable);
        }
    }
}
