using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Reflection.V1;
using Twin.Hosting;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class SubscribeTests
{
    [Fact]
    public async Task SubscribersGetWhatStepReturnsCutToWhatEachAskedFor()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep);
        using Following plain = await server.SubscribeAsync();
        using Following narrow = await server.SubscribeAsync(new()
        {
            UserIds = { "u1", "still-to-come" },
            EveryNthBlock = 3,
            OmitConfiguration = true,
            Include = { FramePart.ApertureFields },
        });

        var whole = (await server.Api.StepAsync(new()
        {
            Blocks = 7,
            Commands = { Given.Weight("u1", 2) },
            Include = { FramePart.Channels, FramePart.ApertureFields, FramePart.Commands },
        })).Frames;

        Assert.All(whole.SelectMany(frame => frame.Users), user => Assert.Equal(9, user.ApertureField.Real.Count));
        Assert.Single(whole[0].Commands);
        Assert.Equal(whole.Select(frame => Cut(frame, keepsFields: false)), await plain.FramesAsync(7));
        List<Frame> thinned =
            [.. whole.Where(frame => frame.Block % 3 == 0).Select(frame => Cut(frame, keepsFields: true))];
        thinned.ForEach(frame => frame.Configuration = null);
        thinned.ForEach(frame => frame.Users.RemoveAt(0));
        Assert.Equal(thinned, await narrow.FramesAsync(3));

        static Frame Cut(Frame frame, bool keepsFields)
        {
            Frame cut = frame.Clone();
            cut.Commands.Clear();
            foreach (UserFrame user in cut.Users)
            {
                (user.Channel, user.BelievedChannel, user.ApertureField) =
                    (null, null, keepsFields ? user.ApertureField : null);
            }

            return cut;
        }
    }

    [Fact]
    public async Task HeavyPartsAreComputedOnlyWhileSomeoneAsks()
    {
        await using var server = await ServerUnderTest.StartAsync();
        List<bool> computed = [];
        var source = new ScriptedSource { Shape = (_, options) => computed.Add(options.Channels) };
        HostedTwin twin = await server.AddAsync("t", Given.Lockstep, source);
        using (await server.SubscribeAsync(new() { Include = { FramePart.Channels } }))
        {
            await server.StepAsync(1);
        }

        await Eventually.HoldsAsync(() => twin.Feed.SubscriberCount == 0);
        await server.StepAsync(1);
        Assert.Equal([true, false], computed);
    }

    [Fact]
    public async Task AStreamStartsInTheHistoryOrTheFutureButNotBeforeOrInAnUnknownEpoch()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { HistoryBytes = 16_384 });
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource { BlockCount = 110 });
        await server.StepAsync(100);
        ulong oldest = (await server.GetAsync()).OldestBlock;

        RpcException gone = await Refused.WithAsync(
            StatusCode.OutOfRange, "start.block", server.SubscribeAsync(
                new() { Start = new() { Block = oldest - 1 } }));
        Assert.Equal($"{oldest}", gone.Trailers.GetValue("twin-oldest-block"));
        Assert.EndsWith($" {oldest}", gone.Status.Detail);
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "start.epoch", server.SubscribeAsync(new() { Start = new() { Epoch = 2 } }));

        using Following past = await server.SubscribeAsync(new() { Start = new() { Epoch = 1, Block = oldest } });
        using Following future = await server.SubscribeAsync(new() { Start = new() { Block = 105 } });
        using Following never = await server.SubscribeAsync(
            new() { Start = new() { Block = ulong.MaxValue }, EveryNthBlock = 7, Window = new() });
        await server.StepAsync(20);
        List<SubscribeResponse> messages = await past.ToEndAsync(EndReason.Finished);
        Assert.Equal(Given.Blocks((int)oldest, 110 - (int)oldest), messages.Frames().Blocks());
        Assert.Equal(new Cursor { Epoch = 1, Block = 110 }, messages[^1].End.Next);
        Assert.Equal(Given.Blocks(105, 5), (await future.ToEndAsync(EndReason.Finished)).Frames().Blocks());
        Assert.Empty((await never.ToEndAsync(EndReason.Finished)).Frames());

        // A reset must not turn the gap into a silent one.
        await server.Api.ResetAsync(new());
        await Refused.WithAsync(
            StatusCode.OutOfRange, "start.block", server.SubscribeAsync(new() { Start = new() { Epoch = 1 } }));
    }

    [Fact]
    public async Task OpenAndResumedStreamsCrossAResetWithADiscontinuity()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        await server.StepAsync(2);
        using Following open = await server.SubscribeAsync();
        using Following ahead = await server.SubscribeAsync(new() { Start = new() { Block = 1000 } });
        await server.StepAsync(2);
        await server.Api.ResetAsync(new());
        await server.StepAsync(2);
        using Following resumed = await server.SubscribeAsync(new() { Start = new() { Epoch = 1, Block = 2 } });

        Assert.Equal(["1:2", "1:3", "Reset 2:0", "2:0", "2:1"], await PlacesAsync(open));
        Assert.Equal(["1:2", "1:3", "Reset 2:0", "2:0", "2:1"], await PlacesAsync(resumed));
        Assert.Equal(["Reset 2:0", "2:0", "2:1"], await PlacesAsync(ahead));

        static async Task<IEnumerable<string>> PlacesAsync(Following stream) =>
            (await stream.ThroughAsync(last => last.Frame is { Epoch: 2, Block: 1 })).Select(message => message switch
            {
                { Frame: { } frame } => $"{frame.Epoch}:{frame.Block}",
                { Discontinuity: { } jump } => $"{jump.Reason} {jump.Next.Epoch}:{jump.Next.Block}",
                _ => null,
            }).OfType<string>();
    }

    [Fact]
    public async Task AClientThatDropsAndResumesAgainAndAgainSeesEveryBlockOnce()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.AddAsync("t", Given.RealTime, new ScriptedSource(), waits: true);
        var random = new Random(1);
        List<Frame> seen = [];
        for (int life = 0; life < 30; life++)
        {
            using var connection = server.Connect();
            var start = new Cursor { Epoch = 1, Block = (ulong)seen.Count };
            using Following stream = await Following.StartAsync(new(connection), new() { Start = start });
            seen.AddRange(await stream.FramesAsync(random.Next(1, 30)));
        }

        Assert.Equal(Given.Blocks(0, seen.Count), seen.Blocks());
    }

    [Fact]
    public async Task AnIdleStreamGetsHeartbeatsAndNewsOfSettings()
    {
        await using var server =
            await ServerUnderTest.StartAsync(new HostLimits { Heartbeat = TimeSpan.FromMilliseconds(20) });
        await server.CreateAsync("t", Given.Lockstep);
        using Following stream = await server.SubscribeAsync(new() { EveryNthBlock = 100 });
        await server.StepAsync(5);

        await stream.FirstAsync(message => message.Heartbeat?.Next is { Epoch: 1, Block: 5 });
        await server.Api.ApplyAsync(Given.Apply(new Command { SetPowerBudget = new() { PowerDbm = 17 } }));
        TwinInfo news = (await stream.FirstAsync(message => message.Twin is not null)).Twin;
        Assert.Equal((17, 1u), (news.Settings.PowerDbm, news.Revision));
        await stream.FirstAsync(message => message.Heartbeat is not null);
    }

    [Fact]
    public async Task BadSubscriptionsAreRefusedByField()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { Subscribers = 1 });
        HostedTwin twin = await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        (string, SubscribeRequest)[] cases =
        [
            ("delivery", new() { Delivery = (Delivery)9 }),
            ("include[1]", new() { Include = { FramePart.Channels, FramePart.Unspecified } }),
            ("omit_frames", new() { OmitFrames = true }),
            ("window.blocks", new() { Window = new() { Blocks = uint.MaxValue } }),
            ("window.outage_below_bps_hz", new() { Window = new() { OutageBelowBpsHz = double.NaN } }),
            ("max_rate_hz", new() { Delivery = Delivery.Latest, MaxRateHz = -1 }),
            ("max_rate_hz", new() { MaxRateHz = 10 }),
        ];
        foreach ((string field, SubscribeRequest request) in cases)
        {
            await Refused.WithAsync(StatusCode.InvalidArgument, field, server.SubscribeAsync(request));
        }

        using (await server.SubscribeAsync())
        {
            await Refused.WithAsync(StatusCode.ResourceExhausted, "twin_id", server.SubscribeAsync());
        }

        await Eventually.HoldsAsync(() => twin.Feed.SubscriberCount == 0);
        using Following admitted = await server.SubscribeAsync();
    }

    [Fact]
    public async Task StoppingTheServerEndsStreamsAsUnavailable()
    {
        var options = new ServerOptions { StopTimeout = Eventually.Timeout };
        await using var server = await ServerUnderTest.StartAsync(options);
        await server.AddAsync("t", Given.Lockstep, new ScriptedSource());
        using Following stream = await server.SubscribeAsync();
        GrpcChannel connection = server.Connect();
        using var control = new TwinService.TwinServiceClient(connection).Control();

        // It keeps the connection open. .NET's client may lose the status of a call that still sends when that closes.
        using var other = new ServerReflection.ServerReflectionClient(connection).ServerReflectionInfo();
        await other.RequestStream.WriteAsync(new() { ListServices = "" });
        Assert.True(await other.ResponseStream.MoveNext());
        await control.RequestStream.WriteAsync(new() { Step = new() { Blocks = 3 } });
        Assert.True(await control.ResponseStream.MoveNext());
        await stream.FramesAsync(3);

        Task stopping = server.StopAsync();

        Assert.Equal(3u, (await stream.ToEndAsync(EndReason.Unavailable, StatusCode.Unavailable))[^1].End.Next.Block);
        await Refused.WithAsync(StatusCode.Unavailable, "the server is stopping", control.ResponseStream.MoveNext());
        await other.RequestStream.CompleteAsync();
        await stopping;
    }
}
