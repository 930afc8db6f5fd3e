using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Twin.Cluster.Nodes;
using Twin.Cluster.Streams;
using Twin.Hosting;
using Twin.Hosting.Subscriptions;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Server.Api;
using Twin.Server.Telemetry;

namespace Twin.Cluster.Calls;

/// <summary>
/// The gRPC service for all of a cluster's twins. Control needs nothing more: it calls Apply and Step.
/// </summary>
internal sealed class ClusterApi(
    TwinHost host,
    ServerLog log,
    IHostApplicationLifetime lifetime,
    Router router,
    TwinLister lister,
    LocalTwins localTwins,
    Relays relays,
    Lease lease) : TwinApi(host, log, lifetime)
{
    public override async Task<CreateTwinResponse> CreateTwin(CreateTwinRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        request.TwinId = request.TwinId.Length > 0 ? request.TwinId : TwinIds.New();
        TwinIds.Check(request.TwinId);
        await lease.RequireAsync();
        TwinCopy? original = request.SourceCase != CreateTwinRequest.SourceOneofCase.ForkOf ? null
            : await router.AskAsync(
                await router.ResolveAsync(request.ForkOf, "fork_of"), twin => twin.CopyAsync(), cancellation);
        var creation = new Creation(request.ToByteArray(), original, IsOperators: false);
        byte[] created =
            await router.AskAsync(request.TwinId, twin => twin.CreateAsync(creation, cancellation), cancellation);
        return new() { Twin = TwinInfo.Parser.ParseFrom(created) };
    }

    public override async Task<ListTwinsResponse> ListTwins(ListTwinsRequest request, ServerCallContext context)
    {
        await lease.RequireAsync();
        return new() { Twins = { await lister.ListAsync() } };
    }

    public override async Task<DeleteTwinResponse> DeleteTwin(DeleteTwinRequest request, ServerCallContext context)
    {
        if (request.TwinId.Length == 0)
        {
            return await base.DeleteTwin(request, context);
        }

        string id = await router.ResolveAsync(request.TwinId);
        await router.TellAsync(id, twin => twin.DeleteAsync(), context.CancellationToken);
        return new DeleteTwinResponse();
    }

    public override Task<GetTwinResponse> GetTwin(GetTwinRequest request, ServerCallContext context) =>
        router.RouteAsync<GetTwinResponse>(request, context);

    public override Task<SetClockResponse> SetClock(SetClockRequest request, ServerCallContext context) =>
        router.RouteAsync<SetClockResponse>(request, context);

    public override Task<ResetResponse> Reset(ResetRequest request, ServerCallContext context) =>
        router.RouteAsync<ResetResponse>(request, context);

    public override Task<SeekResponse> Seek(SeekRequest request, ServerCallContext context) =>
        router.RouteAsync<SeekResponse>(request, context);

    public override Task<ApplyResponse> Apply(ApplyRequest request, ServerCallContext context) =>
        router.RouteAsync<ApplyResponse>(request, context);

    public override Task<StepResponse> Step(StepRequest request, ServerCallContext context) =>
        router.RouteAsync<StepResponse>(request, context);

    public override Task<EvaluateResponse> Evaluate(EvaluateRequest request, ServerCallContext context) =>
        router.RouteAsync<EvaluateResponse>(request, context);

    public override Task<GetCoverageResponse> GetCoverage(GetCoverageRequest request, ServerCallContext context) =>
        router.RouteAsync<GetCoverageResponse>(request, context);

    public override Task<MeasureStackResponse> MeasureStack(MeasureStackRequest request, ServerCallContext context) =>
        router.RouteAsync<MeasureStackResponse>(request, context);

    public override Task<CalibrateResponse> Calibrate(CalibrateRequest request, ServerCallContext context) =>
        router.RouteAsync<CalibrateResponse>(request, context);

    public override async Task SubscribeEncoded(
        SubscribeRequest request, IServerStreamWriter<Subscription> responses, ServerCallContext context)
    {
        CancellationToken lapsed = lease.Lapsed;
        string id = await router.ResolveAsync(request.TwinId);
        using SubscriptionHandle handle = await Router.RetryAsync(
            () => OpenAsync(id, request, context.CancellationToken), context.CancellationToken);
        using CancellationTokenRegistration registration =
            lapsed.Register(() => handle.Subscription.Interrupt(Lease.LapseMessage));
        await SendAsync(id, handle.Subscription, responses, context);
    }

    private async Task<SubscriptionHandle> OpenAsync(
        string id, SubscribeRequest request, CancellationToken cancellation)
    {
        SiloAddress? node =
            localTwins.Find(id) is { Feed.Closed: null } ? null : await router.WakeAsync(id, cancellation);
        return localTwins.Find(id) is { } twin
            ? new SubscriptionHandle(Open(twin.Feed, request), () => { })
            : await relays.SubscribeAsync(node ?? throw Refusals.Moving(), id, request, cancellation);
    }
}
