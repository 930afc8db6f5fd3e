using Grpc.Core;
using Grpc.Core.Interceptors;
using Twin.Server.Telemetry;

namespace Twin.Server.Api;

/// <summary>Gives every call its status, counts it, and logs only what is the server's own fault.</summary>
internal sealed class StatusInterceptor(ServerLog log, TwinMetrics metrics) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse? response = null;
        await RunAsync(context, async () => response = await continuation(request, context));
        return response!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(context, () => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(context, () => continuation(requestStream, responseStream, context));

    /// <exception cref="RpcException">Whatever the call threw.</exception>
    public async Task RunAsync(ServerCallContext context, Func<Task> call)
    {
        try
        {
            await call();
            metrics.CountCall(context.Method, context.Status.StatusCode);
        }
        catch (Exception thrown)
        {
            RpcException refusal = Statuses.Of(thrown) ?? new(Unexpected(thrown, context));
            metrics.CountCall(context.Method, refusal.StatusCode);
            throw refusal;
        }
    }

    private Status Unexpected(Exception thrown, ServerCallContext context)
    {
        // A broken stream throws a moment before the call's token is cancelled.
        if (context.CancellationToken.IsCancellationRequested || thrown is OperationCanceledException or IOException)
        {
            return Status.DefaultCancelled;
        }

        log.CallFailed(context.Method, thrown);
        return new Status(StatusCode.Internal, "the server failed; its log says why");
    }
}
