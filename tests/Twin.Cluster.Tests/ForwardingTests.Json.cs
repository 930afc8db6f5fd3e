using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;

namespace Twin.Cluster.Tests;

public sealed partial class ForwardingTests
{
    [Fact]
    public async Task EveryJsonCallAnswersAsTheTwinsOwnNodeDoesOverGrpc()
    {
        using var json = new JsonApi(nodes.Other.HttpAddress, TwoNodes.ControllerToken);
        using var grpc = GrpcChannel.ForAddress(
            nodes.Owner.GrpcAddress, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        Metadata token = [new("authorization", $"Bearer {TwoNodes.ControllerToken}")];
        foreach (MethodDescriptor method in JsonApi.Methods)
        {
            // Two equal twins, for calls that change them.
            (string ours, string theirs) = ($"over-json-{method.Name}", $"over-grpc-{method.Name}");
            await Task.WhenAll(Api.CreateAsync(ours, Given.Lockstep), Api.CreateAsync(theirs, Given.Lockstep));
            Assert.True(await nodes.Owner.RunsAsync(ours));

            string forwarded = await json.OutcomeAsync(method, JsonApi.SampleOf(method, ours));
            string direct = await JsonApi.GrpcOutcomeAsync(grpc, method, JsonApi.SampleOf(method, theirs), token);

            // A call for no one twin also sees those that other tests have left running.
            string varying = method.InputType.FindFieldByName("twin_id") is null ? @"\d+" : "over-(json|grpc)";
            Assert.Equal(Regex.Replace(direct, varying, ""), Regex.Replace(forwarded, varying, ""));
        }
    }

    [Fact]
    public async Task JsonLinesFollowARemoteTwinToItsEnd()
    {
        await Api.CreateAsync("lines", Given.Lockstep);
        using var json = new JsonApi(nodes.Other.HttpAddress, Ask.ReaderToken);
        using HttpResponseMessage stream = await json.SubscribeAsync("""{"twin_id": "lines"}""");

        (await json.CallAsync("Step", """{"twin_id": "lines"}""")).AssertRefused(403, StatusCode.PermissionDenied, "");
        await nodes.Direct.StepAsync(new() { TwinId = "lines", Blocks = 3 });
        await nodes.Direct.DeleteTwinAsync(new() { TwinId = "lines" });

        List<JsonNode> lines = await JsonApi.LinesAsync(stream).ToListAsync();
        Assert.Equal(["0", "1", "2"], lines.Select(line => (string?)line["frame"]?["block"]).OfType<string>());
        Assert.Equal("END_REASON_DELETED", (string?)lines[^1]["end"]!["reason"]);
    }
}
