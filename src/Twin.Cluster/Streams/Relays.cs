using Twin.Cluster.Nodes;
using Twin.Hosting.Feeds;
using Twin.Hosting.Subscriptions;
using Twin.Hosting.Twins;
using Twin.Protocol;

namespace Twin.Cluster.Streams;

/// <summary>A subscription, and what to give back when it ends.</summary>
internal sealed record SubscriptionHandle(Subscription Subscription, Action Leave) : IDisposable
{
    public void Dispose()
    {
        Subscription.Dispose();
        Leave();
    }
}

/// <summary>Keeps one relay for each remote twin, while it has subscribers here.</summary>
internal sealed class Relays(Peers peers, HostContext host)
{
    private readonly Dictionary<(SiloAddress Node, string TwinId), Relay> open = [];

    public int Count
    {
        get
        {
            lock (open)
            {
                return open.Values.Count(relay => !relay.IsClosed);
            }
        }
    }

    public async Task<SubscriptionHandle> SubscribeAsync(
        SiloAddress node, string twinId, SubscribeRequest request, CancellationToken cancellation)
    {
        Subscription.Check(request);
        HeavyParts parts = new FrameFilter(request).Parts;
        Relay? relay;
        lock (open)
        {
            if (!open.TryGetValue((node, twinId), out relay) || relay.IsClosed)
            {
                relay = open[(node, twinId)] = new Relay(peers[node], twinId, host.Limits, host.Memory.ForTwin());
            }

            relay.Users++;
        }

        try
        {
            return new SubscriptionHandle(await relay.SubscribeAsync(request, parts, cancellation), Leave);
        }
        catch
        {
            Leave();
            throw;
        }

        void Leave()
        {
            lock (open)
            {
                if (--relay.Users > 0)
                {
                    relay.ForgetAsync(parts).Ignore();
                    return;
                }

                if (open.GetValueOrDefault((node, twinId)) == relay)
                {
                    open.Remove((node, twinId));
                }
            }

            relay.Release();
        }
    }

    public void CloseAll()
    {
        lock (open)
        {
            open.Values.ToList().ForEach(relay => relay.Close("the server is stopping"));
        }
    }
}
