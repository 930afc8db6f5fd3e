using System.Text.Json;

namespace Twin.Cli.Tests;

public sealed class CalibrationCommandTests : IDisposable
{
    private const string Stack =
        "metasurface: {layers: 2, atoms_x: 4, atoms_y: 3}\nhardware:\n  phase_error_rad: 0.5\n";
    private readonly TempFolder folder = new();

    public CalibrationCommandTests() => folder.Write("s.yaml", Stack);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("m.csv")]
    [InlineData("m.npz")]
    [Trait("Category", "Slow")]
    public async Task AMeasuredAndCalibratedStackAchievesWhatIsPlanned(string file)
    {
        Assert.Equal(
            0, (await RunAsync($"measure s.yaml --out {file} --snr-db 50 --probe -0.05,0,0.1 --probe 0.03,0.04,0.1"))
                .ExitCode);
        var fit = await RunAsync($"calibrate {file} --scenario s.yaml --out c.json");
        Assert.Matches(@"calibrated +-(49|50)\.\d dB", fit.Output);

        folder.Write("s.yaml", Stack + "  calibration_file: c.json\n");
        JsonElement frame = JsonSerializer.Deserialize<JsonElement>(
            (await RunAsync("run s.yaml --format jsonl --blocks 1")).Output);
        Assert.Equal(1, frame.GetProperty("sum_rate_bps_hz").GetDouble() / frame.GetProperty("planned_sum_rate_bps_hz")
            .GetDouble(), 0.02);
    }

    [Theory]
    [InlineData("measure s.yaml --out m.txt", "m.txt: the extension chooses the format")]
    [InlineData("measure s.yaml --out old.csv", "old.csv: this file exists")]
    [InlineData("measure s.yaml --out old.csv --overwrite --probe 0,0,0",
        "--probe number 1: a probe must be at least a wavelength")]
    [InlineData("measure s.yaml --out m.csv --configurations many", "--configurations: must be a whole number")]
    [InlineData("measure s.yaml --out m.csv --cell x", "error: --cell: ")]
    [InlineData("calibrate old.csv --out c.json", "old.csv: this is no table of measurements")]
    [InlineData("calibrate old.csv --out old.csv --overwrite", "old.csv: this is one of the inputs")]
    public async Task ARefusalSaysWhyAndWritesNothing(string arguments, string message)
    {
        folder.Write("old.csv", "precious");
        var refused = await RunAsync(arguments);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(message, refused.Errors);
        Assert.Equal(["old.csv", "s.yaml"], Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order());
        Assert.Equal("precious", File.ReadAllText(folder.PathOf("old.csv")));
    }

    private Task<TwinProcess.Finished> RunAsync(string arguments) =>
        TwinProcess.RunAsync(folder.Path, arguments.Split(' '));
}
