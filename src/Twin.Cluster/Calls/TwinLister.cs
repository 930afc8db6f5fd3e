using Twin.Cluster.Nodes;
using Twin.Cluster.Storage;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Cluster.Calls;

/// <summary>Lists the whole cluster's twins, with one question for each node.</summary>
internal sealed class TwinLister(Catalog catalog, RedisTwinStore store, Peers peers)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(3);

    public async Task<IEnumerable<TwinInfo>> ListAsync()
    {
        Dictionary<string, TwinInfo> running = [];
        foreach (byte[] brief in (await peers.AskAsync(peers.Active, node => node.ListAsync(), CallTimeout)).Values
            .SelectMany(briefs => briefs))
        {
            TwinInfo twin = TwinInfo.Parser.ParseFrom(brief);
            running[twin.Id] = twin;
        }

        // A twin may run that the catalog lacks, as when Redis has lost it.
        TwinInfo?[] twins = await Task.WhenAll((await catalog.ListAsync()).Union(running.Keys)
            .Select(async id => running.GetValueOrDefault(id) ?? await RecallAsync(id)));
        return twins.OfType<TwinInfo>();
    }

    /// <summary>A twin between two nodes still exists, so it is listed as it was last stored.</summary>
    private async Task<TwinInfo?> RecallAsync(string id)
    {
        try
        {
            return await store.FindBriefAsync(id);
        }
        catch (InvalidDataException)
        {
            return null;
        }
        catch (IOException)
        {
            throw new InputException("", "both Redis and a node are away; try again", Refusal.Unavailable);
        }
    }
}
