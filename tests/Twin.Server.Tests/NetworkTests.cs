using System.Globalization;
using System.Text.RegularExpressions;
using Grpc.Core;
using Twin.Hosting;
using Twin.Hosting.Capacity;
using Twin.Hosting.Timing;
using Twin.Protocol;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests;

/// <summary>A twin of several cells, on a server.</summary>
public sealed class NetworkTests
{
    private const StatusCode Exhausted = StatusCode.ResourceExhausted;

    [Fact]
    public async Task AForkGoesOnAsItsOriginalThroughHandoversAndQueuedCommands()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network());
        await server.StepAsync(30);
        await server.Api.ApplyAsync(Given.Apply(new Command { Cell = "idle", HandOver = new() { Id = "u0" } }));
        await server.Api.ApplyAsync(
            new() { AtBlock = 50, Commands = { new Command { Cell = "b", SetCell = new() { Asleep = true } } } });

        await server.Api.CreateTwinAsync(new() { TwinId = "fork", ForkOf = "t", Clock = Given.Lockstep });

        Frame[] forked = [.. (await server.StepAsync(40, "fork")).Frames];
        Assert.Equal((await server.StepAsync(40, "t")).Frames.Results(), forked.Results());
        Assert.Equal(3, forked.SelectMany(frame => frame.Handovers).DistinctBy(handover => handover.Cause).Count());
    }

    [Fact]
    public async Task EvaluateScoresTheNamedCellAndChangesNothing()
    {
        await using var server = await ServerUnderTest.StartAsync();
        await server.CreateAsync("t", Given.Lockstep, Given.Network());
        await server.CreateAsync("untouched", Given.Lockstep, Given.Network());
        Frame last = (await server.StepAsync(20, "t")).Frames[^1];
        await server.StepAsync(20, "untouched");

        EvaluateResponse scored = await server.Api.EvaluateAsync(new() { Cell = "c" });
        await server.Api.EvaluateAsync(new() { Cell = "b" });
        await server.Api.EvaluateAsync(new() { Cell = "idle" });

        // Its user stands still in free space, and the other cells are far away.
        Assert.Equal("far", Assert.Single(scored.Users).Id);
        Assert.Equal(last.Cells.Single(cell => cell.Id == "c").SumRateBpsHz, scored.SumRateBpsHz, 0.1);
        await Refused.WithAsync(StatusCode.InvalidArgument, "cell: name a cell", server.Api.EvaluateAsync(new()));
        await Refused.WithAsync(StatusCode.NotFound, "cell: ", server.Api.EvaluateAsync(new() { Cell = "d" }));
        Assert.Equal(
            (await server.StepAsync(20, "untouched")).Frames.Results(),
            (await server.StepAsync(20, "t")).Frames.Results());
    }

    [Fact]
    public async Task TheNamedCellAloneIsMeasuredAndCalibrated()
    {
        await using var server = await ServerUnderTest.StartAsync();
        Scenario scenario = Given.Network();
        scenario.Hardware = new() { PhaseErrorRad = 0.6 };
        await server.CreateAsync("t", Given.Lockstep, scenario);
        async Task<double> SurpriseAsync() => (await server.StepAsync(5)).Frames
            .Select(frame => frame.Cells.Single(cell => cell.Id == "c")).Skip(2)
            .Average(cell => Math.Abs(cell.SumRateBpsHz - cell.PlannedSumRateBpsHz));
        double before = await SurpriseAsync();

        MeasureStackResponse probed =
            await server.Api.MeasureStackAsync(new() { Cell = "c", Configurations = 80, SnrDb = 40 });
        CalibrateResponse fit =
            await server.Api.CalibrateAsync(new() { Cell = "c", Measurements = probed.Measurements });

        Assert.InRange(fit.HeldOutErrorDb, -45, -30);
        Assert.InRange(await SurpriseAsync() / before, 0, 0.5);
        Assert.Equal([false, false, true, false], (await server.GetAsync()).Settings.Cells.Select(c => c.Calibrated));
        await Refused.WithAsync(StatusCode.InvalidArgument, "cell: name", server.Api.MeasureStackAsync(new()));
        await Refused.WithAsync(
            StatusCode.InvalidArgument, "measurements",
            server.Api.CalibrateAsync(new() { Cell = "a", Measurements = probed.Measurements }));
    }

    [Fact]
    public async Task TheLimitOnWorkIsOfAllCellsTogether()
    {
        // A sweep is 2 x 9 x 9 x 2 = 324 units in three cells, and 576 in c.
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { WorkPerBlock = 10 * 1548 });
        static Command Sweeps(uint sweeps, string cell = "") =>
            new() { Cell = cell, SetOptimizer = new() { Sweeps = sweeps } };
        Scenario scenario = Given.Network();
        scenario.Events.Add(new Event { AtS = 1, Command = Sweeps(22, "c") });
        await Refused.WithAsync(Exhausted, "scenario.events", server.CreateAsync("t", Given.Lockstep, scenario));
        scenario.Optimizer.Sweeps = 11;
        await Refused.WithAsync(Exhausted, "scenario: ", server.CreateAsync("t", Given.Lockstep, scenario));
        await server.CreateAsync("t", Given.Lockstep, Given.Network());

        await server.Api.ApplyAsync(Given.Apply(Sweeps(21, "c")));

        await Refused.WithAsync(Exhausted, "commands[0]", server.Api.ApplyAsync(Given.Apply(Sweeps(5, "a"))));
        await Refused.WithAsync(
            Exhausted, "commands[1]", server.Api.ApplyAsync(Given.Apply(Sweeps(10), Sweeps(11, "b"))));
        await server.Api.ApplyAsync(Given.Apply(Sweeps(10)));
    }

    [Fact]
    public async Task MemoryIsSetAsideForEveryCellThatUsersCanReach()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { MemoryBytes = 400 << 20 });
        static Scenario City(uint users) =>
            new() { Preset = Preset.Street, Cells = { Given.Grid(300) }, Crowds = { new Crowd { Count = users } } };

        await Refused.WithAsync(Exhausted, "scenario: this needs", server.CreateAsync("t", Given.Lockstep, City(3000)));
        await server.CreateAsync("t", Given.Lockstep, City(10));
    }

    [Fact]
    public async Task TheLargestNetworkIsDescribedAndListedWithinAClientsUsualLimit()
    {
        await using var server = await ServerUnderTest.StartAsync(new HostLimits { MemoryBytes = 1L << 40 });
        Scenario scenario = Given.Scenario();
        scenario.Cells.AddRange(Given.Grid(3000));
        scenario.Hardware = new() { StuckFraction = 0.5 };
        foreach ((int i, CellSettings cell) in scenario.Cells.Index())
        {
            cell.Id = $"{i}".PadLeft(128, '格');
        }

        scenario.Cells[0].Metasurface = new() { Layers = 16, AtomsX = 64, AtomsY = 64 };
        scenario.Cells[0].Hardware = new() { StuckFraction = 1 };
        await server.CreateAsync("t", Given.Lockstep, scenario);

        TwinInfo twin = await server.GetAsync();
        ListTwinsResponse list = await server.Api.ListTwinsAsync(new());

        Assert.InRange(twin.CalculateSize(), 2 << 20, (4 << 20) - 1000);
        Assert.Equal(["cells"], twin.OmittedFields);
        Assert.Equal((3000, 3000u), (twin.Settings.Cells.Count, list.Twins[0].CellCount));
        Assert.InRange(list.CalculateSize(), 1, 1000);
        using Following stream = await server.SubscribeAsync(new() { CellIds = { scenario.Cells[^1].Id } });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task MetricsHaveEachCell(bool hasTraffic)
    {
        await using var server = await ServerUnderTest.StartAsync();
        Scenario scenario = Given.Network();
        scenario.Crowds[0].Traffic = hasTraffic ? scenario.Crowds[0].Traffic : null;
        scenario.Events.Add(new Event { Command = new() { SetBlockage = new() { Id = "far", LossDb = 150 } } });
        await server.CreateAsync("t", Given.Lockstep, scenario);
        Frame[] frames = [.. (await server.StepAsync(150)).Frames];

        Dictionary<string, double> series = await ScrapeAsync(server);

        HandoverEvent[] left = [.. frames.SelectMany(frame => frame.Handovers).Where(moved => moved.FromCell == "b")];
        Assert.Equal(left.Length, series["""twin_handovers_total,cell="b"""]);
        Assert.Equal(left.Count(moved => moved.PingPong), series["""twin_ping_pongs_total,cell="b"""]);
        Assert.Equal(1.5, series.Where(one => one.Key.Contains("_coverage_seconds")).Sum(one => one.Value), 1e-9);
        Assert.Equal(frames[50..].Sum(frame => frame.Handovers.Count), series["twin_network_handovers"]);
        double bits = frames.SelectMany(frame => frame.Users).Where(user => user is { Cell: "a", Slice: "s" })
            .Sum(user => (double)user.DeliveredBits);
        Assert.Equal(bits, series.GetValueOrDefault("""twin_delivered_bits_total,cell="a",slice="s"""));
        Assert.Equal(hasTraffic, series.ContainsKey("""twin_cell_prb_usage,cell="a"""));
        Assert.DoesNotContain(series.Keys, key => key.Contains("default") || key.Contains("idle"));
    }

    [Fact]
    public async Task CellsPastAHundredShareOneSeries()
    {
        await using var server = await ServerUnderTest.StartAsync();
        Scenario scenario = Given.Scenario();
        scenario.Cells.AddRange(Given.Grid(150));
        scenario.Channel.Model = ChannelModel.FreeSpace;
        scenario.Crowds.Add(new Crowd { Count = 500, Area = new() { RadiusM = 600 }, Traffic = new() });
        scenario.Slices.Add(new Slice { Name = "s", Share = 0.1 });
        await server.CreateAsync("t", Given.Lockstep, scenario);
        Frame[] frames = [.. (await server.StepAsync(2)).Frames];

        var delivered = (await ScrapeAsync(server)).Where(one => one.Key.Contains("_delivered_bits_total")).ToList();

        Assert.InRange(frames[0].Cells.Count, 110, 150);
        Assert.InRange(delivered.Count, 90, 101);
        Assert.Equal(frames.SelectMany(f => f.Users).Sum(u => (double)u.DeliveredBits), delivered.Sum(s => s.Value));
    }

    [Fact]
    public void TheTimeOfBorrowedThreadsIsCounted()
    {
        TimeProvider time = TimeProvider.System;
        var workers = new MeteredWorkers(time) { Count = 2 };
        using var both = new Barrier(2);
        double[] spentS = new double[2];
        int owner = Environment.CurrentManagedThreadId;

        workers.ForEach(2, _ =>
        {
            both.SignalAndWait(Eventually.Timeout);
            double start = time.ThreadSeconds();
            bool isOwn = Environment.CurrentManagedThreadId == owner;
            while ((spentS[isOwn ? 0 : 1] = time.ThreadSeconds() - start) < (isOwn ? 0.1 : 0.02))
            {
            }
        });

        Assert.InRange(workers.LentSeconds, time.HasThreadTime() ? spentS[1] : 0, spentS[0]);
    }

    /// <summary>The twin's series, each by its name and its labels after the twin's, less the last quote.</summary>
    private static async Task<Dictionary<string, double>> ScrapeAsync(ServerUnderTest server)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string page = await http.GetStringAsync($"{server.Server.HttpAddress}/metrics");
        return Regex.Matches(page, """(?m)^(\w+)\{otel_scope_name="Twin",twin="t"(.*?)"?\} (\S+)$""").ToDictionary(
            line => line.Groups[1].Value + line.Groups[2].Value,
            line => double.Parse(line.Groups[3].Value, CultureInfo.InvariantCulture));
    }
}
