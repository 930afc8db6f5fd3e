using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Twin.Formats;
using Twin.Hosting.Memory;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Server.Api;

namespace Twin.Cluster.Calls;

/// <summary>Serves unary calls for this node's own twins, by the same code as a server on its own.</summary>
internal sealed class LocalCalls : ServiceBinderBase
{
    private readonly Dictionary<string, Handler> byRequestType = [];
    private readonly LocalTwins localTwins;
    private readonly MemoryBudget budget;

    public LocalCalls(IServiceProvider services, LocalTwins localTwins, HostContext host)
    {
        (this.localTwins, budget) = (localTwins, host.Memory);
        TwinService.BindService(this, ActivatorUtilities.CreateInstance<TwinApi>(services));
    }

    public async Task<IMessage> ServeAsync(string twinId, IMessage request, ServerCallContext context)
    {
        var twin = localTwins.Find(twinId) ?? throw Refusals.Moving();
        try
        {
            return await byRequestType[request.Descriptor.Name].Serve(request, context);
        }
        catch (InputException missing) when (missing.Refusal == Refusal.NotFound && twin.Feed.Closed is not null)
        {
            // It has left this host. Whether it exists is for the cluster to say.
            throw Refusals.Moving();
        }
    }

    public async Task<byte[]> ServeAsync(
        string twinId, string requestType, byte[] request, CancellationToken cancellation)
    {
        Handler handler = byRequestType.GetValueOrDefault(requestType)
            ?? throw new RpcException(new(StatusCode.Unimplemented, "the twin's node runs an older release"));
        using CallMemory memory = CallMemory.Begin(budget);
        memory.Add(2L * MemoryEstimates.ParsedFactor * request.Length);

        // The node that the client called has seen to headers, tokens and the deadline.
        var context = new PlainCallContext("", "another node", cancellation);
        return (await ServeAsync(twinId, handler.Parse(request), context)).ToByteArray();
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, UnaryServerMethod<TRequest, TResponse>? handler)
    {
        MessageParser parser = TwinService.Descriptor.FindMethodByName(method.Name).InputType.Parser;
        byRequestType[typeof(TRequest).Name] = new(
            parser.ParseFrom, async (request, context) => (IMessage)await handler!((TRequest)request, context));
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, ServerStreamingServerMethod<TRequest, TResponse>? handler)
    {
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, DuplexStreamingServerMethod<TRequest, TResponse>? handler)
    {
    }

    private sealed record Handler(
        Func<byte[], IMessage> Parse, Func<IMessage, ServerCallContext, Task<IMessage>> Serve);
}
