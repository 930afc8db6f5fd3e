using System.Buffers;
using Grpc.AspNetCore.Server;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Twin.Engine.Hosting.Subscriptions;
using Twin.Protocol;

namespace Twin.Server.Api;

/// <summary>
/// Serves <c>Subscribe</c> from bytes that are serialized already. The generated method takes message objects, so each
/// frame would be parsed and serialized again for each subscriber.
/// </summary>
internal static class EncodedSubscribe
{
    public static IServiceCollection AddEncodedSubscribe(this IServiceCollection services) =>
        services.AddSingleton<IServiceMethodProvider<TwinApi>, Provider>();

    /// <summary>Takes the generated method out of the routes.</summary>
    public static void WithEncodedSubscribe(this GrpcServiceEndpointConventionBuilder service) =>
        service.Add(endpoint =>
        {
            IMethod? method = endpoint.Metadata.OfType<GrpcMethodMetadata>().FirstOrDefault()?.Method;
            if (method is Method<SubscribeRequest, SubscribeResponse>)
            {
                endpoint.Metadata.Add(new SuppressMatchingMetadata());
            }
        });

    private sealed class Provider : IServiceMethodProvider<TwinApi>
    {
        private static readonly Method<SubscribeRequest, Subscription> Subscribe = new(
            MethodType.ServerStreaming,
            TwinService.Descriptor.FullName,
            nameof(TwinApi.Subscribe),
            new Marshaller<SubscribeRequest>(
                (_, _) => throw new NotSupportedException(),
                context => SubscribeRequest.Parser.ParseFrom(context.PayloadAsReadOnlySequence())),
            new Marshaller<Subscription>(WriteCurrent, _ => throw new NotSupportedException()));

        public void OnServiceMethodDiscovery(ServiceMethodProviderContext<TwinApi> context) =>
            context.AddServerStreamingMethod(
                Subscribe, [], (api, request, responses, call) => api.SubscribeEncoded(request, responses, call));

        private static void WriteCurrent(Subscription subscription, SerializationContext context)
        {
            context.SetPayloadLength(subscription.Current.Length);
            context.GetBufferWriter().Write(subscription.Current);
            context.Complete();
        }
    }
}
