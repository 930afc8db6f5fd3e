using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using Twin.Cluster.Nodes;
using Twin.Cluster.Storage;
using Twin.Cluster.Streams;
using Twin.Hosting.Feeds;
using Twin.Hosting.Memory;
using Twin.Hosting.Twins;
using Twin.Server;

namespace Twin.Cluster.Startup;

/// <summary>Answers for this node. Orleans runs one in every silo, and lets its calls interleave.</summary>
internal sealed class NodeService(
    GrainId id,
    Silo silo,
    ILoggerFactory loggers,
    IClusterMembershipService membership,
    ServerOptions options,
    HostContext host,
    Lease lease,
    LocalTwins localTwins,
    Catalog catalog,
    RemoteReaders readers) : GrainService(id, silo, loggers), INodeService
{
    public static string DigestTokens(ServerOptions of) => of.UsesTokens
        ? Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{of.ReaderToken}\n{of.ControllerToken}")))
        : "";

    public Task<NodeReport> ReportAsync()
    {
        (int twins, int arriving) = (localTwins.All.Count, localTwins.CountArriving());

        // For the smallest twin, twice over.
        bool hasMemory = host.Memory.FreeForTwins > 2 * MemoryEstimates.HistoryBytes(host.Limits);
        return Task.FromResult(new NodeReport(
            localTwins.IsOpen && lease.IsHeld && twins + arriving < host.Limits.Twins && hasMemory,
            host.Limits.RealTimeCores,
            localTwins.All.Sum(twin => twin.RealTimeCores),
            twins,
            arriving,
            DigestTokens(options)));
    }

    public Task ExpectAsync(string twinId)
    {
        localTwins.Expect(twinId);
        return Task.CompletedTask;
    }

    public Task<bool> IsMemberAsync(SiloAddress node) =>
        Task.FromResult(membership.CurrentSnapshot.GetSiloStatus(node) != SiloStatus.Dead);

    public Task<bool> HoldsAsync(string twinId) => Task.FromResult(localTwins.HoldsOrIsTaking(twinId));

    public Task<byte[][]> ListAsync() =>
        AnswerAsync(() => Task.FromResult<byte[][]>([.. localTwins.All.Select(LocalTwins.BriefOf)]));

    public Task<int> ReadCatalogAsync() => AnswerAsync(async () => (await catalog.ListAsync()).Count);

    public Task<long> OpenReaderAsync(string twinId) =>
        AnswerAsync(() => Task.FromResult(readers.Open((localTwins.Find(twinId) ?? throw Refusals.Moving()).Feed)));

    public Task<Mark> WantAsync(long readerId, HeavyParts parts) =>
        AnswerAsync(() => Task.FromResult(readers[readerId].Want(parts)));

    public Task AnnounceSubscriberAsync(long readerId) => AnswerAsync(() =>
    {
        readers[readerId].Feed.AnnounceSubscriber();
        return Task.FromResult(true);
    });

    // Off this service's scheduler, which would copy all twins' frames one after another.
    public Task<Batch> PullAsync(long readerId, Progress known) =>
        Task.Run(() => AnswerAsync(() => readers[readerId].PullAsync(known)));

    public Task CloseReaderAsync(long readerId)
    {
        readers.Close(readerId);
        return Task.CompletedTask;
    }

    private async Task<T> AnswerAsync<T>(Func<Task<T>> answer)
    {
        try
        {
            await lease.RequireAsync();
            return await answer();
        }
        catch (Exception thrown) when (RefusedException.From(thrown) is { } refused)
        {
            throw refused;
        }
    }
}
