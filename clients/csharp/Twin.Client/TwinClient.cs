using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Security.Cryptography;
using Grpc.Core;
using Twin.Protocol;

namespace Twin.Client;

/// <summary>
/// A server, or the nodes of a cluster. Each method is the call of that name in service.proto, and throws
/// <see cref="RpcException"/>. A call whose connection fails is sent again, to the next address, and is carried out
/// once. Any number of threads may share a client.
/// </summary>
public sealed class TwinClient : IDisposable
{
    private readonly Connections connections;

    /// <summary>Takes the URL of a gRPC port, or several with commas between them. The first call connects.</summary>
    public TwinClient(string addresses, TwinClientOptions? options = null)
        : this(addresses.Split(','), options)
    {
    }

    /// <summary>Takes the URLs of gRPC ports. The first call connects.</summary>
    public TwinClient(IEnumerable<string> addresses, TwinClientOptions? options = null) =>
        connections = new Connections(addresses, options ?? new());

    /// <summary>
    /// The twin's descriptions, frames, windows and discontinuities, and the stream's end. It reconnects by itself, and
    /// resumes so that each block comes once. Heartbeats and kinds that this version does not know are left out.
    /// </summary>
    public IAsyncEnumerable<SubscribeResponse> SubscribeAsync(
        SubscribeRequest? request = null,
        SubscribeOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Subscription.FollowAsync(connections, request ?? new(), options ?? new(), cancellationToken);

    /// <summary>The frames of <see cref="SubscribeAsync"/>. A discontinuity shows as a new epoch.</summary>
    public IAsyncEnumerable<Frame> FramesAsync(
        SubscribeRequest? request = null,
        SubscribeOptions? options = null,
        CancellationToken cancellationToken = default) =>
        SubscribeAsync(request, options, cancellationToken).Select(message => message.Frame).OfType<Frame>();

    /// <summary><see cref="SubscribeAsync"/> as an observable. Each observer gets a subscription of its own.</summary>
    public IObservable<SubscribeResponse> Observe(SubscribeRequest? request = null, SubscribeOptions? options = null) =>
        Observable.Create<SubscribeResponse>(async (observer, cancellation) =>
        {
            await foreach (var message in SubscribeAsync(request, options, cancellation).ConfigureAwait(false))
            {
                observer.OnNext(message);
            }
        });

    /// <summary>Reads a scenario or a trace, with the files that it names.</summary>
    /// <exception cref="ScenarioException">It has errors.</exception>
    public Task<LoadedScenario> LoadScenarioAsync(string path, CancellationToken cancellationToken = default) =>
        LoadedScenario.LoadAsync(this, path, Preset.Unspecified, cancellationToken);

    /// <summary>Reads a scenario or a trace under a preset, which replaces the file's.</summary>
    /// <exception cref="ScenarioException">It has errors.</exception>
    public Task<LoadedScenario> LoadScenarioWithPresetAsync(
        string path, Preset preset, CancellationToken cancellationToken = default) =>
        LoadedScenario.LoadAsync(this, path, preset, cancellationToken);

    /// <summary>The server's version and limits, and what the caller may do.</summary>
    public Task<GetServerResponse> GetServerAsync(
        GetServerRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.GetServerAsync(request ?? new(), call), cancellationToken);

    /// <summary>Reads a scenario or a trace, and creates nothing.</summary>
    public Task<CheckScenarioResponse> CheckScenarioAsync(
        CheckScenarioRequest request, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.CheckScenarioAsync(request, call), cancellationToken);

    /// <summary>
    /// Creates or forks a twin. With an id of your own, AlreadyExists may mean that an attempt whose reply was lost
    /// made it.
    /// </summary>
    public Task<CreateTwinResponse> CreateTwinAsync(
        CreateTwinRequest? request = null, CancellationToken cancellationToken = default)
    {
        CreateTwinRequest named = request?.Clone() ?? new();
        if (named.TwinId.Length > 0)
        {
            return CallAsync((rpc, call) => rpc.CreateTwinAsync(named, call), cancellationToken);
        }

        named.TwinId = $"twin-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
        return CallAsync(
            (rpc, call) => rpc.CreateTwinAsync(named, call), (StatusCode.AlreadyExists, FindAsync), cancellationToken);

        async Task<CreateTwinResponse> FindAsync()
        {
            var found = await GetTwinAsync(new() { TwinId = named.TwinId }, cancellationToken).ConfigureAwait(false);
            return new() { Twin = found.Twin };
        }
    }

    /// <summary>A twin's description and state.</summary>
    public Task<GetTwinResponse> GetTwinAsync(
        GetTwinRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.GetTwinAsync(request ?? new(), call), cancellationToken);

    /// <summary>Every twin, oldest first.</summary>
    public Task<ListTwinsResponse> ListTwinsAsync(
        ListTwinsRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.ListTwinsAsync(request ?? new(), call), cancellationToken);

    /// <summary>Ends a twin's streams and forgets it.</summary>
    public Task<DeleteTwinResponse> DeleteTwinAsync(
        DeleteTwinRequest request, CancellationToken cancellationToken = default) =>
        CallAsync(
            (rpc, call) => rpc.DeleteTwinAsync(request, call),
            (StatusCode.NotFound, () => Task.FromResult(new DeleteTwinResponse())),
            cancellationToken);

    /// <summary>Pauses, resumes, or changes mode or speed.</summary>
    public Task<SetClockResponse> SetClockAsync(
        SetClockRequest request, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.SetClockAsync(request, call), cancellationToken);

    /// <summary>Starts the scenario again, in a new epoch.</summary>
    public Task<ResetResponse> ResetAsync(ResetRequest? request = null, CancellationToken cancellationToken = default)
    {
        ResetRequest once = request?.Clone() ?? new();
        once.RequestId = OrNewId(once.RequestId);
        return CallAsync((rpc, call) => rpc.ResetAsync(once, call), cancellationToken);
    }

    /// <summary>Moves a replay to a time.</summary>
    public Task<SeekResponse> SeekAsync(
        SeekRequest request, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.SeekAsync(request, call), cancellationToken);

    /// <summary>Applies commands in order, all or none, between two blocks.</summary>
    public Task<ApplyResponse> ApplyAsync(ApplyRequest request, CancellationToken cancellationToken = default)
    {
        ApplyRequest once = request.Clone();
        once.RequestId = OrNewId(once.RequestId);
        return CallAsync((rpc, call) => rpc.ApplyAsync(once, call), cancellationToken);
    }

    /// <summary>Applies commands, runs blocks of a lockstep or paused twin, and returns their frames.</summary>
    public Task<StepResponse> StepAsync(StepRequest? request = null, CancellationToken cancellationToken = default)
    {
        StepRequest once = request?.Clone() ?? new();
        once.RequestId = OrNewId(once.RequestId);
        return CallAsync((rpc, call) => rpc.StepAsync(once, call), cancellationToken);
    }

    /// <summary>Scores phases and powers on the coming block's channels, and changes nothing.</summary>
    public Task<EvaluateResponse> EvaluateAsync(
        EvaluateRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.EvaluateAsync(request ?? new(), call), cancellationToken);

    /// <summary>The best cell and its link budget over a grid of places.</summary>
    public Task<GetCoverageResponse> GetCoverageAsync(
        GetCoverageRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.GetCoverageAsync(request ?? new(), call), cancellationToken);

    /// <summary>Measures the twin's true stack with probes.</summary>
    public Task<MeasureStackResponse> MeasureStackAsync(
        MeasureStackRequest? request = null, CancellationToken cancellationToken = default) =>
        CallAsync((rpc, call) => rpc.MeasureStackAsync(request ?? new(), call), cancellationToken);

    /// <summary>Fits the stack's errors to measurements, and applies the result.</summary>
    public Task<CalibrateResponse> CalibrateAsync(
        CalibrateRequest request, CancellationToken cancellationToken = default) =>
        CallAsync(
            (rpc, call) => rpc.CalibrateAsync(request, connections.CallOptions(call.CancellationToken)),
            cancellationToken);

    /// <summary>The Control stream as it is: it does not reconnect. Dispose of it when done.</summary>
    public AsyncDuplexStreamingCall<ControlRequest, ControlResponse> Control(
        CancellationToken cancellationToken = default)
    {
        Connection connection = connections.Take();
        CancellationTokenSource until = connections.Until(cancellationToken);
        var call = connection.Rpc.Control(connections.CallOptions(until.Token));
        var held = new CompositeDisposable(call, until, connection);
        return new(
            call.RequestStream,
            call.ResponseStream,
            call.ResponseHeadersAsync,
            call.GetStatus,
            call.GetTrailers,
            held.Dispose);
    }

    /// <summary>Ends subscriptions, cancels calls and closes the connection.</summary>
    public void Dispose() => connections.Dispose();

    private static string OrNewId(string requestId) => requestId.Length > 0 ? requestId : Guid.NewGuid().ToString("N");

    private Task<TReply> CallAsync<TReply>(
        Func<TwinService.TwinServiceClient, CallOptions, AsyncUnaryCall<TReply>> send,
        CancellationToken cancellation) =>
        CallAsync(send, alreadyDone: null, cancellation);

    // alreadyDone: the status by which a retry learns that an earlier attempt succeeded, and the reply to give then.
    private async Task<TReply> CallAsync<TReply>(
        Func<TwinService.TwinServiceClient, CallOptions, AsyncUnaryCall<TReply>> send,
        (StatusCode Code, Func<Task<TReply>> Reply)? alreadyDone,
        CancellationToken cancellation)
    {
        using CancellationTokenSource until = connections.Until(cancellation);
        TimeSpan timeout = connections.Options.Timeout;
        var backoff = new Backoff(connections.Count, connections.Options.RetryFor);
        for (bool isRetry = false; ; isRetry = true)
        {
            using Connection connection = connections.Take();
            CallOptions call = connections.CallOptions(until.Token)
                .WithDeadline(timeout == Timeout.InfiniteTimeSpan ? DateTime.MaxValue : DateTime.UtcNow + timeout);
            try
            {
                return await send(connection.Rpc, call).ConfigureAwait(false);
            }
            catch (RpcException error) when (isRetry && error.StatusCode == alreadyDone?.Code)
            {
                return await alreadyDone.Value.Reply().ConfigureAwait(false);
            }
            catch (RpcException error) when (Backoff.IsTransient(error))
            {
                until.Token.ThrowIfCancellationRequested();
                connections.Abandon(connection);
                await backoff.PauseAsync(connection, error, until.Token).ConfigureAwait(false);
            }
        }
    }
}
