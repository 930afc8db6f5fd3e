using System.Diagnostics;
using System.Text.Json.Nodes;
using Grpc.Core;
using Grpc.Net.Client;
using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Cli.Tests;

/// <summary>A twin of several cells, from the command line.</summary>
public sealed class NetworkCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public NetworkCommandTests()
    {
        folder.Write("net.yaml", ThreeCells.WithTraffic);
        folder.Write("bare.yaml", ThreeCells.WithoutTraffic);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task TheSummaryAgreesWithTheFramesAndShowsNoTrafficWhereThereIsNone()
    {
        JsonNode[] frames = Json(await OutputAsync("run bare.yaml --blocks 80 --format jsonl --include measurements"));
        string summary = await OutputAsync("run bare.yaml --blocks 80");

        JsonNode[] handovers = [.. frames.SelectMany(frame => frame["handovers"]!.AsArray())!];
        int pingPongs = handovers.Count(handover => (bool)handover["ping_pong"]!);
        Assert.Matches($@"Handovers +{handovers.Length}, with {pingPongs} ping-pongs", summary);
        Assert.Matches($@"│ b( +│ +[\d.]+){{2}} │ +{handovers.Count(h => $"{h["from_cell"]}" == "b")} │", summary);
        Assert.Matches(@"│ far +│ +c │ +0 │", summary);
        Assert.Matches("Cells +4, of which 3 had users", summary);
        Assert.DoesNotMatch("Traffic|arrived|PRBs", summary);
        JsonNode far = frames[0]["users"]![0]!;
        Assert.Equal(("c", "c"), ($"{far["cell"]}", $"{far["measurements"]![0]!["cell"]}"));
        Assert.Null(far["delivered_bits"]);
    }

    [Fact]
    public async Task TheSummaryOfALargeNetworkIsShort()
    {
        string summary = await OutputAsync("run net.yaml --blocks 3 --set crowds[0].count=569");

        Assert.Contains("570, of whom the 10 with the lowest rates are shown", summary);
        Assert.InRange(summary.Split('\n').Length, 30, 60);
        Assert.InRange(summary.Split('\n').Where(line => line.Contains('│')).Max(line => line.Length), 40, 80);
    }

    [Fact]
    public async Task CellsAreSteeredWatchedAndListed()
    {
        using var server = await ServeProcess.StartAsync(folder.Path, "net.yaml", "--clock", "lockstep");
        string at = $"--server {server.GrpcAddress}";

        await OutputAsync($"send {at} --cell idle", "hand_over: {id: far}", "{cell: b, set_cell: {offset_db: -90}}");
        string stepped = await OutputAsync($"step {at}");
        JsonNode[] watched =
            Json(await OutputAsync($"watch {at} --cell idle --from-block 0 --blocks 1 --format jsonl"));
        var unknown = await TwinProcess.RunAsync(folder.Path, $"watch {at} --cell d".Split(' '));

        Assert.Contains("block 0: far from c to idle (command)", stepped);
        Assert.Matches(@"│ far .*│ +idle │", stepped);
        Assert.Equal("far", $"{watched[0]["users"]!.AsArray().Single()!["id"]}");
        Assert.Equal(2, unknown.ExitCode);
        Assert.Contains("there is no cell 'd'", unknown.Errors);
        Assert.Matches(@"(?s)Cells\W+Users.*lockstep\W+4\W+7", await OutputAsync($"list {at}"));
        Assert.Equal(-90, (await server.Api.GetTwinAsync(new())).Twin.Settings.Cells[1].OffsetDb);
    }

    [Fact]
    public async Task AfterAKillItGoesOnAsIfNothingHadHappened()
    {
        StepRequest[] steps =
        [
            Step(25, "{cell: a, set_cell: {offset_db: 1}}"),
            Step(1, "{cell: idle, hand_over: {id: u0}}", "{cell: b, set_power_budget: {power_dbm: 22}}"),
            Step(40, "{cell: c, set_cell: {asleep: true}}"),
        ];
        string[] flags = ["net.yaml", "--clock", "lockstep", "--data", "data"];
        using (var first = await ServeProcess.StartAsync(folder.Path, flags))
        {
            await first.Api.StepAsync(steps[0]);
            await first.Api.StepAsync(steps[1]);
            first.Kill();
        }

        using var second = await ServeProcess.StartAsync(folder.Path, flags);
        Frame[] resumed = [.. (await second.Api.StepAsync(steps[2])).Frames];
        await second.Api.ResetAsync(new());
        await second.Api.StepAsync(steps[0]);
        await second.Api.StepAsync(steps[1]);

        Assert.Equal((await second.Api.StepAsync(steps[2])).Frames.Select(Result), resumed.Select(Result));
        Assert.Equal((2ul, 26ul), (resumed[0].Epoch, resumed[0].Block));
        Assert.Contains(resumed[0].Users, user => user is { Id: "u0", Interrupted: true, QueueBits: > 0 });
        Assert.Contains(resumed.SelectMany(frame => frame.Handovers), moved => moved.Cause == HandoverCause.A3);
    }

    [Fact]
    public async Task ARealTimeRecordingWithSolvesCutShortVerifiesAndReplays()
    {
        List<Frame> live = [];
        LiveSettings settings;
        using (var server = await ServeProcess.StartAsync(
            folder.Path, "net.yaml", "--set", "optimizer.sweeps=50000", "--record", "run.db", "--wait"))
        {
            using var call = server.Api.Subscribe(
                new() { Include = { FramePart.Measurements } }, deadline: DateTime.UtcNow + ServeProcess.Timeout);
            async Task ReadThroughAsync(Func<Frame, bool> isLast)
            {
                while (await call.ResponseStream.MoveNext())
                {
                    live.AddRange(call.ResponseStream.Current.Frame is { } frame ? [frame] : []);
                    if (call.ResponseStream.Current.Frame is { } last && isLast(last))
                    {
                        return;
                    }
                }
            }

            await ReadThroughAsync(frame => frame.Cells.Skip(1).Any(c => c.Solver.Outcome == SolveOutcome.CutShort));
            var apply = new ApplyRequest();
            apply.Commands.AddRange(Commands(
                "{cell: c, impose: {powers: [{id: far, power_w: 0.01}]}}", "{cell: idle, hand_over: {id: u0}}",
                "{cell: b, set_cell: {offset_db: 2}}", "{cell: a, set_aim: {azimuth_deg: 10}}"));
            ulong effective = (await server.Api.ApplyAsync(apply)).Effective.Block;
            await ReadThroughAsync(frame => frame.Block == effective + 30);
            settings = (await server.Api.GetTwinAsync(new())).Twin.Settings;
            await server.TerminateAsync();
        }

        Assert.StartsWith("matches: all ", await OutputAsync("replay run.db --verify"));

        using Process replay = TwinProcess.Start(
            folder.Path, "replay run.db --clock lockstep --port 0 --http-port 0".Split(' '));
        try
        {
            using var channel = GrpcChannel.ForAddress(
                (await replay.StandardOutput.ReadLineAsync())!["gRPC: ".Length..],
                new() { HttpHandler = new SocketsHttpHandler { UseProxy = false }, MaxReceiveMessageSize = null });
            var api = new TwinService.TwinServiceClient(channel);
            StepResponse replayed =
                await api.StepAsync(new() { Blocks = (uint)live.Count, Include = { FramePart.Measurements } });
            Assert.Equal(live.Select(Result), replayed.Frames.Select(Result));
            Assert.Equal(settings, (await api.GetTwinAsync(new())).Twin.Settings);
            Assert.Equal([false, false, true, false], settings.Cells.Select(cell => cell.PowersImposed));
        }
        finally
        {
            replay.Kill();
        }
    }

    private static StepRequest Step(uint blocks, params string[] commands) =>
        new() { Blocks = blocks, Commands = { Commands(commands) } };

    private static IEnumerable<Command> Commands(params string[] yaml) =>
        yaml.Select(text => MessageReader.Parse<Command>(text, "test"));

    private static string Result(Frame frame) =>
        $"{frame.Block} {frame.Users} {frame.Handovers} {string.Concat(frame.Cells.Select(c => c.Configuration))}";

    private static JsonNode[] Json(string lines) =>
        [.. lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    private async Task<string> OutputAsync(string words, params string[] more)
    {
        var finished = await TwinProcess.RunAsync(folder.Path, [.. words.Split(' '), .. more]);
        Assert.True(finished.ExitCode == 0, finished.Output + finished.Errors);
        return finished.Output;
    }
}
