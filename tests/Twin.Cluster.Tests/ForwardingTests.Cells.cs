using Grpc.Core;
using Twin.Protocol;

namespace Twin.Cluster.Tests;

public sealed partial class ForwardingTests
{
    [Fact]
    public async Task ChosenCellsComeWithTheirMeasurementsWindowsAndTriggers()
    {
        const string Id = "cells";
        await Api.CreateTwinAsync(new() { TwinId = Id, Scenario = Given.Network(), Clock = Given.Lockstep });
        var request = new SubscribeRequest
        {
            TwinId = Id,
            Start = new(),
            CellIds = { "b" },
            Window = new() { Blocks = 20 },
            Triggers = { new Trigger { Kpi = "handovers", Cell = "b", Above = 0 } },
        };
        using Following remote = await Following.StartAsync(Api, request);
        await Api.StepAsync(new() { TwinId = Id, Blocks = 61 });
        SubscribeResponse[] relayed = await ResultsAsync(remote, 1, 60);
        using Following local = await Following.StartAsync(nodes.Direct, request);

        Assert.Equal(await ResultsAsync(local, 1, 60), relayed);
        Assert.Equal(
            [("b", 4)],
            relayed.Frames().SelectMany(frame => frame.Users).Select(u => (u.Cell, u.Measurements.Count)).Distinct());
        Assert.Contains(relayed, message => message.Trigger is { Fired: true });
        using var unknown = Api.Subscribe(new() { TwinId = Id, CellIds = { "d" } });
        await Refused.WithAsync(StatusCode.NotFound, "cell_ids[0]", unknown.ResponseStream.MoveNext());
        await Api.DeleteTwinAsync(new() { TwinId = Id });
    }
}
