using System.Text.Json.Nodes;
using System.Xml.Linq;
using Twin.Cli.Common;
using Twin.Scenarios;

namespace Twin.Cli.Tests;

public sealed class CoverageCommandTests : IDisposable
{
    private const string TwoCells = """
        name: <script>x</script>
        channel: {model: free_space}
        cells:
          - {id: '=1+1', azimuth_deg: 0, downtilt_deg: 0}
          - {id: '<b>|a=&', position: [100, 0], azimuth_deg: 180, downtilt_deg: 0}
          - {id: spare, position: [20, 0], asleep: true}
        users: [{id: a, position: [30, 0]}]
        """;

    /// <summary>Through the paper's stack, and from its 49 atoms for one of 4 streams.</summary>
    private static readonly double StackGainDb = 10 * Math.Log10(
        Math.Pow(ScenarioTemplate.FromText("{}").Resolve().ToModel().IdealStack.Amplitude, 2) * 49 / 4);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task TheTableHasFriisLawFromTheBestCellThatIsAwake()
    {
        await TwinAsync(TwoCells, "coverage s.yaml --out map.csv --area 0,-20,120,20 --step-m 40");
        string[][] rows = ReadCsv();

        Assert.Equal(["x_m", "y_m", "cell", "snr_db"], rows[0]);
        Assert.Equal(["20 0 '=1+1", "60 0 <b>|a=&", "100 0 '=1+1"], rows[1..].Select(at => string.Join(' ', at[..3])));

        // 119 dB of budget and the atoms' cosine; 0.0535 m is the stack's depth.
        double rangeM = double.Hypot(20 - 0.0535, 10), gain = Math.Pow(0.0107069 / (4 * Math.PI * rangeM), 2);
        Assert.Equal(
            119 + StackGainDb + (10 * Math.Log10(gain * (20 - 0.0535) / rangeM)), double.Parse(rows[1][3]), 0.02);
    }

    [Fact]
    public async Task WithShadowsTheBestCellsAreThoseThatARunStartsWith()
    {
        const string Row = "preset: street\nseed: 4\nsites: {rings: 1}\n"
            + "user_line: {count: 40, start: [-195, 65], step: [10, 0]}";
        var run = await TwinAsync(Row, "run s.yaml --blocks 1 --format jsonl");
        await TwinAsync(Row, "coverage s.yaml --out map.csv --shadows --area -200,60,200,70 --step-m 10");

        Assert.Equal(
            JsonNode.Parse(run.Output)!["users"]!.AsArray().Select(user => (string)user!["cell"]!),
            ReadCsv()[1..].Select(row => row[2]));
    }

    [Fact]
    public async Task TheMapKeepsIdsAsTextAndIsNotReplacedUnasked()
    {
        await TwinAsync(TwoCells, "coverage s.yaml --out map.svg --step-m 5");
        var again = await TwinAsync(TwoCells, "coverage s.yaml --out map.svg");
        ILookup<string, string> texts = XElement.Load(folder.PathOf("map.svg")).Descendants()
            .ToLookup(element => element.Name.LocalName, element => element.Value);

        Assert.Equal(["=1+1", "<b>|a=&", "spare"], texts["title"]);
        Assert.Subset(texts["text"].ToHashSet(), new HashSet<string> { "<script>x</script>", "SNR, dB", "50 m" });
        Assert.Contains("add --overwrite", again.Errors);
    }

    [Theory]
    [InlineData("--out map.png", ".svg or .csv")]
    [InlineData("--out map.svg --step-m 0.01", "more than the limit of 1,000,000")]
    [InlineData("--out map.svg --area 5,0,1,9", "--area: '5,0,1,9' is no rectangle")]
    [InlineData("--out map.svg --shadows", "the model free_space has no random ones")]
    public async Task WhatCannotBeDrawnIsRefusedByName(string arguments, string text)
    {
        var refused = await TwinAsync(TwoCells, "coverage s.yaml " + arguments);

        Assert.Equal(ExitCodes.Refused, refused.ExitCode);
        Assert.Contains(text, refused.Errors);
        Assert.Single(Directory.GetFiles(folder.Path));
    }

    [Fact]
    public async Task AChannelFileHasNoMap()
    {
        const string Header = "{'descr': '<c16', 'fortran_order': False, 'shape': (1, 49)}\n";
        File.WriteAllBytes(
            folder.PathOf("h.npy"),
            [0x93, .. "NUMPY"u8, 1, 0, (byte)Header.Length, 0, .. Header.Select(c => (byte)c), .. new byte[49 * 16]]);
        var refused = await TwinAsync("channel: {file: h.npy}", "coverage s.yaml --out map.svg");

        Assert.Contains("error: channel.model: the model file has channels for its users alone", refused.Errors);
    }

    [Fact]
    public async Task ATracedGridIsMappedWhereItHasPaths()
    {
        folder.Write("grid.csv", "x_m,y_m,z_m,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg\n" + string.Concat(
            from x in Enumerable.Range(20, 3) from y in Enumerable.Range(0, 3) select $"{x},{y},0,1e-7,-150,0,0,90\n"));
        var mapped = await TwinAsync(
            "channel: {model: paths, file: grid.csv}", "coverage s.yaml --out map.csv --area 1,-19,81,21 --step-m 40");

        Assert.True(mapped.ExitCode == 0, mapped.Errors);
        Assert.Equal(119 - 150 + StackGainDb, double.Parse(ReadCsv()[1][3]), 0.02);
        Assert.Equal(["61", "1", "", ""], ReadCsv()[2]);
    }

    [Fact]
    public async Task CheckGivesAnAccountOfTheNetwork()
    {
        var check = await TwinAsync(TwoCells, "check s.yaml");

        Assert.Matches("Sites +3, within 100 m by 0 m; the median one is 20 m from the next", check.Output);
        Assert.Matches("Cells +3, 1 asleep", check.Output);
        Assert.Matches(@" a\W+=1\+1\W+31\.6\W", check.Output);
    }

    private string[][] ReadCsv() => [.. File.ReadLines(folder.PathOf("map.csv")).Select(line => line.Split(','))];

    private Task<TwinProcess.Finished> TwinAsync(string scenario, string arguments)
    {
        folder.Write("s.yaml", scenario);
        return TwinProcess.RunAsync(folder.Path, arguments.Split(' '));
    }
}
