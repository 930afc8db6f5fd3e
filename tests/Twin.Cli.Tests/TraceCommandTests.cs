using Twin.Protocol;

namespace Twin.Cli.Tests;

public sealed class TraceCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task ATableWithNoHeaderNeedsItsColumnsNamed()
    {
        folder.Write("walk.txt", "0\t=a\t1\t2\n10\t=a\t3\t-2\n20\tb\t0\t0\n");
        var refused = await TwinProcess.RunAsync(folder.Path, "trace", "walk.txt");
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("--columns time,id,x,y", refused.Errors);

        var shown = await TwinProcess.RunAsync(
            folder.Path, "trace", "walk.txt", "--columns", "time,id,x,y", "--time-scale", "0.1", "--at", "0.5");
        Assert.Equal(["time_s,id,x_m,y_m,z_m", "0.5,'=a,2,0,0"], shown.Lines);
        Assert.Contains("2 users over 2 s", shown.Errors);
    }

    [Fact]
    public async Task WhatIsPrintedReadsBackUnchanged()
    {
        folder.Write("drive.csv", "t,car,x,y\n0,\"a, b\",10,50\n1,\"a, b\",10.001,50\n");
        var first = await TwinProcess.RunAsync(folder.Path, "trace", "--geo", "drive.csv");
        Assert.StartsWith("1,\"a, b\",71.69", first.Lines[2]);
        Assert.Contains("latitude 50, longitude 10", first.Errors);

        var second = await TwinProcess.RunAsync(folder.Path, "trace", folder.Write("again.csv", first.Output));
        Assert.Equal(first.Output, second.Output);
    }

    [Theory]
    [InlineData("-1")]
    [InlineData("0,04")]
    public async Task ABadFlagIsNamedAsAFlag(string scale)
    {
        var run =
            await TwinProcess.RunAsync(null, "trace", folder.Write("a.csv", "t,x,y\n0,1,2"), "--time-scale", scale);
        Assert.Equal(2, run.ExitCode);
        Assert.StartsWith("error: --time-scale: must be", run.Errors);
    }

    [Theory]
    [InlineData("coverage", "--out")]
    [InlineData("measure", "--out")]
    [InlineData("run", "--record")]
    [InlineData("serve", "--record")]
    public async Task NoResultReplacesTheTraceThatItCameFrom(string command, string flag)
    {
        const string Trace = "t,x,y\n0,1,2\n0.01,1,2\n";
        string path = folder.Write("a.csv", Trace);
        var run = await TwinProcess.RunAsync(folder.Path, command, path, flag, "a.csv", "--overwrite");
        Assert.Contains("a.csv: this is one of the inputs", run.Errors);
        Assert.Equal(Trace, File.ReadAllText(path));
    }

    [Fact]
    public async Task AMountainHikeRunsOnTheGroundAroundTheMast()
    {
        folder.Write("hike.gpx", """
            <gpx><trk><name>hiker</name><trkseg>
              <trkpt lat="46.0000" lon="7"><ele>2100</ele><time>2024-07-01T10:00:00Z</time></trkpt>
              <trkpt lat="46.0002" lon="7"><ele>2104</ele><time>2024-07-01T10:00:20Z</time></trkpt>
            </trkseg></trk></gpx>
            """);
        var run = await TwinProcess.RunAsync(folder.Path, "run", "hike.gpx", "--format", "jsonl", "--blocks", "1");
        UserFrame hiker = Assert.Single(Frame.Parser.ParseJson(Assert.Single(run.Lines)).Users);
        Assert.Equal(("hiker", -11.1, 0), (hiker.Id, Math.Round(hiker.Position.YM, 1), hiker.Position.ZM));
        Assert.Contains("latitude_deg: 46.0001", run.Errors);
        Assert.Contains("start_s: 0", run.Errors);
    }
}
