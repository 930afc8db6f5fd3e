using System.Diagnostics;
using Grpc.Core;
using Twin.Protocol;

namespace Twin.ServerBenchmarks;

/// <summary>The downtown example in real time, with a recording, a controller, and passing subscribers.</summary>
internal static class SoakBenchmark
{
    private const int Visitors = 4;
    private const ulong BlocksPerMinute = 12_000;
    private const double MaxGrowth = 0.05;

    public static async Task<bool> RunAsync(int minutes)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            return await SoakAsync((ulong)minutes * BlocksPerMinute, Path.Combine(folder.FullName, "soak.db"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<bool> SoakAsync(ulong blocks, string recording)
    {
        using var server = new MeasuredServer(
            "--example", "downtown", "--record", recording, "--wait", "--set", $"clock.duration_s={blocks / 200}");
        using var call = server.Api.Subscribe(new());
        await call.ResponseStream.MoveNext();
        using var over = new CancellationTokenSource();
        Task<int> controlling = ControlAsync(server.Connect());
        Task<(int Visits, int Gaps)>[] visiting =
            [.. Enumerable.Range(0, Visitors).Select(seed => VisitAsync(server.Connect(), new(seed), over.Token))];

        (ulong received, ulong next, int late, int cutShort, int handovers) = (0, 0, 0, 0, 0);
        List<double> residentMiB = [];
        Console.WriteLine("minute  resident MiB  late blocks so far");
        await foreach (Frame frame in FramesOf(call))
        {
            (received, next) = (received + (frame.Block == next ? 1u : 0), frame.Block + 1);
            (late, handovers) = (late + (frame.Late ? 1 : 0), handovers + frame.Handovers.Count);
            cutShort +=
                frame.Cells.Any(cell => cell.Solver.Outcome is SolveOutcome.CutShort or SolveOutcome.Held) ? 1 : 0;
            if (next % BlocksPerMinute == 0)
            {
                residentMiB.Add(server.ResidentMiB);
                Console.WriteLine($"{residentMiB.Count,6} {residentMiB[^1],13:0.0} {late,19}");
            }
        }

        await over.CancelAsync();
        (int Visits, int Gaps)[] visits = await Task.WhenAll(visiting);
        int commands = await controlling, gaps = visits.Sum(visitor => visitor.Gaps);

        // The first quarter fills the history, and the runtime sizes its heap.
        double growth = (residentMiB[^1] / residentMiB[residentMiB.Count / 4]) - 1;
        Console.WriteLine($"{received} of {blocks} frames came in order, with {handovers} handovers");
        Console.WriteLine($"{late} blocks were late, and {cutShort} had a solve cut short or held");
        Console.WriteLine($"{visits.Sum(own => own.Visits)} visits had {gaps} gaps; {commands} commands applied");
        Console.WriteLine($"Growth after the first quarter: {growth:0.0%} (at most {MaxGrowth:0%})");
        await Task.Delay(TimeSpan.FromSeconds(2));
        using var replay = Process.Start(MeasuredServer.Program, ["replay", "--verify", recording]);
        await replay.WaitForExitAsync();
        return received == blocks && gaps == 0 && growth <= MaxGrowth && replay.ExitCode == 0;
    }

    private static IAsyncEnumerable<Frame> FramesOf(AsyncServerStreamingCall<SubscribeResponse> call) =>
        call.ResponseStream.ReadAllAsync().Select(message => message.Frame).Where(frame => frame is not null);

    /// <summary>Every second, makes each cell the less attractive the more users it has.</summary>
    private static async Task<int> ControlAsync(TwinService.TwinServiceClient client)
    {
        using var call = client.Subscribe(new() { EveryNthBlock = 200, OmitConfiguration = true });
        int applied = 0;
        await foreach (Frame frame in FramesOf(call))
        {
            var request = new ApplyRequest { RequestId = $"{frame.Block}" };
            request.Commands.AddRange(frame.Cells.Select(
                cell => new Command { Cell = cell.Id, SetCell = new() { OffsetDb = -0.5 * cell.UserCount } }));
            await client.ApplyAsync(request);
            applied += request.Commands.Count;
        }

        return applied;
    }

    private static async Task<(int Visits, int Gaps)> VisitAsync(
        TwinService.TwinServiceClient client, Random random, CancellationToken over)
    {
        (int visits, int gaps) = (0, 0);
        for (; !over.IsCancellationRequested; visits++)
        {
            using var call = client.Subscribe(
                random.Next(3) switch
                {
                    0 => new() { Window = new() },
                    1 => new() { CellIds = { "west" }, Include = { FramePart.ApertureFields } },
                    _ => new() { UserIds = { "bus" }, Include = { FramePart.Channels, FramePart.Commands } },
                },
                cancellationToken: CancellationToken.None);
            ulong? last = null;
            await foreach (Frame frame in FramesOf(call).Take(random.Next(20, 2000)))
            {
                (gaps, last) = (gaps + (last is null || frame.Block == last + 1 ? 0 : 1), frame.Block);
            }

            await Task.Delay(random.Next(1000), CancellationToken.None);
        }

        return (visits, gaps);
    }
}
