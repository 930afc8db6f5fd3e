namespace Twin.Cli.Tests;

public class BenchTests
{
    // No machine is too slow for the first, or fast enough for the second.
    [Theory]
    [InlineData("clock: {block_ms: 60000}", "sustains the scenario's 60000 ms blocks")]
    [InlineData("clock: {block_ms: 0.01, duration_s: 0.00002}", "does not sustain the scenario's 0.01 ms blocks")]
    [InlineData("{clock: {block_ms: 60000}, cells: [{}, {position: [0, 30]}]}", "sustains the scenario's 60000 ms")]
    public async Task ItSaysWhetherTheBlockIsSustained(string yaml, string verdict)
    {
        using var folder = new TempFolder();
        var bench = await TwinProcess.RunAsync(null, "bench", folder.Write("s.yaml", yaml), "--seconds", "0.02");
        Assert.Equal(0, bench.ExitCode);
        Assert.Contains("24 (its own)", bench.Output);
        Assert.Contains(verdict, bench.Output);
    }
}
