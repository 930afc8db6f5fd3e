using Orleans.Services;
using Twin.Hosting.Feeds;

namespace Twin.Cluster.Nodes;

/// <summary>
/// What one node asks of another. The aliases are the names on the wire, and Orleans addresses the service by a hash of
/// this type's full name, so neither may change.
/// </summary>
[Alias("simtwin.node")]
internal interface INodeService : IGrainService
{
    [Alias("report")]
    Task<NodeReport> ReportAsync();

    /// <summary>Counts a twin that is on its way, so that the next placement sees it.</summary>
    [Alias("expect")]
    Task ExpectAsync(string twinId);

    /// <summary>False once it knows that node to be dead.</summary>
    [Alias("counts-in")]
    Task<bool> IsMemberAsync(SiloAddress node);

    [Alias("holds")]
    Task<bool> HoldsAsync(string twinId);

    /// <summary>Its twins, as ListTwins describes them.</summary>
    [Alias("list")]
    Task<byte[][]> ListAsync();

    /// <returns>How many twins it then knows of.</returns>
    [Alias("read-catalog")]
    Task<int> ReadCatalogAsync();

    [Alias("open-tap")]
    Task<long> OpenReaderAsync(string twinId);

    /// <summary>Has the twin compute these parts from now on, and ends a pull that is waiting.</summary>
    [Alias("want")]
    Task<Mark> WantAsync(long readerId, HeavyParts parts);

    /// <summary>Starts a twin that waits for its first subscriber.</summary>
    [Alias("announce")]
    Task AnnounceSubscriberAsync(long readerId);

    /// <summary>What came after <paramref name="known"/>, as soon as anything has, or nothing after a while.</summary>
    [Alias("pull")]
    Task<Batch> PullAsync(long readerId, Progress known);

    [Alias("close-tap")]
    Task CloseReaderAsync(long readerId);
}

/// <param name="TakesTwins">It has joined, is not leaving, and has room.</param>
/// <param name="Arriving">Twins that are placed here and not measured yet.</param>
/// <param name="TokensDigest">Empty for a node without tokens.</param>
[GenerateSerializer, Immutable, Alias("simtwin.node-report")]
internal sealed record NodeReport(
    bool TakesTwins, double Cores, double UsedCores, int Twins, int Arriving, string TokensDigest)
{
    public double FreeCores => Cores - UsedCores;
}
