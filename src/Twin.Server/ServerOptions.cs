using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Twin.Hosting;
using Twin.Hosting.Storage;

namespace Twin.Server;

internal sealed record ServerOptions
{
    public const int DefaultGrpcPort = 50051;
    public const int DefaultHttpPort = 8080;

    public IPAddress Host { get; init; } = IPAddress.Loopback;

    /// <summary>0 picks a free one.</summary>
    public int GrpcPort { get; init; } = DefaultGrpcPort;

    /// <summary>For gRPC-Web, JSON, metrics and health. 0 picks a free one.</summary>
    public int HttpPort { get; init; } = DefaultHttpPort;

    /// <summary>The server's own, with its key, and then its chain. With none, both ports are cleartext.</summary>
    public X509Certificate2Collection Certificates { get; init; } = [];

    public string? ReaderToken { get; init; }

    public string? ControllerToken { get; init; }

    /// <summary>Other sites whose pages may call the server, such as <c>http://localhost:5173</c>.</summary>
    public IReadOnlyList<string> AllowedOrigins { get; init; } = [];

    public HostLimits Limits { get; init; } = new();

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Whoever opened it closes it, after the server has stopped.</summary>
    public ITwinStore? Store { get; init; }

    /// <summary>
    /// How long stopping waits for twins' blocks, and then for calls. Twice the default is well under a second.
    /// </summary>
    public TimeSpan StopTimeout { get; init; } = TimeSpan.FromMilliseconds(300);

    public Action<ILoggingBuilder>? AddLogging { get; init; }

    /// <summary>Runs last, so it can replace the server's own, as a cluster does.</summary>
    public Action<IServiceCollection>? AddServices { get; init; }

    public bool UsesTls => Certificates.Count > 0;

    public bool UsesTokens => ReaderToken is not null || ControllerToken is not null;
}
