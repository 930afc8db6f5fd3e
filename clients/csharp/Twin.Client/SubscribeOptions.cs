using Grpc.Core;

namespace Twin.Client;

/// <summary>How a subscription deals with its connection.</summary>
public sealed record SubscribeOptions
{
    /// <summary>
    /// How long to try in each outage. Default: the client's for the first connection, and after that for ever.
    /// </summary>
    public TimeSpan? RetryFor { get; init; }

    /// <summary>The silence after which a connection counts as dead. Default: three heartbeats.</summary>
    public TimeSpan? Silence { get; init; }

    /// <summary>Told of each change, and of each failed attempt with its error.</summary>
    public Action<SubscriptionState, RpcException?>? OnState { get; init; }
}

/// <summary>The state of a subscription's connection.</summary>
public enum SubscriptionState
{
    /// <summary>The first attempt has begun.</summary>
    Connecting,

    /// <summary>The server has described the twin.</summary>
    Connected,

    /// <summary>An attempt has failed.</summary>
    Reconnecting,

    /// <summary>The subscription is over.</summary>
    Closed,
}
