using Grpc.Core;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class CellSubscriptionTests
{
    [Theory]
    [InlineData("""{"cell_ids": ["b", "c"]}""")]
    [InlineData("""{"cell_ids": ["a"], "user_ids": ["u1", "u2", "far"]}""")]
    [InlineData("""{"cell_ids": ["a", "idle"], "omit_configuration": true}""")]
    [InlineData("""{"omit_configuration": true}""")]
    [InlineData("{}")]
    public async Task AStreamIsTheWholeOneLessWhatWasNotAskedFor(string json)
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network(blocks: 100));
        SubscribeRequest request = SubscribeRequest.Parser.ParseJson(json);
        request.Window = new() { Blocks = 20 };
        using Following some = await server.SubscribeAsync(request);
        using Following all =
            await server.SubscribeAsync(new() { Include = { FramePart.Measurements }, Window = request.Window });
        await server.StepAsync(100);
        List<SubscribeResponse> whole = await all.ToEndAsync(EndReason.Finished);
        List<SubscribeResponse> got = await some.ToEndAsync(EndReason.Finished);

        bool Cell(string id) => request.CellIds.Count == 0 || request.CellIds.Contains(id);
        bool User(string id) => request.UserIds.Count == 0 || request.UserIds.Contains(id);
        foreach (Frame frame in whole.Frames())
        {
            Assert.All(frame.Users, user => Assert.Equal(4, user.Measurements.Count));
            frame.Configuration = request.OmitConfiguration || !Cell("a") ? null : frame.Configuration;
            Keep(frame.Cells, cell => Cell(cell.Id));
            Keep(frame.Users, user => Cell(user.Cell) && User(user.Id));
            Keep(frame.Handovers, moved => (Cell(moved.FromCell) || Cell(moved.ToCell)) && User(moved.User));
            frame.Cells.Where(_ => request.OmitConfiguration).ToList().ForEach(cell => cell.Configuration = null);
            frame.Users.Where(_ => request.CellIds.Count == 0).ToList().ForEach(user => user.Measurements.Clear());
        }

        foreach (WindowStatistics window in whole.Windows())
        {
            Keep(window.Cells, cell => Cell(cell.Id));
            Keep(window.Users, user => Cell(user.Cell) && User(user.Id));
        }

        Assert.Equal(whole.Frames(), got.Frames());
        Assert.Equal(whole.Windows(), got.Windows());
        Assert.NotEmpty(got.Frames().SelectMany(frame => frame.Handovers));
        Assert.Equal(5, got.Windows().Count(window => window.Cells.Count > 0));
    }

    [Fact]
    public async Task MeasurementsAreWrittenForChosenCellsAndForAStepThatAsks()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network());
        Frame asked = (await server.Api.StepAsync(new() { Include = { FramePart.Measurements } })).Frames[0];
        using Following stream = await server.SubscribeAsync(new() { CellIds = { "c" }, Start = new() });
        Frame plain = (await server.StepAsync(1)).Frames[0];

        Assert.All(asked.Users, user => Assert.Equal(user.Cell, user.Measurements[0].Cell));
        Assert.All(plain.Users, user => Assert.Empty(user.Measurements));
        Assert.Equal(4, (await stream.FramesAsync(2))[1].Users.Single().Measurements.Count);
    }

    [Fact]
    public async Task ATriggerOnACellClearsWhenItFallsSilent()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network(blocks: 40));
        using Following stream = await server.SubscribeAsync(new()
        {
            OmitFrames = true,
            Window = new() { Blocks = 10 },
            Triggers =
            {
                new Trigger { Kpi = "power_share", Cell = "c", Above = 0.5 },
                new Trigger { Kpi = "handovers", Cell = "c", Above = 0 },
            },
        });
        await server.StepAsync(20);
        await server.Api.StepAsync(
            new() { Blocks = 20, Commands = { new Command { Cell = "c", SetCell = new() { Asleep = true } } } });

        Assert.Equal(
            ["0 True 0.1", "0 False 0.3", "1 True 0.3", "1 False 0.4"],
            (await stream.ToEndAsync(EndReason.Finished)).Select(message => message.Trigger).OfType<TriggerEvent>()
                .Select(change => $"{change.Index} {change.Fired} {change.TimeS:0.0}"));
    }

    [Theory]
    [InlineData("""{"cell_ids": ["a", "d"]}""", StatusCode.NotFound, "cell_ids[1]: there is no cell 'd'; there are")]
    [InlineData("""{"twin_id": "one", "cell_ids": [""]}""", StatusCode.NotFound, "cell_ids[0]: ")]
    [InlineData("""{"window": {}, "triggers": [{"kpi": "bler", "below": 1, "cell": "d"}]}""",
        StatusCode.NotFound, "triggers[0].cell: ")]
    [InlineData("""{"window": {}, "cell_ids": ["a"], "triggers": [{"kpi": "bler", "below": 1, "cell": "b"}]}""",
        StatusCode.InvalidArgument, "triggers[0].cell: ")]
    public async Task ACellThatCannotBeFollowedIsRefused(string request, StatusCode code, string start)
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network());
        await server.CreateAsync("one", Given.Lockstep);
        using var call = server.Api.Subscribe(SubscribeRequest.Parser.ParseJson(request));
        await Refused.WithAsync(code, start, call.ResponseStream.MoveNext());
    }

    private static void Keep<T>(ICollection<T> items, Func<T, bool> isKept) =>
        items.Where(item => !isKept(item)).ToList().ForEach(item => items.Remove(item));
}
