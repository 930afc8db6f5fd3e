using System.Net;
using System.Net.Sockets;
using Grpc.AspNetCore.Server;
using Grpc.AspNetCore.Server.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using Twin.Formats;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Server.Api;
using Twin.Server.Json;
using Twin.Server.Security;
using Twin.Server.Telemetry;

namespace Twin.Server.Startup;

/// <summary>
/// A <see cref="TwinHost"/> behind two ports: one for gRPC, and one for gRPC-Web, JSON, metrics and health.
/// </summary>
internal sealed class TwinServer : IAsyncDisposable
{
    private readonly ServerOptions options;
    private readonly WebApplication app;
    private ListenOptions? grpcListener;
    private ListenOptions? httpListener;

    public TwinServer(ServerOptions options)
    {
        this.options = options;

        // The empty builder reads no settings file and no environment, which could add ports behind the flags' back.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(Listen).UseSockets(sockets => sockets.CreateBoundListenSocket = Bind);
        AddLogging(builder.Logging);
        AddServices(builder.Services);
        options.AddServices?.Invoke(builder.Services);
        app = builder.Build();
        Twins = app.Services.GetRequiredService<TwinHost>();
        Log = app.Services.GetRequiredService<ServerLog>();
        app.Services.GetRequiredService<TwinMetrics>().Observe(Twins);
        MapRequests();
    }

    public TwinHost Twins { get; }

    public ServerLog Log { get; }

    public IServiceProvider Services => app.Services;

    /// <summary>Known once the server listens.</summary>
    public string GrpcAddress => AddressOf(grpcListener);

    public string HttpAddress => AddressOf(httpListener);

    /// <summary>Opens the ports. The twins hold still until <see cref="TwinHost.Start"/>.</summary>
    public Task ListenAsync(CancellationToken cancellation) => app.StartAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        // Twins first: that ends their streams, which gRPC would otherwise wait for.
        await Twins.StopAsync(options.StopTimeout);
        using var timeout = new CancellationTokenSource(options.StopTimeout);
        await app.StopAsync(timeout.Token);
        await app.DisposeAsync();
    }

    private void AddLogging(ILoggingBuilder logging)
    {
        // The host would add a stack trace to a failure to start, which the caller reports.
        logging.SetMinimumLevel(LogLevel.Warning)
            .AddFilter(ServerLog.Category, LogLevel.Information)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        options.AddLogging?.Invoke(logging);
    }

    private void AddServices(IServiceCollection services)
    {
        services.AddSingleton(options)
            .AddSingleton<IHostLifetime, CallersLifetime>()
            .AddSingleton<IMemoryPoolFactory<byte>, SharedBuffers>()
            .AddSingleton<TwinMetrics>()
            .AddSingleton<ServerLog>()
            .AddSingleton(provider =>
                new HostContext(options.Limits, provider.GetRequiredService<ServerLog>(), options.Store, options.Time))
            .AddSingleton<TwinHost>()
            .AddSingleton<TwinApi>()
            .AddSingleton<JsonCalls>()
            .AddSingleton<IServiceMethodProvider<TwinApi>, TwinApiBinding>()
            .AddCors()
            .AddGrpcReflection()
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = options.Limits.MessageBytes;
                grpc.Interceptors.Add<StatusInterceptor>();
            });
        services.PostConfigure<GrpcServiceOptions>(grpc => grpc.CompressionProviders =
            [.. grpc.CompressionProviders.Select(one => new BoundedDecompression(one, options.Limits.MessageBytes))]);
        services.AddSingleton<StatusInterceptor>();
        services.AddGrpcHealthChecks(health => health.Services.Map(TwinService.Descriptor.FullName, _ => true))
            .AddCheck("server", () => HealthCheckResult.Healthy());
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(TwinMetrics.MeterName, "System.Runtime", "Microsoft.AspNetCore.Server.Kestrel")
            .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
    }

    private void MapRequests()
    {
        app.UseMiddleware<BrowserGuard>();
        app.UseCors(policy => policy
            .WithOrigins([.. options.AllowedOrigins])
            .AllowAnyMethod()
            .AllowAnyHeader()
            .WithExposedHeaders(
                "grpc-status", "grpc-message", "grpc-encoding", Statuses.DetailsTrailer, Statuses.OldestBlockTrailer));

        app.UseDashboard();
        app.UseRouting();
        app.UseGrpcWeb(new() { DefaultEnabled = true });
        app.UseMiddleware<TokenGuard>();
        app.Use((context, next) => MeteredBody.InvokeAsync(context, next, Twins.Context.Memory));
        app.Use((context, next) => JsonReplies.AreExpectedBy(context.Request)
            ? Services.GetRequiredService<JsonCalls>().InvokeAsync(context)
            : next(context));
        TwinApiBinding.Map(app);
        app.MapGrpcReflectionService();
        app.MapGrpcHealthChecksService().AllowAnonymous();
        app.MapHealthChecks("/healthz").AllowAnonymous();
        app.MapGet("/openapi.json", http => OpenApiDocument.WriteAsync(http.Response, TwinApi.Version));
        var series = new TwinSeries(Twins);
        app.MapPrometheusScrapingEndpoint("/metrics", null, branch => branch.Use(series.PrependAsync), null);
    }

    private void Listen(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;

        // With a minimum rate, one stalled stream would abort every call on its connection. Pings find dead peers.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Limits.Http2.KeepAlivePingDelay = TimeSpan.FromSeconds(30);
        kestrel.Limits.Http2.KeepAlivePingTimeout = TimeSpan.FromSeconds(30);
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromMinutes(10);

        // By default a client with 100 subscriptions could make no other call.
        kestrel.Limits.Http2.MaxStreamsPerConnection = 1024;

        // Calls have their own limit, which gives the right status.
        kestrel.Limits.MaxRequestBodySize = null;

        // Without TLS a port cannot negotiate its protocol, and browsers speak no cleartext HTTP/2.
        kestrel.Listen(
            options.Host, options.GrpcPort, listener => grpcListener = Configure(listener, HttpProtocols.Http2));
        kestrel.Listen(options.Host, options.HttpPort, listener => httpListener = Configure(
            listener, options.UsesTls ? HttpProtocols.Http1AndHttp2 : HttpProtocols.Http1));
    }

    private ListenOptions Configure(ListenOptions listener, HttpProtocols protocols)
    {
        listener.Protocols = protocols;
        return !options.UsesTls ? listener : listener.UseHttps(new HttpsConnectionAdapterOptions
        {
            ServerCertificate = options.Certificates[0],
            ServerCertificateChain = [.. options.Certificates.Skip(1)],
        });
    }

    private Socket Bind(EndPoint address)
    {
        try
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(address);
        }
        catch (SocketException refused)
        {
            string flag = ((IPEndPoint)address).Port == options.HttpPort ? "--http-port" : "--port";
            throw refused.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => new InputException(
                    flag, $"{address} is in use; stop what listens there, or choose another port (0 picks a free one)"),
                SocketError.AddressNotAvailable => new InputException(
                    "--host", $"{options.Host} is not an address of this machine"),
                _ => new InputException(flag, $"cannot listen on {address}: {refused.Message}"),
            };
        }
    }

    private string AddressOf(ListenOptions? listener) =>
        $"{(options.UsesTls ? "https" : "http")}://{listener?.IPEndPoint}";

    /// <summary>Leaves signals to whoever owns the server.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
