using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Twin.Server.Json;

namespace Twin.Server.Security;

/// <summary>Keeps a page of another site from using the server through its visitor's browser.</summary>
internal sealed class BrowserGuard(RequestDelegate next, ServerOptions options)
{
    public Task InvokeAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        string origin = request.Headers.Origin.ToString();
        string? refusal =
            origin.Length > 0 && !IsOwnOrigin(origin, request) && !options.AllowedOrigins.Contains(origin)
                ? "Pages of other sites may not call this server. To allow one, start the server with --allow-origin."
            : MayBeRebound(request, origin) && !IsKnownHost(request.Host.Host)
                ? "This server does not know that host name. Use its address, or name the site with --allow-origin."
            : null;

        // A framed dashboard could be clicked through another site.
        context.Response.Headers.ContentSecurityPolicy =
            string.Join(' ', ["frame-ancestors 'self'", .. options.AllowedOrigins]);
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (refusal is null)
        {
            return next(context);
        }

        if (JsonReplies.AreExpectedBy(request))
        {
            return JsonReplies.RefuseAsync(context.Response, StatusCode.PermissionDenied, refusal);
        }

        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain";
        return context.Response.WriteAsync($"{refusal}\n");
    }

    // The scheme is left out, since a proxy in front may have ended TLS.
    private static bool IsOwnOrigin(string origin, HttpRequest request) =>
        origin.EndsWith($"://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// A site can point its own name at this machine, and is then "the same origin". That gains it nothing against a
    /// token or a certificate, and a browser speaks no cleartext HTTP/2. Beyond loopback, programs such as Prometheus
    /// come by names that the server cannot know, and only a browser's calls carry an origin.
    /// </summary>
    private bool MayBeRebound(HttpRequest request, string origin) =>
        !options.UsesTokens
        && !options.UsesTls
        && !HttpProtocol.IsHttp2(request.Protocol)
        && (origin.Length > 0 || IPAddress.IsLoopback(options.Host));

    private bool IsKnownHost(string host) =>
        IPAddress.TryParse(host, out _)
        || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || options.AllowedOrigins.Any(origin => new Uri(origin).Host.Equals(host, StringComparison.OrdinalIgnoreCase));
}
