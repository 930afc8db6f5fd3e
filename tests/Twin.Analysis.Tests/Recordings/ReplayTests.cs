using System.Diagnostics;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Twin.Hosting.Recordings;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using Twin.Simulation;

namespace Twin.Analysis.Tests.Recordings;

/// <summary>On a recording with events, commands, missed deadlines, a reset and a restore.</summary>
public sealed class ReplayTests : IDisposable
{
    private const string ScenarioText = """
        metasurface: {layers: 2, atoms_x: 3, atoms_y: 3}
        crowds: [{id_prefix: u, count: 6, motion: {random_walk: {}}}]
        events: [{at_s: 0.004, command: {set_power_budget: {power_dbm: 13}}}]
        """;

    private readonly TempFolder folder = new();
    private readonly List<Frame> frames = [];
    private readonly List<LiveSettings> settingsOfFrames = [];

    public ReplayTests()
    {
        ResolvedScenario scenario = ScenarioResolver.Resolve(MessageReader.Parse<Scenario>(ScenarioText, "test"));
        using var writer = RecordingWriter.Create(Path, scenario, overwrite: false);
        var twin = new Simulator(scenario);
        void Submit(string command, ulong? atBlock = null) =>
            twin.Submit([MessageReader.Parse<Command>(command, "test")], atBlock);
        void Run(int blocks, StepOptions options = default)
        {
            for (int i = 0; i < blocks; i++)
            {
                settingsOfFrames.Add(twin.DescribeSettings());
                frames.Add(twin.Step(options).Clone());
                writer.Append(frames[^1]);
            }
        }

        writer.BeginEpoch(1, 1);
        Submit("set_optimizer: {sweeps: 30}", atBlock: 7);
        Submit("set_traffic: {id: u1, traffic: {poisson: {}}}", atBlock: 5);
        Submit("add_user: {id: late, traffic: {slice: video}}", atBlock: 8);
        Submit("set_slice: {name: video, share: 0.5}", atBlock: 9);
        Run(3, new StepOptions { Channels = true });
        Submit("impose: {powers: [{id: u2, power_w: 0.001}]}");
        Run(3);
        Submit("release: {}");
        Run(2, new StepOptions { DeadlineTimestamp = Stopwatch.GetTimestamp() });
        Run(2, new StepOptions
        {
            Repeat = new() { Solver = new() { Outcome = SolveOutcome.CutShort, Sweeps = 3, SweepBudget = 5 } },
        });

        twin = new Simulator(scenario, 99);
        writer.BeginEpoch(2, 99);
        Run(5);

        // The saved state has one command behind it and one ahead, and neither can be applied twice.
        Submit("add_user: {id: new}");
        Submit("remove_user: {id: u0}", atBlock: 7);
        ByteString state = twin.Save();
        twin = Simulator.Restore(scenario, state);
        writer.BeginEpoch(3, 99, state);
        Run(5);
    }

    private string Path => folder.PathOf("run.db");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheRunIsReproduced()
    {
        Assert.Contains(frames, frame => frame.Solver.Outcome == SolveOutcome.Held);
        Assert.Contains(frames, frame => frame.Solver.Outcome == SolveOutcome.CutShort);
        Assert.Null(Verify());
    }

    [Fact]
    public void TheFirstDifferenceIsNamedDownToOneBit()
    {
        double rate = frames[12].Users[1].RateBpsHz;
        Tamper(12, frame => frame.Users[1].RateBpsHz = Math.BitIncrement(rate));
        Tamper(14, frame => frame.Users.Clear());
        string what = $"users[1].rate_bps_hz is {Math.BitIncrement(rate)} in the recording, and {rate} now";
        Assert.Equal(new Mismatch(2, 2, 0.002, 12, what), Verify());
    }

    [Fact]
    public void ALostOrImpossibleCommandIsADifference()
    {
        Tamper(3, frame => frame.Commands[0].Commands[0].Impose.Powers[0].Id = "nobody");
        Assert.Contains("there is no user 'nobody'", Verify()?.What);
        Tamper(3, frame => frame.Commands.Clear());
        Assert.Equal(3ul, Verify()?.Block);
    }

    [Fact]
    public void AReplayGivesTheFramesAndSettingsFromAnyTime()
    {
        using var recording = Recording.Open(Path);
        var replay = new ReplaySource(recording, recording.Epochs[0]);
        Assert.Equal(new ReplayInfo { StartS = 0, EndS = frames[9].TimeS }, replay.Replay);
        foreach (int start in (int[])[9, 0, 5, 8, 3])
        {
            replay.Seek(frames[start].TimeS + (start == 5 ? 0.0009 : 0));
            for (int block = start; block < 10; block++)
            {
                Assert.False(replay.HasEnded);
                (long version, LiveSettings before) = (replay.SettingsVersion, replay.DescribeSettings());
                Assert.Equal(frames[block], replay.Step(default));
                Assert.Equal(settingsOfFrames[block], replay.DescribeSettings());
                Assert.Equal(before.Equals(settingsOfFrames[block]), version == replay.SettingsVersion);
            }

            Assert.True(replay.HasEnded);
        }
    }

    [Fact]
    public void ARestoredEpochStartsAtItsOwnBlock()
    {
        using var recording = Recording.Open(Path);
        var replay = new ReplaySource(recording, recording.Epochs[2]);
        Assert.Equal((5ul, 7, 99ul), (replay.NextBlock, replay.UserCount, replay.DescribeSettings().Seed));
        replay.Seek(0.007);
        Assert.Equal(frames[17], replay.Step(default));
    }

    [Fact]
    public void ACommitThatACrashInterruptedIsUndone()
    {
        // A tiny cache spills the open transaction into the file, as a commit does before it ends.
        string crashed = folder.PathOf("crashed.db");
        using (SqliteConnection connection = RecordingFormat.Connect(Path))
        {
            connection.Execute("PRAGMA cache_size = 1; BEGIN; UPDATE frames SET message = zeroblob(100000)");
            File.Copy(Path, crashed);
            File.Copy(Path + "-journal", crashed + "-journal");
        }

        Assert.True(new FileInfo(crashed).Length > new FileInfo(Path).Length);
        using var recording = Recording.Open(crashed);
        Assert.Equal(frames, recording.Frames());
    }

    private Mismatch? Verify()
    {
        using var recording = Recording.Open(Path);
        return RecordingVerifier.Verify(recording, recording.Epochs, CancellationToken.None);
    }

    private void Tamper(int index, Action<Frame> change)
    {
        Frame frame = frames[index].Clone();
        change(frame);
        using SqliteConnection connection = RecordingFormat.Connect(Path);
        connection.Execute("UPDATE frames SET message = $0 WHERE id = $1", frame.ToByteArray(), index + 1);
    }
}
