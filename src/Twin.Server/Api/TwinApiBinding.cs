using System.Buffers;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Subscriptions;
using Twin.Hosting.Twins;
using Twin.Protocol;

namespace Twin.Server.Api;

/// <summary>
/// Binds the service's methods with marshallers of our own. The generated ones would have each frame parsed and
/// serialized again for each subscriber, would parse whatever they are sent, and would log a malformed request as the
/// server's fault.
/// </summary>
internal sealed class TwinApiBinding(TwinApi api, HostContext host) : IServiceMethodProvider<TwinApi>
{
    private static readonly object Marker = new();

    /// <summary>Takes the generated methods out of the routes. Reflection still finds the service by them.</summary>
    public static void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<TwinApi>().Add(endpoint =>
    {
        if (endpoint.Metadata.OfType<GrpcMethodMetadata>().Any() && !endpoint.Metadata.Contains(Marker))
        {
            endpoint.Metadata.Add(new SuppressMatchingMetadata());
        }
    });

    public void OnServiceMethodDiscovery(ServiceMethodProviderContext<TwinApi> context) =>
        TwinService.BindService(new Binder(context, host.Limits), api);

    private sealed class Binder(ServiceMethodProviderContext<TwinApi> context, HostLimits limits) : ServiceBinderBase
    {
        private const int MinWeighedBytes = 4 << 10;

        private static readonly Marshaller<Subscription> CurrentMessage = new(
            (subscription, output) =>
            {
                output.SetPayloadLength(subscription.Current.Length);
                output.GetBufferWriter().Write(subscription.Current);
                output.Complete();
            },
            _ => throw new NotSupportedException());

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method, UnaryServerMethod<TRequest, TResponse>? handler) =>
            context.AddUnaryMethod(
                Rebind(method, method.ResponseMarshaller), [Marker], (_, request, call) => handler!(request, call));

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method, DuplexStreamingServerMethod<TRequest, TResponse>? handler) =>
            context.AddDuplexStreamingMethod(
                Rebind(method, method.ResponseMarshaller),
                [Marker],
                (_, requests, responses, call) => handler!(requests, responses, call));

        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method, ServerStreamingServerMethod<TRequest, TResponse>? handler)
        {
            if (method is Method<SubscribeRequest, SubscribeResponse> subscribe)
            {
                context.AddServerStreamingMethod(
                    Rebind(subscribe, CurrentMessage),
                    [Marker],
                    (api, request, responses, call) => api.SubscribeEncoded(request, responses, call));
            }
            else
            {
                context.AddServerStreamingMethod(
                    Rebind(method, method.ResponseMarshaller),
                    [Marker],
                    (_, request, responses, call) => handler!(request, responses, call));
            }
        }

        private Method<TRequest, TSent> Rebind<TRequest, TResponse, TSent>(
            Method<TRequest, TResponse> method, Marshaller<TSent> responses)
        {
            Marshaller<TRequest> requests = method.RequestMarshaller;
            MessageDescriptor type = TwinService.Descriptor.FindMethodByName(method.Name).InputType;
            var checkedRequests = new Marshaller<TRequest>(requests.ContextualSerializer, Parse);
            return new(method.Type, method.ServiceName, method.Name, checkedRequests, responses);

            TRequest Parse(DeserializationContext input)
            {
                try
                {
                    if (input.PayloadLength >= MinWeighedBytes)
                    {
                        // Checking it makes a copy.
                        CallMemory.Current.Add(
                            2 * new RequestScale(input.PayloadAsReadOnlySequence(), limits).Weigh(type));
                    }

                    return requests.ContextualDeserializer(input);
                }
                catch (Exception refused) when (refused is InputException or RpcException)
                {
                    // A Control stream outlives a refused request.
                    RpcException status = Statuses.Of(refused)!;
                    CallMemory.Current.UnparsedBecause = status;
                    return new ControlRequest() is TRequest empty ? empty : throw status;
                }
                catch (OutOfMemoryException)
                {
                    throw Statuses.NoMemory();
                }
                catch (InvalidProtocolBufferException)
                {
                    throw new RpcException(
                        new Status(StatusCode.InvalidArgument, $"the request is not a valid {typeof(TRequest).Name}"));
                }
            }
        }
    }
}
