using System.Text.Json.Nodes;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Time.Testing;
using Twin.Hosting;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests.Json;

public sealed class JsonStreamTests
{
    [Fact]
    public async Task EachLineIsAMessageOfTheGrpcStreamAndComesAtOnce()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits(), new FakeTimeProvider());
        await server.CreateAsync("t", Given.Lockstep, Given.Scenario(blocks: 6));
        using var json = new JsonApi(server.Server.HttpAddress);
        var request = new SubscribeRequest { Window = new() { Blocks = 3 }, UserIds = { "u1" } };
        using Following reference = await server.SubscribeAsync(request);
        using HttpResponseMessage stream = await json.SubscribeAsync($"{request}");
        List<SubscribeResponse> messages = [];

        await foreach (JsonNode line in JsonApi.LinesAsync(stream))
        {
            messages.Add(JsonParser.Default.Parse<SubscribeResponse>(line.ToJsonString()));
            if (messages.Count == 1 || messages[^1].Frame is { Block: < 5 })
            {
                await server.StepAsync(1);
            }
        }

        List<SubscribeResponse> expected = await reference.ToEndAsync(EndReason.Finished);
        Assert.Equal(Given.Blocks(0, 6), messages.Frames().Blocks());
        Assert.Equal(expected.Frames(), messages.Frames());
        Assert.Equal(expected.Windows(), messages.Windows());
        Assert.Equal(expected[^1], messages[^1]);
    }

    [Fact]
    public async Task AStreamThatEndsBadlyHasTheStatusOnItsLastLine()
    {
        await using var server =
            await ServerUnderTest.StartAsync(new ServerOptions { StopTimeout = Eventually.Timeout });
        await server.CreateAsync("t", Given.Lockstep);
        using var json = new JsonApi(server.Server.HttpAddress);
        using HttpResponseMessage stream = await json.SubscribeAsync();

        await server.StopAsync();

        List<JsonNode> lines = await JsonApi.LinesAsync(stream).ToListAsync();
        Assert.Equal("END_REASON_UNAVAILABLE", (string?)lines[^2]["end"]!["reason"]);
        Assert.Equal("UNAVAILABLE", (string?)lines[^1]["error"]!["status"]);
    }

    [Fact]
    public async Task AStalledReaderIsNotBufferedForAndIsToldTheOldestBlock()
    {
        const int FrameBytes = 100_000;
        var limits = new HostLimits { HistoryBytes = 20 * FrameBytes, SubscriberWait = TimeSpan.FromMilliseconds(200) };
        await using var server = await ServerUnderTest.StartAsync(limits);
        await server.AddAsync(
            "t", Given.Unpaced, new ScriptedSource { PaddingBytes = FrameBytes, BlockCount = 1000 }, waits: true);
        using var json = new JsonApi(server.Server.HttpAddress);
        using HttpResponseMessage stream = await json.SubscribeAsync();
        await server.UntilAsync(twin => twin.NextBlock == 1000);

        JsonNode error = (await JsonApi.LinesAsync(stream).LastAsync())["error"]!;
        JsonApi.Reply again = await json.CallAsync("Subscribe", """{"start": {"block": 0}}""");

        Assert.Equal("OUT_OF_RANGE", (string?)error["status"]);
        again.AssertRefused(400, StatusCode.OutOfRange, "");
        Assert.InRange(int.Parse((string)again.Body["oldest_block"]!), 970, 999);
        Assert.InRange(int.Parse((string)error["oldest_block"]!), 1, 999);
    }

    [Fact]
    public async Task ASubscriberCountsAgainstTheLimitUntilItHangsUp()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { Subscribers = 1 });
        await server.CreateAsync("t", Given.Lockstep);
        using var json = new JsonApi(server.Server.HttpAddress);
        using (await json.SubscribeAsync())
        {
            (await json.CallAsync("Subscribe")).AssertRefused(429, StatusCode.ResourceExhausted, "");
        }

        await Eventually.GetAsync(() => json.CallAsync("Subscribe"), reply => reply.HttpStatus == 200);
    }
}
