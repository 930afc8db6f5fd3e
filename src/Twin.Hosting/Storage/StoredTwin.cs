using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Simulation;

namespace Twin.Hosting.Storage;

internal sealed record StoredTwin(TwinDefinition Definition, Checkpoint Checkpoint)
{
    /// <summary>Of both messages. A later release reads every earlier version.</summary>
    public const uint Version = 1;

    /// <summary>The last epoch that ran without a checkpoint, or 0.</summary>
    public ulong UnstoredEpoch { get; init; }

    /// <summary>Whether a twin was made from this scenario, be it by a release with other defaults.</summary>
    public static bool IsOf(TwinDefinition stored, ResolvedScenario named)
    {
        // Only the first release has no `link`. Its default method was annealed.
        if (stored.Scenario is not { Link: null, Optimizer: not null })
        {
            return named.Scenario.Equals(stored.Scenario);
        }

        Scenario filled = stored.Scenario.Clone();
        ScenarioDefaults.Fill(filled);
        if ((filled.Optimizer.Method, named.Scenario.Optimizer.Method) is (Method.Annealed, Method.Relaxed))
        {
            filled.Optimizer.Method = Method.Relaxed;
        }

        return named.Scenario.Equals(filled);
    }

    /// <exception cref="InvalidDataException">This release cannot read it.</exception>
    public Simulator ToSimulation()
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
                ? new Simulator(scenario)
                : Simulator.Restore(scenario, Checkpoint.Simulation);
        }
        catch (Exception unreadable) when (unreadable is InputException or InvalidProtocolBufferException)
        {
            throw new InvalidDataException(unreadable.Message, unreadable);
        }
    }
}
