using Google.Protobuf;
using Grpc.Core;
using Twin.Cluster.Calls;
using Twin.Cluster.Storage;
using Twin.Formats;
using Twin.Hosting.Storage;
using Twin.Protocol;
using Twin.Scenarios;

namespace Twin.Cluster.Twins;

/// <summary>Makes one twin of a scenario that the command lines of any number of nodes name.</summary>
internal sealed class InitialTwins(RedisTwinStore store, Router router)
{
    private const int MaxAttempts = 30;

    public async Task SeedAsync(
        string id, ResolvedScenario scenario, ClockState clock, bool waits, CancellationToken cancellation)
    {
        var request = new CreateTwinRequest { TwinId = id, Clock = clock, WaitForSubscriber = waits };
        var creation =
            new Creation(request.ToByteArray(), new(scenario.Scenario.ToByteArray(), null), IsOperators: true);
        for (int attempt = 1; !await IsThereAsync(id, scenario); attempt++)
        {
            try
            {
                await router.AskAsync(id, twin => twin.CreateAsync(creation, cancellation), cancellation);
                return;
            }
            catch (RpcException refused) when (attempt < MaxAttempts
                && refused.StatusCode is StatusCode.AlreadyExists or StatusCode.Unavailable)
            {
                await Task.Delay(refused.StatusCode == StatusCode.Unavailable ? 1000 : 0, cancellation);
            }
        }
    }

    private async Task<bool> IsThereAsync(string id, ResolvedScenario scenario)
    {
        try
        {
            TwinDefinition? stored = await store.FindDefinitionAsync(id);
            return stored is not null && (StoredTwin.IsOf(stored, scenario) ? true : throw new InputException(
                RedisAddress.Flag,
                $"the cluster's twin '{id}' has a different scenario; leave the file out to go on with it, or delete "
                + "the twin to start afresh"));
        }
        catch (InvalidDataException)
        {
            // Its id is taken, and the failover reports it.
            return true;
        }
    }
}
