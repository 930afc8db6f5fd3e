using System.Diagnostics;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Data.Sqlite;
using Twin.Formats;
using Twin.Hosting.Recordings;
using Twin.Protocol;

namespace Twin.Cli.Tests;

/// <summary><c>twin export</c> and <c>twin replay</c>, and recordings whose writer met a bad end.</summary>
public sealed class RecordingCommandTests : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);
    private readonly TempFolder folder = new();

    public RecordingCommandTests()
    {
        // Never write this fixture again: it stands for the recordings that users already have.
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "recording-v1.db"), folder.PathOf("v1.db"));
        folder.Write("small.yaml", "metasurface: {layers: 2, atoms_x: 3, atoms_y: 3}\nchannel: {model: block}");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task VersionOneExports()
    {
        Assert.Equal(0, (await TwinAsync("export v1.db --out v1.csv")).ExitCode);
        string[][] table = [.. File.ReadLines(folder.PathOf("v1.csv")).Select(line => line.Split(','))];
        string Row(int row, string columns) =>
            string.Join(' ', columns.Split(' ').Select(name => table[row][Array.IndexOf(table[0], name)]));

        Assert.Equal(32, table.Length);
        Assert.Equal("1 5 Zoë -8 3.001 4.7944575531507985", Row(14, "epoch block id x_m y_m rate_bps_hz"));
        Assert.Equal("1 6 desk 2", Row(15, "epoch block id weight"));
        Assert.Equal("2 0.002 '=walker 4.553423130929093", Row(31, "epoch time_s id sum_rate_bps_hz"));
    }

    /// <summary>The first release recorded this with 256-bit vectors. Never write it again.</summary>
    [Fact]
    public async Task TheFirstReleasesFramesAreComputedAgainBitForBit()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "annealed-v1.db"), folder.PathOf("old.db"));
        var start = new ProcessStartInfo(TwinProcess.Executable, ["replay", folder.PathOf("old.db"), "--verify"])
        {
            Environment = { ["DOTNET_PreferredVectorBitWidth"] = "256" },
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;

        Assert.Contains(
            "all 40 frames were reproduced", await process.StandardOutput.ReadToEndAsync().WaitAsync(Timeout));
    }

    [Fact]
    public async Task VersionOneReplaysFromAnyTime()
    {
        using Process process = TwinProcess.Start(
            folder.Path, "replay v1.db --from 0.0075 --speed 0.5 --wait --port 0 --http-port 0".Split(' '));
        try
        {
            string? address = await process.StandardOutput.ReadLineAsync().WaitAsync(Timeout);
            Assert.StartsWith("gRPC: ", address);
            using var channel = GrpcChannel.ForAddress(
                address!["gRPC: ".Length..], new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
            var api = new TwinService.TwinServiceClient(channel);
            using var stream = api.Subscribe(new SubscribeRequest(), deadline: DateTime.UtcNow + Timeout);
            async Task<SubscribeResponse> NextAsync(Func<SubscribeResponse, bool> isWanted) =>
                await stream.ResponseStream.ReadAllAsync().FirstAsync(isWanted);

            TwinInfo twin = (await NextAsync(_ => true)).Twin;
            Assert.Equal(("v1", 13, 0.009), (twin.Id, twin.Settings.PowerDbm, Math.Round(twin.Replay.EndS, 9)));
            for (ulong block = 7; block <= 9; block++)
            {
                Frame frame = (await NextAsync(message => message.Frame is not null)).Frame;
                Assert.Equal((block, 5.286950947836225), (frame.Block, frame.SumRateBpsHz));
            }

            var command = new Command { RemoveUser = new() { Id = "desk" } };
            RpcException refused = await Assert.ThrowsAsync<RpcException>(
                () => api.ApplyAsync(new() { Commands = { command } }).ResponseAsync);
            Assert.Equal(StatusCode.FailedPrecondition, refused.StatusCode);

            Assert.Equal(10, (await api.SeekAsync(new() { TimeS = 0.002 })).Twin.Settings.PowerDbm);
            await api.SetClockAsync(new() { Clock = new() { Paused = false } });
            Assert.Equal(
                DiscontinuityReason.Seek, (await NextAsync(m => m.Discontinuity is not null)).Discontinuity.Reason);
            Assert.Equal(4.793243893862119, (await NextAsync(message => message.Frame is not null)).Frame.SumRateBpsHz);
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync();
        }
    }

    [Fact]
    public async Task VerifySaysWhereARunDiffersAndWhatMayBeTheCause()
    {
        await TwinAsync("run small.yaml --blocks 5 --seed 3 --record run.db");
        var same = await TwinAsync("replay run.db --verify");
        Assert.Equal((0, "matches: all 5 frames were reproduced, bit for bit\n"), (same.ExitCode, same.Output));

        using (SqliteConnection connection = RecordingFormat.Connect(folder.PathOf("run.db")))
        {
            connection.Execute("UPDATE epochs SET seed = '4'; UPDATE info SET value = '64' WHERE key = 'vector_bits'");
        }

        var other = await TwinAsync("replay run.db --verify");
        Assert.Equal(1, other.ExitCode);
        Assert.StartsWith("differs at block 0 (0 s), after 0 frames that match: sum_rate_bps_hz is ", other.Output);
        Assert.Contains("recorded with 64-bit vectors", other.Errors);
    }

    [Fact]
    public async Task ARunThatIsKilledLeavesAWholeRecording()
    {
        using Process process =
            TwinProcess.Start(folder.Path, "run small.yaml --blocks 100000000 --record run.db".Split(' '));
        long seen = 0;
        try
        {
            using var timeout = new CancellationTokenSource(Timeout);
            while (seen < 500)
            {
                await Task.Delay(50, timeout.Token);
                seen = FramesSoFar();
            }
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync();
        }

        Assert.InRange(FramesSoFar(), seen, long.MaxValue);
        await AssertCutOffButWholeAsync();
    }

    [Fact]
    public async Task AFileThatCannotGrowEndsTheRunAndStaysWhole()
    {
        // The runtime's doubly mapped code would count against the limit too.
        const string Script = "trap '' XFSZ; ulimit -f 2000; export DOTNET_EnableWriteXorExecute=0; "
            + "exec \"$0\" run small.yaml --blocks 1000000 --record run.db";
        using Process process = Process.Start(new ProcessStartInfo("sh", ["-c", Script, TwinProcess.Executable])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardError = true,
        })!;
        string errors = await process.StandardError.ReadToEndAsync().WaitAsync(Timeout);
        await process.WaitForExitAsync();

        Assert.Equal(2, process.ExitCode);
        Assert.False(File.Exists(folder.PathOf("run.db-wal")));
        Assert.Matches($"keeps its first {FramesSoFar():N0} frames.*: the disk refused a write", errors);
        await AssertCutOffButWholeAsync();
    }

    [Theory]
    [InlineData("export v1.db --out v1.xlsx", "use .csv, .parquet, .npz or .mat")]
    [InlineData("export v1.db --out kept.csv", "add --overwrite")]
    [InlineData("export v1.db --out none/v1.csv", "its folder does not exist")]
    [InlineData("export small.yaml --out v1.csv", "small.yaml: this is not a recording")]
    [InlineData("export cut.db --out kept.csv --overwrite", "cut.db: the recording is damaged")]
    [InlineData(
        "replay v1.db --from 5 --port 0 --http-port 0", "--from: must be within the recording, from 0 to 0.009 s")]
    [InlineData("replay v1.db --epoch 3 --verify", "--epoch: choose one that has frames: 1, 2")]
    [InlineData("replay v1.db --verify --from 0", "--from: is for serving")]
    public async Task WhatCannotBeDoneIsRefusedAndChangesNoFile(string arguments, string message)
    {
        folder.Write("kept.csv", "kept");
        File.WriteAllBytes(folder.PathOf("cut.db"), File.ReadAllBytes(folder.PathOf("v1.db"))[..50_000]);
        var run = await TwinAsync(arguments);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Errors);
        Assert.Equal("kept", File.ReadAllText(folder.PathOf("kept.csv")));
        Assert.Equal(4, Directory.GetFileSystemEntries(folder.Path).Length);
    }

    private Task<TwinProcess.Finished> TwinAsync(string arguments) =>
        TwinProcess.RunAsync(folder.Path, arguments.Split(' '));

    private long FramesSoFar()
    {
        try
        {
            using var recording = Recording.Open(folder.PathOf("run.db"));
            return recording.FrameCount;
        }
        catch (InputException)
        {
            return 0;
        }
    }

    private async Task AssertCutOffButWholeAsync()
    {
        var verified = await TwinAsync("replay run.db --verify");
        Assert.Equal(0, verified.ExitCode);
        Assert.Contains("was cut off", verified.Errors);
        Assert.Single(Directory.GetFiles(folder.Path, "run.db*"));

        using SqliteConnection connection = RecordingFormat.Connect(folder.PathOf("run.db"));
        using SqliteCommand check = connection.Command("PRAGMA integrity_check");
        Assert.Equal("ok", check.ExecuteScalar());
    }
}
