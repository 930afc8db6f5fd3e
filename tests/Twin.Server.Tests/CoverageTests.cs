using Google.Protobuf;
using Grpc.Core;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

public sealed class CoverageTests
{
    [Fact]
    public async Task InFreeSpaceTheSnrFallsWithTheSquareOfDistanceAndWithTheCosineOffTheAim()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, new() { Channel = new() { Model = ChannelModel.FreeSpace } });
        var aim = new Command { SetAim = new() { AzimuthDeg = 30, DowntiltDeg = 20 } };
        await server.Api.ApplyAsync(new() { Commands = { aim } });
        var request =
            new GetCoverageRequest { Center = new() { XM = 90, YM = 40, ZM = 2 }, StepM = 30, Columns = 4, Rows = 3 };
        GetCoverageResponse map = await server.Api.GetCoverageAsync(request);

        double GainDb(int i)
        {
            (double x, double y, double down) = (45 + (30 * (i % 4)), 10 + (30 * (i / 4)), 8);
            (double turn, double tilt) = (double.DegreesToRadians(30), double.DegreesToRadians(20));
            double ahead = (((x * Math.Cos(turn)) + (y * Math.Sin(turn))) * Math.Cos(tilt)) + (down * Math.Sin(tilt));
            return 10 * Math.Log10(ahead / Math.Pow((x * x) + (y * y) + (down * down), 1.5));
        }

        Assert.Equal(Enumerable.Repeat(0, 12), map.BestCells);
        Assert.All(map.SnrDb, (db, i) => Assert.Equal(GainDb(i) - GainDb(0), db - map.SnrDb[0], 0.02));

        await server.Api.ApplyAsync(new() { Commands = { new Command { SetPowerBudget = new() { PowerDbm = 17 } } } });
        Assert.Equal(map.SnrDb[5] + 7, (await server.Api.GetCoverageAsync(request)).SnrDb[5], 0.001);
    }

    [Fact]
    public async Task TheBorderFollowsOffsetPowerAimAndSleepAndZeroDbIsWhereFramesEndCoverage()
    {
        await using var server = await ServerUnderTest.StartAsync();
        var scenario = new Scenario
        {
            Channel = new() { Model = ChannelModel.FreeSpace },
            Radio = new() { HeightM = 0, DowntiltDeg = 0, PowerDbm = -17 },
            Cells =
            {
                new CellSettings { Id = "west", Position = new(), AzimuthDeg = 0 },
                new CellSettings { Id = "east", Position = new() { XM = 300 }, AzimuthDeg = 180 },
            },
        };
        scenario.Users.AddRange(
            Enumerable.Range(0, 30).Select(i => new User { Id = $"u{i}", Position = new() { XM = 5 + (10 * i) } }));
        await server.CreateAsync("t", Given.Lockstep, scenario);
        async Task<GetCoverageResponse> AfterAsync(params Command[] commands)
        {
            await server.Api.StepAsync(new() { Commands = { commands }, Blocks = 0 });
            return await server.Api.GetCoverageAsync(
                new() { Center = new() { XM = 150 }, StepM = 10, Columns = 30, Rows = 1 });
        }

        async Task<int> WestsAfterAsync(params Command[] commands) =>
            (await AfterAsync(commands)).BestCells.Count(cell => cell == 0);

        GetCoverageResponse map = await AfterAsync();
        var users = (await server.StepAsync(1)).Frames[0].Users;
        Assert.Equal(users.Select(user => user.Cell), map.BestCells.Select(cell => scenario.Cells[cell].Id));
        Assert.Equal(users.Select(user => user.OutOfCoverage), map.SnrDb.Select(db => db < 0));
        Assert.InRange(users.Count(user => user.OutOfCoverage), 1, 29);

        // 6 dB is twice the distance.
        Assert.Equal(20, await WestsAfterAsync(new Command { Cell = "west", SetCell = new() { OffsetDb = 6 } }));
        var louder = new Command { Cell = "east", SetPowerBudget = new() { PowerDbm = -5 } };
        Assert.Equal(10, await WestsAfterAsync(louder));
        Assert.Equal(0, await WestsAfterAsync(new Command { Cell = "west", SetAim = new() { AzimuthDeg = 180 } }));
        Assert.Equal(30, await WestsAfterAsync(new Command { Cell = "east", SetCell = new() { Asleep = true } }));
        GetCoverageResponse dark = await AfterAsync(new Command { Cell = "west", SetCell = new() { Asleep = true } });
        Assert.Equal([(-1, -300f)], dark.BestCells.Zip(dark.SnrDb).Distinct());
        await server.Api.ResetAsync(new());
        Assert.Equal(map, await AfterAsync());
    }

    [Fact]
    public async Task WhatIsBadOrHasNoMapIsRefusedByFieldAndTheTurnIsGivenBack()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep);
        (string Field, GetCoverageRequest Request)[] bad =
        [
            ("step_m", new() { StepM = 0 }),
            ("center.y_m", new() { Center = new() { YM = double.NaN } }),
            ("columns", new() { Columns = uint.MaxValue, Rows = uint.MaxValue }),
            ("rows", new() { Rows = 0 }),
            ("rows", new() { Columns = 257, Rows = 256 }),
        ];
        foreach ((string field, GetCoverageRequest request) in bad)
        {
            await Refused.WithAsync(StatusCode.InvalidArgument, field, server.Api.GetCoverageAsync(request));
        }

        const string Route = "time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg\n0,a,1e-7,-90,0,90,120\n";
        var traced = new ChannelSettings
        {
            Model = ChannelModel.Paths,
            Content = ByteString.CopyFromUtf8(Route),
        };
        await server.CreateAsync("route", Given.Lockstep, new() { Channel = traced });
        await Refused.WithAsync(
            StatusCode.FailedPrecondition, "channel.model", server.Api.GetCoverageAsync(new() { TwinId = "route" }));
        Assert.Equal(101 * 101, (await server.Api.GetCoverageAsync(new())).SnrDb.Count);
    }
}
