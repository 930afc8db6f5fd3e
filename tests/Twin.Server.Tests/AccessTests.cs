using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using Twin.Hosting;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class AccessTests
{
    private static readonly ServerOptions WithTokens = new() { ReaderToken = "read", ControllerToken = "steer" };

    private static readonly string[] ReaderMethods =
        ["GetServer", "CheckScenario", "GetTwin", "ListTwins", "Evaluate", "GetCoverage", "Subscribe", "MeasureStack"];

    [Fact]
    public async Task EveryMethodNeedsItsTokenOnBothPorts()
    {
        await using var server = await ServerUnderTest.StartAsync(WithTokens with { Limits = new() { Twins = 0 } });
        foreach (MethodDescriptor method in TwinService.Descriptor.Methods)
        {
            foreach (bool overWeb in new[] { false, true })
            {
                Task<string> StatusAsync(string? token) => GrpcStatusAsync(server, method.Name, overWeb, token);
                Assert.Equal("16", await StatusAsync(null));
                Assert.Equal("16", await StatusAsync("wrong"));
                Assert.Equal(!ReaderMethods.Contains(method.Name), await StatusAsync("read") is "7" or "16");
                Assert.False(await StatusAsync("steer") is "7" or "16");
            }
        }

        Assert.False(
            (await server.Api.GetServerAsync(new(), new Metadata { { "authorization", "Bearer read" } })).CanControl);
        Assert.True(
            (await server.Api.GetServerAsync(new(), new Metadata { { "authorization", "bearer steer" } })).CanControl);
    }

    [Fact]
    public async Task HealthIsOpenWhileMetricsAndReflectionNeedAToken()
    {
        await using var server = await ServerUnderTest.StartAsync(WithTokens);
        using HttpClient http = Http(server);
        Assert.Equal("Healthy", await http.GetStringAsync("/healthz"));
        foreach (string service in new[] { "", "simtwin.v1.TwinService" })
        {
            HealthCheckResponse health =
                await new Health.HealthClient(server.Connect()).CheckAsync(new() { Service = service });
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/metrics")).StatusCode);
        http.DefaultRequestHeaders.Authorization = new("Bearer", "read");
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync("/metrics")).StatusCode);

        var reflection = new ServerReflection.ServerReflectionClient(server.Connect());
        using var anonymous = reflection.ServerReflectionInfo();
        await Refused.WithAsync(StatusCode.Unauthenticated, "", anonymous.ResponseStream.MoveNext());
        using var call = reflection.ServerReflectionInfo(new Metadata { { "authorization", "Bearer read" } });
        await call.RequestStream.WriteAsync(new() { ListServices = "" });
        Assert.True(await call.ResponseStream.MoveNext());
        Assert.Single(
            call.ResponseStream.Current.ListServicesResponse.Service,
            service => service.Name == "simtwin.v1.TwinService");
    }

    [Fact]
    public async Task MetricsCountATwinsBlocksAndCalls()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("metered", Given.Lockstep, new ScriptedSource());
        using Following stream = await server.SubscribeAsync();
        await server.StepAsync(12);
        using HttpClient http = Http(server);

        string metrics = await http.GetStringAsync("/metrics");

        Assert.Matches("""(?m)^twin_blocks_total\{.*twin="metered"\} 12\b""", metrics);
        Assert.Matches("""(?m)^twin_subscribers\{.*twin="metered"\} 1\b""", metrics);
        Assert.Matches("""(?m)^twin_calls_total\{.*code="OK",method="/simtwin.v1.TwinService/Step"\} [1-9]""", metrics);
    }

    [Fact]
    public async Task MetricsHaveTheTrafficOfTheCellAndOfEachSlice()
    {
        await using var server = await ServerUnderTest.StartAsync();
        Scenario scenario = Given.Scenario();
        scenario.UserLine = new() { Traffic = new() { Poisson = new(), Slice = "a\"}\\" } };
        await server.CreateAsync("t", Given.Lockstep, scenario);
        UserFrame[] parts = [.. (await server.StepAsync(150)).Frames.SelectMany(frame => frame.Users)];
        using HttpClient http = Http(server);

        string metrics = await http.GetStringAsync("/metrics");

        const string Cell = """{otel_scope_name="Twin",twin="t",cell="default" """, Slice = """,slice="a\"}\\"}""";
        long Bits(IEnumerable<UserFrame> of) => of.Sum(part => (long)part.DeliveredBits);
        Assert.Contains($"\ntwin_delivered_bits_total{Cell.Trim()}{Slice} {Bits(parts)}\n", metrics);
        Assert.Contains($"\ntwin_cell_delivered_bps{Cell.Trim()}}} {Bits(parts[^200..])}\n", metrics);
        Assert.Contains($"\ntwin_slice_delay_p99_ms{Cell.Trim()}{Slice} ", metrics);
        Assert.DoesNotContain("twin_cell_bler", metrics);
    }

    [Fact]
    public async Task ANewTwinHasMetricsHoweverManyCameBeforeIt()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { MemoryBytes = 1L << 40 });
        using HttpClient http = Http(server, handler => handler.AutomaticDecompression = DecompressionMethods.All);
        var source = new ScriptedSource();
        foreach (string[] ids in Enumerable.Range(0, 2250).Select(number => $"old-{number}").Chunk(250))
        {
            await Task.WhenAll(ids.Select(id => server.AddAsync(id, Given.Paused, source)));
            Assert.Contains($"twin=\"{ids[^1]}\"", await http.GetStringAsync("/metrics"));
            await Task.WhenAll(ids.Select(id => server.Api.DeleteTwinAsync(new() { TwinId = id }).ResponseAsync));
        }

        await server.CreateAsync("new", Given.Lockstep);
        await server.StepAsync(3);
        http.DefaultRequestHeaders.Accept.ParseAdd("application/openmetrics-text;version=1.0.0");
        string metrics = await http.GetStringAsync("/metrics");

        Assert.StartsWith("# TYPE twin_blocks counter\n", metrics);
        Assert.Contains("\ntwin_blocks_total{otel_scope_name=\"Twin\",twin=\"new\"} 3\n", metrics);
        Assert.Contains("\ntwin_users{otel_scope_name=\"Twin\",twin=\"new\"} 2\n", metrics);
        Assert.DoesNotContain("old-", metrics);
        Assert.EndsWith("\n# EOF\n", metrics);
    }

    [Theory]
    [InlineData(null, null, true)]
    [InlineData("localhost:8080", "http://localhost:8080", true)]
    [InlineData("[::1]:8080", "http://[::1]:8080", true)]
    [InlineData(null, "https://friend.example", true)]
    [InlineData("friend.example", "https://friend.example", true)]
    [InlineData(null, "https://other.example", false)]
    [InlineData(null, "null", false)]
    [InlineData("localhost:8080", "http://localhost:3000", false)]
    [InlineData("other.example:8080", "http://other.example:8080", false)]
    [InlineData("other.example:8080", null, false)]
    public async Task OnlyItsOwnPagesAndAllowedSitesCanCallALoopbackServer(string? host, string? origin, bool isAllowed)
    {
        await using var server =
            await ServerUnderTest.StartAsync(new ServerOptions { AllowedOrigins = ["https://friend.example"] });
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        using HttpClient http = Http(server);
        using HttpRequestMessage request = EmptyCall("Step", "application/grpc-web+proto");
        request.Headers.Host = host;
        request.Headers.TryAddWithoutValidation("Origin", origin is null ? [] : new[] { origin });

        using HttpResponseMessage response = await http.SendAsync(request);

        Assert.Equal(isAllowed ? HttpStatusCode.OK : HttpStatusCode.Forbidden, response.StatusCode);
        Assert.Equal(isAllowed ? 1u : 0u, (await server.GetAsync()).NextBlock);
    }

    [Fact]
    public async Task AnAllowedSitePassesItsPreflightWithoutAToken()
    {
        await using var server =
            await ServerUnderTest.StartAsync(WithTokens with { AllowedOrigins = ["https://friend.example"] });
        using HttpClient http = Http(server);
        using var preflight = new HttpRequestMessage(HttpMethod.Options, "/simtwin.v1.TwinService/Step")
        {
            Headers =
            {
                { "Origin", "https://friend.example" },
                { "Access-Control-Request-Method", "POST" },
                { "Access-Control-Request-Headers", "authorization,x-grpc-web" },
            },
        };

        using HttpResponseMessage response = await http.SendAsync(preflight);

        Assert.Equal("https://friend.example", response.Headers.GetValues("Access-Control-Allow-Origin").Single());
        Assert.Contains("authorization", response.Headers.GetValues("Access-Control-Allow-Headers").Single());
    }

    [Fact]
    public async Task GrpcWebStreamsFramesAsTheyCome()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        using HttpClient http = Http(server);
        using HttpRequestMessage request = EmptyCall("Subscribe", "application/grpc-web+proto");
        using HttpResponseMessage response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        await using Stream body = await response.Content.ReadAsStreamAsync();
        async Task<byte[]> NextAsync()
        {
            byte[] header = new byte[5];
            await body.ReadExactlyAsync(header);
            byte[] content = new byte[System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(1))];
            await body.ReadExactlyAsync(content);
            return content;
        }

        Assert.Equal("t", SubscribeResponse.Parser.ParseFrom(await NextAsync()).Twin.Id);
        Frame frame = (await server.StepAsync(1)).Frames[0];
        Assert.Equal(frame, SubscribeResponse.Parser.ParseFrom(await NextAsync()).Frame);
        await server.Api.DeleteTwinAsync(new() { TwinId = "t" });
        Assert.Equal(EndReason.Deleted, SubscribeResponse.Parser.ParseFrom(await NextAsync()).End.Reason);
        Assert.Contains("grpc-status: 0", Encoding.ASCII.GetString(await NextAsync()));
    }

    [Fact]
    public async Task BothPortsSpeakTlsWithACertificate()
    {
        using var key = ECDsa.Create();
        var request = new CertificateRequest("CN=twin", key, HashAlgorithmName.SHA256);
        using X509Certificate2 certificate =
            request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await using var server = await ServerUnderTest.StartAsync(new ServerOptions { Certificates = [certificate] });
        void Trust(SocketsHttpHandler handler) =>
            handler.SslOptions.RemoteCertificateValidationCallback = (_, offered, _, _) => certificate.Equals(offered);

        Assert.True((await new TwinService.TwinServiceClient(server.Connect(Trust)).GetServerAsync(new())).CanControl);
        using HttpClient http = Http(server, Trust);
        Assert.Equal(("https", "Healthy"), (http.BaseAddress!.Scheme, await http.GetStringAsync("/healthz")));
        await Assert.ThrowsAsync<HttpRequestException>(
            () => http.GetAsync(server.Server.HttpAddress.Replace("https", "http")));
    }

    private static HttpClient Http(ServerUnderTest server, Action<SocketsHttpHandler>? configure = null)
    {
        var handler = new SocketsHttpHandler { UseProxy = false };
        configure?.Invoke(handler);
        return new HttpClient(handler) { BaseAddress = new Uri(server.Server.HttpAddress) };
    }

    private static HttpRequestMessage EmptyCall(string method, string contentType, string address = "") =>
        new(HttpMethod.Post, $"{address}/simtwin.v1.TwinService/{method}")
        {
            Content =
                new ByteArrayContent(new byte[5]) { Headers = { ContentType = new MediaTypeHeaderValue(contentType) } },
        };

    /// <returns>The status of a call that ends before any message, and else the empty string.</returns>
    private static async Task<string> GrpcStatusAsync(
        ServerUnderTest server, string method, bool overWeb, string? token)
    {
        using HttpClient http = Http(server);
        using HttpRequestMessage request = overWeb
            ? EmptyCall(method, "application/grpc-web")
            : EmptyCall(method, "application/grpc", server.Server.GrpcAddress);
        request.Version = overWeb ? HttpVersion.Version11 : HttpVersion.Version20;
        request.VersionPolicy = HttpVersionPolicy.RequestVersionExact;
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using HttpResponseMessage response = await http.SendAsync(request);
        Assert.Equal(request.Content!.Headers.ContentType, response.Content.Headers.ContentType);
        return response.Headers.TryGetValues("grpc-status", out var status) ? status.Single() : "";
    }
}
