using Grpc.Core;

namespace Twin.Server.Api;

/// <summary>For a call that did not come over gRPC, and so has no metadata and no deadline.</summary>
internal sealed class PlainCallContext(string method, string peer, CancellationToken cancellation) : ServerCallContext
{
    protected override CancellationToken CancellationTokenCore => cancellation;

    protected override string MethodCore => method;

    protected override string HostCore => "";

    protected override string PeerCore => peer;

    protected override DateTime DeadlineCore => DateTime.MaxValue;

    protected override Metadata RequestHeadersCore => Metadata.Empty;

    protected override Metadata ResponseTrailersCore { get; } = [];

    protected override Status StatusCore { get; set; }

    protected override WriteOptions? WriteOptionsCore { get; set; }

    protected override AuthContext AuthContextCore => new(null, []);

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;

    protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) =>
        throw new NotSupportedException();
}
