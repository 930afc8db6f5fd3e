using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Twin.Cluster.Calls;
using Twin.Cluster.Nodes;
using Twin.Cluster.Storage;
using Twin.Cluster.Streams;
using Twin.Cluster.Twins;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Server;
using Twin.Server.Api;
using Twin.Server.Startup;
using Twin.Server.Telemetry;

namespace Twin.Cluster.Startup;

/// <summary>Makes a server one node of a cluster. It is the command line's only way into this project.</summary>
internal sealed class ClusterNode : IDisposable
{
    private readonly ClusterOptions options;
    private readonly RedisLink redis;
    private readonly NodeCertificate certificate;
    private readonly PortReservation siloPort;
    private readonly Lease lease = new();
    private readonly Meter meter = new(TwinMetrics.MeterName);
    private IServiceProvider? services;

    private ClusterNode(ClusterOptions options, RedisLink redis, NodeCertificate certificate, PortReservation port) =>
        (this.options, this.redis, this.certificate, siloPort) = (options, redis, certificate, port);

    /// <summary>The others have declared this node dead and taken its twins. It must stop.</summary>
    public CancellationToken Evicted => lease.Revoked;

    public static async Task<ClusterNode> ConnectAsync(ClusterOptions options, CancellationToken cancellation)
    {
        // Orleans listens only seconds after the port was found free.
        var port = new PortReservation(options.Silo);
        RedisLink? redis = null;
        try
        {
            redis = await RedisLink.ConnectAsync(options.Redis).WaitAsync(cancellation);
            await RedisTwinStore.CheckFormatAsync(redis);
            return new ClusterNode(options, redis, await NodeCertificate.ShareAsync(redis), port);
        }
        catch
        {
            redis?.Dispose();
            port.Dispose();
            throw;
        }
    }

    /// <summary>For <see cref="ServerOptions.AddServices"/>.</summary>
    public void AddServices(IServiceCollection to)
    {
        SiloSetup.Add(to, options.Silo, redis, certificate, lease);
        to.AddSingleton(redis).AddSingleton(lease)
            .AddSingleton<ClusterLog>()
            .AddSingleton<RedisTwinStore>()
            .AddSingleton<Catalog>()
            .AddSingleton<Peers>()
            .AddSingleton<LeaseRenewal>()
            .AddSingleton<Membership>()
            .AddSingleton<LocalTwins>()
            .AddSingleton<Ownership>()
            .AddSingleton<TwinLifecycle>()
            .AddSingleton<Failover>()
            .AddSingleton<Migration>()
            .AddSingleton<InitialTwins>()
            .AddSingleton<LocalCalls>()
            .AddSingleton<Router>()
            .AddSingleton<TwinLister>()
            .AddSingleton<RemoteReaders>()
            .AddSingleton<Relays>()
            .AddSingleton<TwinApi, ClusterApi>()
            .AddSingleton(provider => new HostContext(
                provider.GetRequiredService<ServerOptions>().Limits,
                provider.GetRequiredService<ServerLog>(),
                provider.GetRequiredService<RedisTwinStore>(),
                TimeProvider.System)
            {
                BeforePublishing = lease.WaitUntilHeld,
            });
        to.AddHealthChecks().AddCheck("cluster", CheckHealth);
        to.Configure<HealthCheckOptions>(health => health.ResponseWriter = WriteHealthAsync);
    }

    /// <summary>Once the server runs. Follow it with <see cref="LeaveAsync"/>, even if it fails.</summary>
    public Task JoinAsync(TwinServer server, CancellationToken cancellation)
    {
        services = server.Services;
        (Peers peers, Relays relays) = (Get<Peers>(), Get<Relays>());
        meter.CreateObservableGauge("twin.cluster.nodes", () => peers.Active.Count, null, "Nodes that are members.");
        meter.CreateObservableGauge(
            "twin.cluster.forwarded_streams", () => relays.Count, null, "Streams that other nodes send this one.");
        return Get<Membership>().JoinAsync(cancellation);
    }

    public async Task<bool> HasTwinsAsync() => (await Get<RedisTwinStore>().ListAsync()).Count > 0;

    /// <summary>Creates a twin from the command line, unless the cluster has it already.</summary>
    public Task SeedAsync(
        string id, ResolvedScenario scenario, ClockState clock, bool waits, CancellationToken cancellation) =>
        Get<InitialTwins>().SeedAsync(id, scenario, clock, waits, cancellation);

    /// <summary>Migrates this node's twins, and leaves.</summary>
    public Task LeaveAsync() => services is null ? Task.CompletedTask : Get<Membership>().LeaveAsync();

    public void Dispose()
    {
        meter.Dispose();
        lease.Dispose();
        redis.Dispose();
        certificate.Dispose();
        siloPort.Dispose();
    }

    private static Task WriteHealthAsync(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain";
        IEnumerable<string> reasons = report.Entries.Values.Select(entry => entry.Description).OfType<string>();
        return context.Response.WriteAsync(string.Join(": ", reasons.Prepend($"{report.Status}")));
    }

    /// <summary>Anyone may read the reason, so it names no address and no twin.</summary>
    private HealthCheckResult CheckHealth() =>
        redis.HasLostData ? HealthCheckResult.Unhealthy(RedisDataLossException.Reason)
        : services is null || !Get<LocalTwins>().IsOpen ? HealthCheckResult.Unhealthy("this node is joining or leaving")
        : !lease.IsHeld ? HealthCheckResult.Unhealthy(Lease.LapseMessage)
        : HealthCheckResult.Healthy();

    private T Get<T>()
        where T : notnull => services!.GetRequiredService<T>();
}
