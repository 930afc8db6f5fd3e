using Parquet.Serialization;
using Twin.Protocol;

namespace Twin.Cli.Tests;

public sealed class PathsCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task AParquetTableIsShownAtItsNearestSnapshot()
    {
        var rows = Enumerable.Range(0, 3).Select(k => new
        {
            time_s = (double)k,
            id = "=a",
            delay_s = 1e-7,
            gain_db = -80f - k,
            phase_rad = 1.0,
            azimuth_deg = 30,
            zenith_deg = 95.5,
        });
        await ParquetSerializer.SerializeAsync(rows, folder.PathOf("p.parquet"));
        var shown = await TwinProcess.RunAsync(folder.Path, "paths", "p.parquet", "--at", "0.8");
        Assert.Equal(
            ["time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg", "1,'=a,1E-07,-81,1,30,95.5"], shown.Lines);
        Assert.Contains("3 paths from 1 transmitter to 1 route", shown.Errors);
    }

    [Fact]
    public async Task ASceneFolderPlaysToItsEndAsItsTableDoesAndItsRecordingNeedsNeither()
    {
        Directory.CreateDirectory(folder.PathOf("scene/Input"));
        Directory.CreateDirectory(folder.PathOf("scene/Output/Ns3/QdFiles"));
        folder.Write("scene/Input/paraCfgCurrent.txt", "numberOfTimeDivisions\t2\ntotalTimeDuration\t0.02\n");
        folder.Write("scene/Input/NodePosition0.dat", "0,0,2\n");
        folder.Write("scene/Input/NodePosition1.dat", "3,0,2\n3.006,0,2\n");
        folder.Write("scene/Output/Ns3/QdFiles/Tx0Rx1.txt", "1\n1e-8\n-77.55\n0\n90\n0\n90\n180\n0\n");
        folder.Write("table.csv", (await TwinProcess.RunAsync(folder.Path, "paths", "scene")).Output);

        async Task<UserFrame[]> Play(params string[] arguments) =>
        [
            .. (await TwinProcess.RunAsync(folder.Path, ["run", "--format", "jsonl", .. arguments])).Lines
                .Select(line => Frame.Parser.ParseJson(line).Users.Single()),
        ];

        UserFrame[] played = await Play("scene", "--record", "run.db");
        Assert.Equal((11, true, true), (played.Length, played[0].RateBpsHz > 1, played[^1].OutOfCoverage));
        Assert.Equal(played, await Play("table.csv"));
        Directory.Delete(folder.PathOf("scene"), recursive: true);
        Assert.Equal(0, (await TwinProcess.RunAsync(folder.Path, "replay", "run.db", "--verify")).ExitCode);
    }
}
