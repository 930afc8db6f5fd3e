using System.Collections.Frozen;
using System.Security.Cryptography;
using System.Text;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Twin.Protocol;
using Twin.Server.Json;
using Twin.Server.Telemetry;
using static Twin.Protocol.TwinService;

namespace Twin.Server.Security;

/// <summary>Checks the bearer token of every routed request, on both ports, before its body is read.</summary>
internal sealed class TokenGuard(RequestDelegate next, ServerOptions options, TwinMetrics metrics)
{
    private const string Scheme = "Bearer ";

    // A method that is added later needs the controller's token until it is listed here.
    private static readonly FrozenSet<string> ReaderMethods =
    [
        nameof(TwinServiceBase.GetServer),
        nameof(TwinServiceBase.CheckScenario),
        nameof(TwinServiceBase.GetTwin),
        nameof(TwinServiceBase.ListTwins),
        nameof(TwinServiceBase.Evaluate),
        nameof(TwinServiceBase.GetCoverage),
        nameof(TwinServiceBase.Subscribe),
        nameof(TwinServiceBase.MeasureStack),
    ];

    private readonly byte[]? readerHash = HashOf(options.ReaderToken);
    private readonly byte[]? controllerHash = HashOf(options.ControllerToken);

    public static Role RoleOf(HttpContext context) => context.Items[typeof(Role)] as Role? ?? Role.None;

    public Task InvokeAsync(HttpContext context)
    {
        Role role =
            options.UsesTokens ? RoleOfToken(context.Request.Headers.Authorization.ToString()) : Role.Controller;
        context.Items[typeof(Role)] = role;
        Endpoint? endpoint = context.GetEndpoint();
        IMethod? method = endpoint?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method;
        bool isOpen = endpoint is null || endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null;
        bool changesTwins =
            method?.ServiceName == TwinService.Descriptor.FullName && !ReaderMethods.Contains(method.Name);
        Role needed = isOpen ? Role.None : changesTwins ? Role.Controller : Role.Reader;
        return role >= needed ? next(context) : RefuseAsync(context.Response, method, role);
    }

    // Hashes have one length, so comparing them tells nothing of a token's.
    private static byte[]? HashOf(string? token) =>
        token is null ? null : SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private Role RoleOfToken(string authorization)
    {
        if (!authorization.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return Role.None;
        }

        byte[]? given = HashOf(authorization[Scheme.Length..].Trim());
        return CryptographicOperations.FixedTimeEquals(given, controllerHash) ? Role.Controller
            : CryptographicOperations.FixedTimeEquals(given, readerHash) ? Role.Reader
            : Role.None;
    }

    private Task RefuseAsync(HttpResponse response, IMethod? method, Role role)
    {
        (StatusCode code, string message) = role == Role.None
            ? (StatusCode.Unauthenticated, "this server needs a valid token, sent as `authorization: Bearer TOKEN`")
            : (StatusCode.PermissionDenied, "this call needs the controller's token, and the reader's was sent");
        if (method is not null)
        {
            metrics.CountCall(method.FullName, code);
        }

        bool isJson = JsonReplies.AreExpectedBy(response.HttpContext.Request);
        if (isJson || method is null)
        {
            response.StatusCode =
                role == Role.None ? StatusCodes.Status401Unauthorized : StatusCodes.Status403Forbidden;
            response.Headers.WWWAuthenticate = "Bearer";
            return isJson ? JsonReplies.RefuseAsync(response, code, message) : response.WriteAsync($"{message}\n");
        }

        // gRPC's "trailers-only" response.
        response.ContentType = "application/grpc";
        response.Headers.GrpcStatus = $"{(int)code}";
        response.Headers.GrpcMessage = message;
        return Task.CompletedTask;
    }
}
