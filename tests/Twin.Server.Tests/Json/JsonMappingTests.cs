using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;
using NJsonSchema;
using NSwag;
using Twin.Formats;
using Twin.Protocol;
using Twin.Server.Json;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests.Json;

/// <summary>Against protobuf's own JSON and NSwag's OpenAPI, on random messages of every call.</summary>
public sealed class JsonMappingTests
{
    private const int Rounds = 10;

    private static readonly JsonFormatter Reference =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    private readonly RandomMessages messages = new(seed: 1);

    [Fact]
    public void ARequestIsReadFromProtobufsJson()
    {
        // Between them they hold scenarios, commands, measurements, bytes and a map.
        for (int round = 0; round < 5 * Rounds; round++)
        {
            AssertRead<CreateTwinRequest>();
            AssertRead<StepRequest>();
            AssertRead<CalibrateRequest>();
            AssertRead<CheckScenarioRequest>();
            AssertRead<SubscribeRequest>();
        }

        void AssertRead<T>()
            where T : IMessage, new()
        {
            var sent = (T)messages.Of(new T().Descriptor);
            Assert.Equal(sent, Read<T>(Encoding.UTF8.GetBytes(Reference.Format(sent))));
            Assert.Equal(sent, Read<T>(Encoding.UTF8.GetBytes(JsonFormatter.Default.Format(sent))));
        }
    }

    [Fact]
    public async Task AReplyIsProtobufsJsonAndFitsTheOpenApiDocument()
    {
        await using var server = await ServerUnderTest.StartAsync();
        using var json = new JsonApi(server.Server.HttpAddress);
        NSwag.OpenApiDocument document =
            await NSwag.OpenApiDocument.FromJsonAsync(await json.Http.GetStringAsync("/openapi.json"));

        Assert.Equal(JsonApi.Methods.Count(), document.Paths.Count);
        foreach (MethodDescriptor method in JsonApi.Methods)
        {
            OpenApiOperation call = document.Paths[$"/simtwin.v1.TwinService/{method.Name}"]["post"];
            Assert.NotEmpty(call.Description);
            for (int round = 0; round < Rounds; round++)
            {
                await AssertWrittenAsync(method.InputType, call.RequestBody.Content.Single().Value.Schema);
                await AssertWrittenAsync(method.OutputType, call.Responses["200"].Content.Single().Value.Schema);
            }

            JsonNode refusal = (await json.CallAsync(method.Name, """{"colour": 1}""")).Body;
            Assert.Empty(call.Responses["default"].Schema.Validate(refusal.ToJsonString()));
            Assert.NotEmpty(call.Responses["200"].Content.Single().Value.Schema.Validate(refusal.ToJsonString()));
        }

        Assert.Contains("Default 1.", document.Definitions["StepRequest"].Properties["blocks"].Description);

        async Task AssertWrittenAsync(MessageDescriptor type, JsonSchema schema)
        {
            IMessage message = messages.Of(type);
            string line = await WriteAsync(message);
            Assert.Empty(schema.Validate(line));
            Assert.Equal(message, JsonParser.Default.Parse(line, type));
        }
    }

