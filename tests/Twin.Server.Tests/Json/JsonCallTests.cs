using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Twin.Hosting;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests.Json;

/// <summary>The calls come from the service's descriptor, so a new one is held to all of this.</summary>
public sealed class JsonCallTests
{
    private const StatusCode Invalid = StatusCode.InvalidArgument, Exhausted = StatusCode.ResourceExhausted;

    [Fact]
    public async Task EveryCallAnswersAsItDoesOverGrpc()
    {
        var limits = new HostLimits { HistoryBytes = 1 << 20 };
        await using var server = await ServerUnderTest.StartAsync(limits);
        await using var reference = await ServerUnderTest.StartAsync(limits);
        using var json = new JsonApi(server.Server.HttpAddress);
        GrpcChannel grpc = reference.Connect();
        List<string> outcomes = [];
        foreach (MethodDescriptor method in JsonApi.Methods)
        {
            await server.CreateAsync(method.Name, Given.Lockstep);
            await reference.CreateAsync(method.Name, Given.Lockstep);
            foreach (string twin in new[] { method.Name, "no such twin" })
            {
                string request = JsonApi.SampleOf(method, twin);
                outcomes.Add(await json.OutcomeAsync(method, request));
                Assert.Equal(await JsonApi.GrpcOutcomeAsync(grpc, method, request), outcomes[^1]);
            }
        }

        Assert.Contains(outcomes, outcome => outcome.Contains("nextCsi"));
        Assert.Contains(outcomes, outcome => outcome.StartsWith("5 twin_id", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("wrong")]
    [InlineData("read")]
    [InlineData("steer")]
    public async Task EveryCallNeedsTheTokenThatItNeedsOverGrpc(string? token)
    {
        await using var server = await ServerUnderTest.StartAsync(
            new ServerOptions { ReaderToken = "read", ControllerToken = "steer", Limits = new() { Twins = 0 } });
        using var json = new JsonApi(server.Server.HttpAddress, token);
        GrpcChannel grpc = server.Connect();
        Metadata headers = token is null ? [] : [new("authorization", $"Bearer {token}")];
        foreach (MethodDescriptor method in JsonApi.Methods)
        {
            string request = JsonApi.SampleOf(method, "t");
            Assert.Equal(
                await JsonApi.GrpcOutcomeAsync(grpc, method, request, headers),
                await json.OutcomeAsync(method, request));
        }

        // Routes ignore case and a closing slash.
        int expected = token switch { "steer" => 404, "read" => 403, _ => 401 };
        foreach (string spelling in new[] { "Step", "step", "Step/" })
        {
            Assert.Equal(expected, (await json.CallAsync(spelling)).HttpStatus);
        }

        Assert.Equal(expected != 401, (await json.Http.GetAsync("/openapi.json")).IsSuccessStatusCode);
    }

    [Fact]
    public async Task NoCallComesFromAnotherSiteUnlessItIsAllowed()
    {
        await using var server = await ServerUnderTest.StartAsync(
            new ServerOptions { AllowedOrigins = ["https://friend.example"], Limits = new() { Twins = 0 } });
        using var json = new JsonApi(server.Server.HttpAddress);
        foreach (string method in JsonApi.Methods.Select(method => method.Name))
        {
            HttpRequestMessage With(string header, string value)
            {
                HttpRequestMessage request = JsonApi.Post(method, "{}");
                request.Headers.Add(header, value);
                return request;
            }

            (await json.SendAsync(With("Origin", "https://other.example")))
                .AssertRefused(403, StatusCode.PermissionDenied, "Pages of other sites");
            (await json.SendAsync(With("Host", "other.example")))
                .AssertRefused(403, StatusCode.PermissionDenied, "This server does not know that host");
            using HttpResponseMessage allowed = await json.Http.SendAsync(With("Origin", "https://friend.example"));
            Assert.NotEqual(403, (int)allowed.StatusCode);
            Assert.Equal(["https://friend.example"], allowed.Headers.GetValues("Access-Control-Allow-Origin"));
        }
    }

    [Fact]
    public async Task EveryCallKeepsToTheLimitsOfSizeAndMemory()
    {
        await using var small = await ServerUnderTest.StartAsync(new HostLimits { MessageBytes = 100_000 });
        await using var full = await ServerUnderTest.StartAsync(new HostLimits { MemoryBytes = 500_000 });
        using JsonApi smallApi = new(small.Server.HttpAddress), fullApi = new(full.Server.HttpAddress);
        string manyParts = $"{{\"a\": [{string.Join(',', Enumerable.Repeat("{}", 3000))}]}}";
        foreach (string method in JsonApi.Methods.Select(method => method.Name))
        {
            foreach (bool isChunked in new[] { false, true })
            {
                HttpRequestMessage request = JsonApi.Post(method, "{}".PadRight(100_001));
                request.Headers.TransferEncodingChunked = isChunked;
                (await smallApi.SendAsync(request)).AssertRefused(429, Exhausted, "the request is over 100000 bytes");
            }

            (await smallApi.CallAsync(method, manyParts)).AssertRefused(429, Exhausted, "the request has too many");
            (await fullApi.CallAsync(method, manyParts)).AssertRefused(429, Exhausted, "this needs");
            (await fullApi.CallAsync(method, "{}".PadRight(300_000))).AssertRefused(429, Exhausted, "this needs");
        }

        Assert.Equal(200, (await smallApi.CallAsync("ListTwins", "{}".PadRight(100_000))).HttpStatus);
        Assert.Equal(200, (await fullApi.CallAsync("ListTwins")).HttpStatus);
        await Eventually.HoldsAsync(() => full.Server.Twins.Context.Memory.ReservedBytes == 0);
    }

    [Fact]
    public async Task TheLimitsOfCommandsAndRepliesHoldToo()
    {
        await using var server = await ServerUnderTest.StartAsync(
            new HostLimits { QueuedCommands = 2, MemoryBytes = 10 << 20, HistoryBytes = 1 << 20 });
        await server.CreateAsync("t", Given.Lockstep);
        using var json = new JsonApi(server.Server.HttpAddress);

        string three = $"{Given.Apply([.. Enumerable.Repeat(Given.Weight("u0", 2), 3)])}";
        (await json.CallAsync("Apply", three)).AssertRefused(429, Exhausted, "commands: at most 2");
        (await json.CallAsync("Step", """{"blocks": 9000}""")).AssertRefused(429, Exhausted, "blocks: this needs");
        Assert.Equal((0u, 0u), ((await server.GetAsync()).Revision, (await server.GetAsync()).NextBlock));
        Assert.Equal(500, (await json.CallAsync("Step", """{"blocks": 500}""")).Body["frames"]!.AsArray().Count);
    }

    [Fact]
    public async Task AWrongRequestIsToldItsCauseAndChangesNothing()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep);
        using var json = new JsonApi(server.Server.HttpAddress);
        Task<JsonApi.Reply> StepAsync(Action<HttpRequestMessage> spoil)
        {
            HttpRequestMessage request = JsonApi.Post("Step", "{}");
            spoil(request);
            return json.SendAsync(request);
        }

        foreach (MethodDescriptor method in JsonApi.Methods)
        {
            (await json.CallAsync(method.Name, """{"colour": 1}""")).AssertRefused(400, Invalid, "colour: unknown key");
        }

        (await StepAsync(step => step.Method = HttpMethod.Get))
            .AssertRefused(405, StatusCode.Unimplemented, "every call is a POST");
        (await StepAsync(step => step.Content!.Headers.ContentType = new("application/x-www-form-urlencoded")))
            .AssertRefused(415, Invalid, "send the header `content-type: application/json`");
        (await StepAsync(step => step.Content!.Headers.ContentEncoding.Add("gzip")))
            .AssertRefused(415, Invalid, "send the body without");
        (await json.CallAsync("Step?blocks=2")).AssertRefused(400, Invalid, "a call takes no query");
        (await json.CallAsync("Control")).AssertRefused(501, StatusCode.Unimplemented, "Control needs gRPC");
        (await json.CallAsync("Stp")).AssertRefused(
            404, StatusCode.Unimplemented, "'/simtwin.v1.TwinService/Stp' is no call; did you mean");
        (await json.CallAsync("Step", """{"expected_revision": 3}""")).AssertRefused(409, StatusCode.Aborted, "");
        JsonNode refusal = (await json.CallAsync("Step", $"{Given.Apply(Given.Weight("u0", -1))}")).Body;
        Assert.Equal("commands[0].set_weight.weight", (string?)refusal["field_violations"]![0]!["field"]);

        Assert.Equal((0u, 0u), ((await server.GetAsync()).Revision, (await server.GetAsync()).NextBlock));
        Assert.Matches(
            """(?m)^twin_calls_total\{.*code="Aborted",method="/simtwin.v1.TwinService/Step"\} [1-9]""",
            await json.Http.GetStringAsync("/metrics"));
    }

    [Fact]
    public async Task HangingUpStopsAStep()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { WorkPerBlock = double.MaxValue });
        await server.CreateAsync("t", Given.Lockstep, Given.EndlessScenario());
        using var json = new JsonApi(server.Server.HttpAddress);
        using var hangUp = new CancellationTokenSource();
        Task step = json.Http.SendAsync(JsonApi.Post("Step", $"{Given.Apply(Given.Weight("u0", 2))}"), hangUp.Token);
        await server.UntilAsync(twin => twin.Revision == 1);

        await hangUp.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => step);
        Assert.Equal(0u, (await server.GetBetweenBlocksAsync().WaitAsync(Eventually.Timeout)).NextBlock);
    }
}
