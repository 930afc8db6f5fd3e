using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Twin.Protocol;

namespace Twin.Server.Tests.Support;

/// <summary>Calls a server as JSON, with no code of ours in between.</summary>
internal sealed class JsonApi(string address, string? token = null) : IDisposable
{
    private static readonly Marshaller<byte[]> Raw = new(bytes => bytes, bytes => bytes);

    /// <summary>Any other call is tried with its defaults.</summary>
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["CheckScenario"] = """{"content": "c2VlZDogNw==", "attachments": {"unused.csv": "AA=="}}""",
        ["CreateTwin"] = """{"clock": {"paused": true}, "scenario": {"seed": "18446744073709551615"}}""",
        ["SetClock"] = """{"clock": {"paused": true, "speed": 0.5}}""",
        ["Reset"] = """{"seed": 7}""",
        ["Apply"] = """{"commands": [{"set_weight": {"id": "u1", "weight": 2.5}}], "at_block": 9}""",
        ["Step"] = """{"blocks": 2, "include": ["FRAME_PART_CHANNELS"], "includeNextCsi": true}""",
        ["MeasureStack"] = """{"configurations": 3}""",
    };

    public static IEnumerable<MethodDescriptor> Methods =>
        TwinService.Descriptor.Methods.Where(method => !method.IsClientStreaming);

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new(address),
        DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) },
    };

    public static string SampleOf(MethodDescriptor method, string twinId)
    {
        JsonNode request = JsonNode.Parse(Samples.GetValueOrDefault(method.Name, "{}"))!;
        if (method.InputType.FindFieldByName("twin_id") is not null)
        {
            request["twin_id"] = method.Name == "CreateTwin" ? $"{twinId}-new" : twinId;
        }

        return request.ToJsonString();
    }

    public static HttpRequestMessage Post(string method, string body) =>
        new(HttpMethod.Post, $"/{TwinService.Descriptor.FullName}/{method}")
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
        };

    /// <returns>What <see cref="OutcomeAsync"/> gives, for the same call over gRPC.</returns>
    public static async Task<string> GrpcOutcomeAsync(
        GrpcChannel channel, MethodDescriptor method, string request, Metadata? headers = null)
    {
        // On the wire, a unary call is a stream of one reply.
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(
            new Method<byte[], byte[]>(MethodType.ServerStreaming, method.Service.FullName, method.Name, Raw, Raw),
            null,
            new(headers),
            JsonParser.Default.Parse(request, method.InputType).ToByteArray());
        try
        {
            await call.ResponseStream.MoveNext();
            return WithoutTimes(method.OutputType.Parser.ParseFrom(call.ResponseStream.Current));
        }
        catch (RpcException refusal)
        {
            return $"{(int)refusal.StatusCode} {refusal.Status.Detail}";
        }
    }

    /// <returns>The first reply as protobuf's own parser reads it, or the status.</returns>
    public async Task<string> OutcomeAsync(MethodDescriptor method, string request)
    {
        (int status, JsonNode reply) = await CallAsync(method.Name, request);
        return status == 200
            ? WithoutTimes(JsonParser.Default.Parse(reply.ToJsonString(), method.OutputType))
            : $"{reply["code"]} {reply["message"]}";
    }

    public Task<Reply> CallAsync(string method, string body = "{}") => SendAsync(Post(method, body));

    /// <returns>Of a stream, the first line.</returns>
    public async Task<Reply> SendAsync(HttpRequestMessage request)
    {
        using (request)
        {
            using var response = await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            bool isStream = response.IsSuccessStatusCode && request.RequestUri!.Segments[^1] == "Subscribe";
            Assert.Equal(
                isStream ? "application/x-ndjson" : "application/json",
                response.Content.Headers.ContentType?.MediaType);
            return new((int)response.StatusCode, await LinesAsync(response).FirstAsync());
        }
    }

    public Task<HttpResponseMessage> SubscribeAsync(string body = "{}") =>
        Http.SendAsync(Post("Subscribe", body), HttpCompletionOption.ResponseHeadersRead);

    public static async IAsyncEnumerable<JsonNode> LinesAsync(HttpResponseMessage response)
    {
        using var lines = new StreamReader(await response.Content.ReadAsStreamAsync());
        while (await lines.ReadLineAsync().WaitAsync(Eventually.Timeout) is { } line)
        {
            yield return JsonNode.Parse(line, documentOptions: new() { AllowDuplicateProperties = false })!;
        }
    }

    public void Dispose() => Http.Dispose();

    private static string WithoutTimes(IMessage reply) => Regex.Replace($"{reply}", "\"solveTimeUs\": [^,}]+", "");

    internal sealed record Reply(int HttpStatus, JsonNode Body)
    {
        public void AssertRefused(int httpStatus, StatusCode code, string messageStart)
        {
            Assert.True(HttpStatus == httpStatus, $"expected {httpStatus}, got {this}");
            Assert.Equal((int)code, (int)Body["code"]!);
            Assert.Equal(JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{code}"), (string)Body["status"]!);
            Assert.StartsWith(messageStart, (string)Body["message"]!);
        }
    }
}
