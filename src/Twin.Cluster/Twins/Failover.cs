using Grpc.Core;
using Twin.Cluster.Calls;
using Twin.Cluster.Nodes;
using Twin.Cluster.Storage;
using Twin.Hosting.Twins;

namespace Twin.Cluster.Twins;

/// <summary>
/// Calls the grains of twins that have no node, since Orleans brings a grain back only when it is called. It also
/// notices twins that Redis has forgotten.
/// </summary>
internal sealed class Failover(
    RedisLink redis,
    RedisTwinStore store,
    Catalog catalog,
    LocalTwins localTwins,
    Peers peers,
    Router router,
    ClusterLog log)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    // For a twin that is damaged, or finds no room.
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(20);

    public async Task RunAsync(CancellationToken stop)
    {
        Dictionary<string, Task> waking = [];
        using var timer = new PeriodicTimer(Period);
        do
        {
            waking = waking.Where(twin => !twin.Value.IsCompleted).ToDictionary();
            foreach (string id in (await FindOrphansAsync()).Where(id => !waking.ContainsKey(id)))
            {
                waking[id] = WakeAsync(id, stop);
            }
        }
        while (await timer.WaitForNextTickAsync(stop) && localTwins.IsOpen);
    }

    private async Task<IEnumerable<string>> FindOrphansAsync()
    {
        try
        {
            HostedTwin[] held = [.. localTwins.All];
            Dictionary<string, string> owners = await store.ListOwnersAsync();
            NoteForgotten([.. held.Where(twin => !owners.ContainsKey(twin.Id) && localTwins.IsSettled(twin))]);
            IReadOnlyList<string> oldestFirst = await catalog.ListAsync();
            HashSet<string> living =
            [
                .. peers.Snapshot.Members.Values.Where(node => node.Status != SiloStatus.Dead)
                    .Select(node => node.SiloAddress.ToParsableString()),
            ];

            // One node sees to the twins of the dead, so that it places each knowing of the others.
            bool isFirstNode = peers.Active is [var first, ..] && first.Equals(peers.Self);
            return oldestFirst.Where(id => owners.TryGetValue(id, out string? owner)
                && (owner == store.Me ? !localTwins.HoldsOrIsTaking(id) : isFirstNode && !living.Contains(owner)));
        }
        catch (RedisDataLossException)
        {
            if (!redis.HasLostData)
            {
                log.RedisLostData("the cluster's keys");
            }

            redis.LacksTwins = true;
            return [];
        }
        catch (Exception failure) when (RefusedException.From(failure) is not null)
        {
            return [];
        }
    }

    /// <summary>As after Redis has loaded an old snapshot.</summary>
    private void NoteForgotten(HostedTwin[] forgotten)
    {
        if (forgotten.Length > 0 && !redis.LacksTwins)
        {
            log.RedisLostData($"twin {string.Join(", ", forgotten.Select(twin => twin.Id))}");
        }

        redis.LacksTwins = forgotten.Length > 0;
    }

    private async Task WakeAsync(string id, CancellationToken stop)
    {
        try
        {
            await router.WakeAsync(id, stop);
        }
        catch (RpcException refused) when (refused.StatusCode is not (StatusCode.Unavailable or StatusCode.NotFound))
        {
            log.TwinWithoutNode(id, refused.Status.Detail);
            await Task.Delay(RetryDelay, stop);
        }
    }
}
