using System.Xml.Linq;

namespace Twin.Cli.Tests;

public sealed class SweepCommandTests : IDisposable
{
    private static readonly string[] Brief = ["--draws", "2", "--blocks", "2", "--set", "optimizer.sweeps=2"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task ItWritesATableAndPlotsInWhichNamesStayText()
    {
        Directory.CreateDirectory(folder.PathOf("in"));
        folder.Write("in/walk.csv", "time,id,x,y\n0,a,0,5\n1,a,1,5\n");
        folder.Write("in/s.yaml", "name: <script>x</script>\ntrace: {file: walk.csv}\n");

        var run = await Sweep(
            "in/s.yaml", "--x", "radio.power_dbm=-10,30", "--metric", "sum_rate_bps_hz,served_users", "--out", "a/b",
            "--curves", "scenario={name: '=1+1'}, {name: \"[red]\\e<b>\", metasurface: {layers: 1}}");

        Assert.Equal(0, run.ExitCode);
        string[][] csv = [.. File.ReadLines(folder.PathOf("a/b/sweep.csv")).Select(line => line.Split(','))];
        Assert.Equal(
            "radio.power_dbm,scenario,draws,sum_rate_bps_hz,sum_rate_bps_hz_ci95,served_users,served_users_ci95",
            string.Join(',', csv[0]));
        Assert.Equal(["-10", "'=1+1", "2"], csv[1][..3]);
        Assert.Equal(40 / 3.0103, double.Parse(csv[2][3]) - double.Parse(csv[1][3]), 1.0);
        Assert.Contains("[red]\\x1b<b>", run.Output);
        Assert.Contains("<script>x</script>", XElement.Load(folder.PathOf("a/b/served_users.svg")).Value);
        Assert.DoesNotMatch("<script>|<b>", File.ReadAllText(folder.PathOf("a/b/index.html")));
    }

    [Fact]
    public async Task ItReplacesAFileOnlyWhenAskedAndLeavesOthersAlone()
    {
        string page = folder.Write("index.html", "mine"), notes = folder.Write("notes.txt", "mine");

        var refused = await Sweep("--x", "seed=1", "--out", ".");

        Assert.Equal((2, "mine"), (refused.ExitCode, File.ReadAllText(page)));
        Assert.Contains("--overwrite", refused.Errors);
        Assert.Equal(2, Directory.GetFiles(folder.Path).Length);

        var replaced = await Sweep("--x", "seed=1", "--out", ".", "--overwrite");

        Assert.Equal((0, "mine"), (replaced.ExitCode, File.ReadAllText(notes)));
        Assert.StartsWith("<!doctype html>", File.ReadAllText(page));
        Assert.Equal(4, Directory.GetFiles(folder.Path).Length);
    }

    [Fact]
    public async Task EveryWarningAboutAFileIsShownOnce()
    {
        folder.Write("walk.csv", "frame,id,x,y\n0,a,0,5\n1,a,,\n2,a,1,5\n");

        var run = await Sweep("walk.csv", "--x", "radio.power_dbm=10,20");

        Assert.Single(run.Errors.Split('\n'), line => line.Contains("is read as a second"));
        Assert.Single(run.Errors.Split('\n'), line => line.Contains("rows with no position are skipped"));
    }

    [Fact]
    public async Task ATraceIsAScenario()
    {
        folder.Write("walk.csv", "time,id,x,y\n0,a,0,5\n1,a,1,5\n");

        var run =
            await Sweep("walk.csv", "--x", "optimizer.method=refinement,zero_forcing", "--metric", "served_users");

        Assert.Equal(2, run.Lines.Count(line => line.Contains("1.00 ± 0.00")));
    }

    [Theory]
    [InlineData("s.yaml --x radio.antennas=4", "error: s.yaml:2: metasurface.layers:")]
    [InlineData("s.yaml --x metasurface.layers=1,77", "error: metasurface.layers:")]
    [InlineData("--x seed=1 --metric rate", "use one of sum_rate_bps_hz")]
    [InlineData("--x seed=1 --metric zero_forcing_rate_bps_hz", "reference.zero_forcing_antennas")]
    [InlineData("--x radio.power_dbm=0,1 --log-x", "above 0")]
    [InlineData("walkers --x seed=1", "twin init walkers")]
    public async Task AMistakeIsRefusedBeforeAnythingIsWritten(string arguments, string message)
    {
        folder.Write("s.yaml", "seed: 2\nmetasurface: {layers: 99}\n");

        var run = await Sweep([.. arguments.Split(' '), "--out", "results"]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Errors);
        Assert.False(Path.Exists(folder.PathOf("results")));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task ReproduceWritesElevenFiguresAndClaimsThatAgreeWithThem()
    {
        var run = await TwinProcess.RunAsync(folder.Path, "reproduce", "--draws", "2", "--out", ".");

        Assert.Equal(0, run.ExitCode);
        string page = File.ReadAllText(folder.PathOf("index.html"));
        string[] plots = Directory.GetFiles(folder.Path, "fig*.svg");
        Assert.Equal(11, plots.Length);
        foreach (string plot in plots)
        {
            Assert.Matches(@"\((bit/s/Hz|µs)\)", XElement.Load(plot).Value);
            Assert.Contains($"src=\"{Path.GetFileName(plot)}\"", page);
            Assert.True(File.ReadAllLines(Path.ChangeExtension(plot, "csv")).Length > 3);
        }

        double Cell(string file, string start, Index column) =>
            double.Parse(
                File.ReadLines(folder.PathOf(file)).First(line => line.StartsWith(start, StringComparison.Ordinal))
                .Split(',')[column]);
        double seven = Cell("fig03-layers.csv", "7,Successive", ^2), one = Cell("fig03-layers.csv", "1,Successive", ^2);
        Assert.Equal(100 * ((seven / one) - 1), Cell("claims.csv", "3,Gain of 7 layers", ^3), 1e-6);
        Assert.Equal(seven, Cell("fig04-atoms.csv", "49,Successive", ^2));
        Assert.Equal(seven, Cell("fig08-antennas.csv", "9,\"SIM with 4 antennas, refinement", ^2));
        Assert.StartsWith(run.Output, File.ReadAllText(folder.PathOf("claims.md")));
    }

    private Task<TwinProcess.Finished> Sweep(params string[] arguments) =>
        TwinProcess.RunAsync(folder.Path, ["sweep", .. arguments, .. Brief]);
}
