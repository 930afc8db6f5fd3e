using System.Buffers;
using System.IO.Pipelines;
using System.Reflection;
using Google.Protobuf;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Subscriptions;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios.Yaml;
using Twin.Server.Json;
using BadRequest = Google.Rpc.BadRequest;

namespace Twin.Server.Api;

/// <summary>
/// Serves the API as JSON, on gRPC's own routes, behind its guards and by its handlers. ASP.NET Core's transcoding
/// would need annotations in the protos, read a body past the memory budget, and not say what is wrong with one.
/// </summary>
internal sealed class JsonCalls : ServiceBinderBase
{
    /// <summary>Where <c>GetHttpContext</c> looks.</summary>
    private const string HttpContextKey = "__HttpContext";

    private readonly Dictionary<string, Func<ServerCallContext, JsonReplies, Task>> handlers = [];
    private readonly TwinApi api;
    private readonly StatusInterceptor statuses;
    private readonly HostLimits limits;

    public JsonCalls(TwinApi api, StatusInterceptor statuses, HostContext host)
    {
        (this.api, this.statuses, limits) = (api, statuses, host.Limits);
        TwinService.BindService(this, api);
    }

    public async Task InvokeAsync(HttpContext http)
    {
        using var replies = new JsonReplies(http.Response);

        // By the route, not the path, so that it is the method whose token was checked.
        IMethod? method = http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method;
        JsonError? error = method is null ? NoRoute(http) : Unsupported(method, http);
        error ??= await CallAsync(method!, http, replies);
        if (error is not null && !http.RequestAborted.IsCancellationRequested)
        {
            await replies.WriteErrorAsync(error);
        }
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, UnaryServerMethod<TRequest, TResponse>? handler)
    {
        // The binder's type parameters do not say that they are messages.
        var read = typeof(JsonCalls).GetMethod(nameof(ReadAsync), BindingFlags.Instance | BindingFlags.NonPublic)!
            .MakeGenericMethod(typeof(TRequest))
            .CreateDelegate<Func<ServerCallContext, Task<TRequest>>>(this);
        handlers[method.Name] = async (call, replies) =>
            await replies.WriteAsync((IMessage)await handler!(await read(call), call), JsonReplies.MediaType);
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, ServerStreamingServerMethod<TRequest, TResponse>? handler)
    {
        if (method is Method<SubscribeRequest, SubscribeResponse>)
        {
            handlers[method.Name] = async (call, replies) =>
                await api.SubscribeEncoded(await ReadAsync<SubscribeRequest>(call), new Lines(replies), call);
        }
    }

    public override void AddMethod<TRequest, TResponse>(
        Method<TRequest, TResponse> method, DuplexStreamingServerMethod<TRequest, TResponse>? handler)
    {
    }

    private static JsonError Refuse(HttpContext http, int httpStatus, StatusCode code, string message)
    {
        http.Response.StatusCode = httpStatus;
        return new(new Status(code, message));
    }

    private JsonError NoRoute(HttpContext http)
    {
        string name = http.Request.Path.Value!.TrimEnd('/').Split('/')[^1];
        string remedy = Spelling.Nearest(name, handlers.Keys) is { } nearest
            ? $"did you mean /{TwinService.Descriptor.FullName}/{nearest}?"
            : $"the calls are {string.Join(", ", handlers.Keys)}";
        return Refuse(
            http,
            StatusCodes.Status404NotFound,
            StatusCode.Unimplemented,
            $"{Problems.Quote(http.Request.Path.Value)} is no call; {remedy}");
    }

    private JsonError? Unsupported(IMethod method, HttpContext http)
    {
        HttpRequest request = http.Request;
        if (!handlers.ContainsKey(method.Name))
        {
            return new(new Status(
                StatusCode.Unimplemented, $"{method.Name} needs gRPC; as JSON, call Apply and Step one at a time"));
        }

        if (!HttpMethods.IsPost(request.Method))
        {
            http.Response.Headers.Allow = HttpMethods.Post;
            return Refuse(
                http,
                StatusCodes.Status405MethodNotAllowed,
                StatusCode.Unimplemented,
                "every call is a POST with a JSON body; with curl, add --json '{}'");
        }

        if (request.QueryString.HasValue)
        {
            return new(new Status(StatusCode.InvalidArgument, "a call takes no query; put its fields in the body"));
        }

        // A form of another site cannot send this type, whatever its browser says of its origin.
        bool isJson = MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type)
            && type.MediaType.Equals(JsonReplies.MediaType, StringComparison.OrdinalIgnoreCase);
        string? remedy =
            !isJson ? $"send the header `content-type: {JsonReplies.MediaType}`; with curl, use --json or -H"
            : request.Headers.ContentEncoding is not ([] or ["identity"]) ? "send the body without a content-encoding"
            : null;
        return remedy is null
            ? null
            : Refuse(http, StatusCodes.Status415UnsupportedMediaType, StatusCode.InvalidArgument, remedy);
    }

    private async Task<JsonError?> CallAsync(IMethod method, HttpContext http, JsonReplies replies)
    {
        string peer = $"{http.Connection.RemoteIpAddress}:{http.Connection.RemotePort}";
        var call = new PlainCallContext(method.FullName, peer, http.RequestAborted);
        call.UserState[HttpContextKey] = http;
        try
        {
            await statuses.RunAsync(call, () => handlers[method.Name](call, replies));
            return call.Status.StatusCode == StatusCode.OK ? null : ErrorOf(new(call.Status, call.ResponseTrailers));
        }
        catch (RpcException refusal)
        {
            return ErrorOf(refusal);
        }

        static JsonError ErrorOf(RpcException refusal) => new(
            refusal.Status,
            refusal.GetRpcStatus()?.GetDetail<BadRequest>(),
            refusal.Trailers.GetValue(Statuses.OldestBlockTrailer));
    }

    private async Task<T> ReadAsync<T>(ServerCallContext call)
        where T : IMessage, new()
    {
        try
        {
            var request = new JsonRequest(await ReadBodyAsync(call.GetHttpContext().Request));
            long bytes = request.Weigh();
            RequestScale.CheckGrowth(bytes, limits);
            CallMemory.Current.Add(bytes);
            return request.Read<T>();
        }
        catch (OutOfMemoryException)
        {
            throw Statuses.NoMemory();
        }
    }

    private async Task<byte[]> ReadBodyAsync(HttpRequest request)
    {
        CheckLength(request.ContentLength ?? 0);
        PipeReader body = request.BodyReader;
        while (true)
        {
            ReadResult read = await body.ReadAsync();
            SequencePosition consumed = read.Buffer.End;
            try
            {
                CheckLength(read.Buffer.Length);
                if (read.IsCompleted)
                {
                    return read.Buffer.ToArray();
                }

                consumed = read.Buffer.Start;
            }
            finally
            {
                body.AdvanceTo(consumed, read.Buffer.End);
            }
        }
    }

    private void CheckLength(long bytes)
    {
        if (bytes > limits.MessageBytes)
        {
            throw new InputException(
                "", $"the request is over {limits.MessageBytes} bytes; send a smaller one", Refusal.ResourceExhausted);
        }
    }

    private sealed class Lines(JsonReplies replies) : IServerStreamWriter<Subscription>
    {
        public WriteOptions? WriteOptions { get; set; }

        public Task WriteAsync(Subscription message) =>
            replies.WriteAsync(SubscribeResponse.Parser.ParseFrom(message.Current), JsonReplies.StreamMediaType);
    }
}