    [Fact]
    public async Task DefaultsAreWrittenButNotThoseOfTrafficAndCellsThatATwinLacks()
    {
        var user = new UserFrame { QueueBits = 0, Cell = "a", SinrDb = double.NaN, SubbandSinrDb = { 0 } };
        var counted = new Frame { Users = { user } };
        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse(Reference.Format(counted)), JsonNode.Parse(await WriteAsync(counted))));

        string uncounted = await WriteAsync(new UserFrame());
        Assert.Contains("\"rate_bps_hz\":0", uncounted);
        Assert.DoesNotMatch("\"(delivered_bits|out_of_coverage|sinr_db|subband_sinr_db)\"", uncounted);
    }

    [Theory]
    [InlineData("\uFEFF{}")]
    [InlineData("""{"blocks": null, "commands": null}""")]
    public void AByteOrderMarkAndNullsSetNothing(string body) =>
        Assert.Equal(new StepRequest(), Read<StepRequest>(Encoding.UTF8.GetBytes(body)));

    [Fact]
    public void AScenarioIsSpeltAsInAFile()
    {
        Scenario read = Read<CreateTwinRequest>(
            """{"scenario": {"channel": {"model": "block"}, "users": [{"id": 7, "position": [1,5, 2]}]}}"""u8).Scenario;
        Assert.Equal(ChannelModel.Block, read.Channel.Model);
        Assert.Equal(new User { Id = "7", Position = new() { XM = 1, YM = 5, ZM = 2 } }, read.Users.Single());
    }

    [Theory]
    [InlineData("{\n'blocks': 1}", "the request is not valid JSON at line 2, byte 1")]
    [InlineData("{blocks: 1}", "the request is not valid JSON at line 1, byte 2")]
    [InlineData("{} {}", "the request is not valid JSON")]
    [InlineData(" \r\n", "the request is empty")]
    [InlineData("[]", "the request must be one JSON object")]
    [InlineData("""{"blcks": 1}""", "blcks: unknown key; did you mean 'blocks'?")]
    [InlineData("""{"blocks": 1.5}""", "blocks: must be a whole number")]
    [InlineData("{\n\"blocks\": 1,\n\"blocks\": 2}", "blocks: this key is on line 2 already")]
    [InlineData("""{"include": ["chanels"]}""", "include[0]: 'chanels' is unknown; did you mean 'channels'?")]
    [InlineData("""{"commands": [null]}""", "commands[0]: this entry is empty")]
    [InlineData("""{"twin_id": "\ud800"}""", "the text on line 1 is not valid Unicode")]
    public void AWrongRequestIsRefusedWithItsPlace(string body, string messageStart) => Assert.StartsWith(
        messageStart, Assert.Throws<InputException>(() => Read<StepRequest>(Encoding.UTF8.GetBytes(body))).Message);

    [Fact]
    public void ADamagedRequestIsReadOrRefusedAndNeverAFault()
    {
        var random = new Random(2);
        int refused = 0;
        for (int round = 0; round < 500; round++)
        {
            byte[] body = Encoding.UTF8.GetBytes($"{messages.Of(CreateTwinRequest.Descriptor)}");
            body[random.Next(body.Length)] = random.Next(2) == 0 ? body[random.Next(body.Length)] : (byte)random.Next();
            Exception? thrown = Record.Exception(() => Read<CreateTwinRequest>(body));
            Assert.True(thrown is null or InputException, $"{thrown}");
            refused += thrown is null ? 0 : 1;
        }

        Assert.InRange(refused, 200, 499);
        Assert.Throws<InputException>(() => Read<StepRequest>([.. Enumerable.Repeat((byte)'[', 100_000)]));
    }

    [Theory]
    [InlineData("""{"commands": [ITEMS]}""", "{}")]
    [InlineData("""{"commands": [ITEMS]}""", """{"add_user": {"id": "a", "position": [1, 2]}}""")]
    [InlineData("""{"commands": [{"impose": {"configuration": {"phases_rad": [ITEMS]}}}]}""", "0")]
    [InlineData("""{"commands": [{"impose": {"configuration": {"phases_rad": [ITEMS]}}}]}""", "0.12345678901234567")]
    [InlineData("""{"twin_id": "ITEMS"}""", "abcdefgh")]
    public void ReadingAllocatesAboutWhatWasWeighed(string around, string item)
    {
        byte[] body = Encoding.UTF8.GetBytes(around.Replace("ITEMS", string.Join(',', Enumerable.Repeat(item, 5000))));
        Read<StepRequest>(body);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Read<StepRequest>(body);

        // Each value's path and box are garbage at once, and so not weighed. For a short number they are half.
        double ratio = (GC.GetAllocatedBytesForCurrentThread() - before) / (double)new JsonRequest(body).Weigh();
        Assert.InRange(ratio, 0.25, 2.5);
    }

    private static T Read<T>(ReadOnlySpan<byte> body)
        where T : IMessage, new()
    {
        var request = new JsonRequest(body);
        request.Weigh();
        return request.Read<T>();
    }

    private static async Task<string> WriteAsync(IMessage message)
    {
        using var body = new MemoryStream();
        HttpResponse response = new DefaultHttpContext { Response = { Body = body } }.Response;
        using var replies = new JsonReplies(response);
        await replies.WriteAsync(message, JsonReplies.MediaType);
        await response.BodyWriter.FlushAsync();
        string line = Encoding.UTF8.GetString(body.ToArray());
        Assert.Equal(line.Length - 1, line.IndexOfAny(['\n', '\r', '\u2028']));
        return line;
    }
}
