using Google.Protobuf;
using Twin.Cluster.Calls;
using Twin.Cluster.Nodes;
using Twin.Cluster.Storage;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;

namespace Twin.Cluster.Twins;

/// <summary>Brings twins to this node's host and takes them away. A twin's grain makes one call at a time.</summary>
internal sealed class TwinLifecycle(
    TwinHost host, RedisTwinStore store, LocalTwins localTwins, Ownership ownership, Peers peers)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(3);

    public async Task<HostedTwin> CreateAsync(string id, Creation creation, CancellationToken cancellation)
    {
        if (localTwins.Find(id) is not null || await store.FindOwnerAsync(id) is not null)
        {
            throw TwinIds.Taken(id);
        }

        RefuseIfClosed();
        CreateTwinRequest request = CreateTwinRequest.Parser.ParseFrom(creation.Request);
        request.TwinId = id;
        HostedTwin twin = await (creation.Copy is not { } copy
            ? host.CreateAsync(request, cancellation)
            : host.AddAsync(ToTwin(request, copy) with { IsGuaranteed = creation.IsOperators }, cancellation));
        await AdmitAsync(twin);
        await UpdateCatalogsAsync();
        return twin;
    }

    public async Task ResumeAsync(string id)
    {
        if (localTwins.Find(id) is not null)
        {
            return;
        }

        RefuseIfClosed();
        await ownership.ClaimAsync(id);
        try
        {
            await AdmitAsync(
                await host.RestoreAsync(await store.LoadAsync(id), clockChanges: null, CancellationToken.None));
        }
        catch (InvalidDataException unreadable)
        {
            host.Context.Events.StoredTwinUnreadable(id, unreadable.Message);
            throw new InputException(
                "twin_id",
                $"twin {Problems.Quote(id)} cannot be restored: {unreadable.Message}; delete it to free its id",
                Refusal.FailedPrecondition);
        }
        finally
        {
            await (localTwins.Find(id) is null ? IgnoreOutageAsync(store.ReleaseAsync(id)) : Task.CompletedTask);
        }
    }

    public async Task ReleaseAsync(string id)
    {
        if (localTwins.Find(id) is not null)
        {
            await host.ReleaseAsync(id);
            localTwins.Remove(id);
            await IgnoreOutageAsync(store.ReleaseAsync(id));
        }
    }

    public async Task DeleteAsync(string id)
    {
        if (localTwins.Find(id) is not null)
        {
            await host.DeleteAsync(id);
            localTwins.Remove(id);
        }
        else
        {
            // Without restoring it, which may be what cannot be done.
            await ownership.ClaimAsync(id);
            await store.DeleteAsync(id);
            host.Context.Events.TwinDeleted(id);
        }

        await UpdateCatalogsAsync();
    }

    private static NewTwin ToTwin(CreateTwinRequest request, TwinCopy copy) => NewTwin.Requested(
        request,
        () => ScenarioResolver.Resolve(Scenario.Parser.ParseFrom(copy.Scenario)),
        copy.Simulation is null ? null : ByteString.CopyFrom(copy.Simulation));

    /// <summary>For a write that a later checkpoint, or the <see cref="Failover"/>, makes up for.</summary>
    private static async Task IgnoreOutageAsync(Task write)
    {
        try
        {
            await write;
        }
        catch (IOException)
        {
        }
    }

    private Task AdmitAsync(HostedTwin twin)
    {
        localTwins.Add(twin);
        return IgnoreOutageAsync(store.SaveBriefAsync(twin.Id));
    }

    /// <summary>Before the reply: if Redis goes away next, each node answers from its own copy.</summary>
    private async Task UpdateCatalogsAsync() =>
        await peers.AskAsync(peers.Active, node => node.ReadCatalogAsync(), CallTimeout);

    private void RefuseIfClosed()
    {
        if (!localTwins.IsOpen)
        {
            throw Refusals.Moving();
        }
    }
}
