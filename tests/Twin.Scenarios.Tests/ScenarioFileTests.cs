using System.Text;
using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios.Tests;

public sealed class ScenarioFileTests : IDisposable
{
    private const string Csv = "time,id,x,y\n0,a,0,0\n2,a,2,0\n";
    private const string OneAtom =
        "metasurface: {layers: 1, atoms_x: 1, atoms_y: 1}\nhardware: {calibration_file: c.json}";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ErrorsOfSpellingAndOfMeaningComeTogetherInTheOrderOfTheirLines()
    {
        string path = folder.Write("s.yaml", """
            users:
              - id: a
              - id: a
                position: [0, 1e9]
            radio: {antenas: 2}
            events:
              - {at_s: 2, command: {release: {}}}
              - at_s: 1
                command:
                  setWeight: {id: b, weight: 1}
            channel: {file: nowhere.npy}
            """);

        var refused = Assert.Throws<InputException>(() => ScenarioFile.Load(path).Resolve());

        Assert.Equal(
            [
                (3u, "users[1].id"), (4u, "users[1].position.y_m"), (5u, "radio.antenas"),
                (10u, "events[1].command.set_weight.id"), (11u, "channel.file"),
            ],
            refused.Errors.Select(error => (error.Line, error.Field)));
        Assert.All(refused.Errors, error => Assert.Equal(path, error.File));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void ReadsTheEncodingsThatEditorsSave(string encoding)
    {
        File.WriteAllText(folder.PathOf("s.yaml"), "name: Zürich\r\nseed: 5\r\n", Encoding.GetEncoding(encoding));
        ResolvedScenario resolved = ScenarioFile.Load(folder.PathOf("s.yaml")).Resolve();

        Assert.Equal(("Zürich", 5ul), (resolved.Scenario.Name, resolved.Scenario.Seed));
        Assert.Equal(encoding == "iso-8859-1", resolved.Warnings.Any(w => w.Message.Contains("Windows-1252")));
    }

    [Theory]
    [InlineData("data/h.npy")]
    [InlineData(@"data\h.npy")]
    public void NamedFilesAreFoundBesideTheScenarioAndInlined(string name)
    {
        Directory.CreateDirectory(folder.PathOf("data"));
        File.WriteAllBytes(folder.PathOf("data/h.npy"), Given.Npy("complex64.npy"));

        ResolvedScenario resolved =
            ScenarioFile.Load(folder.Write("s.yaml", Given.ChannelFileScenario.Replace("h.npy", name))).Resolve();

        Assert.Equal((3, ""), (resolved.Channels!.Blocks, resolved.Scenario.Channel.File));
        Assert.Equal(Given.Npy("complex64.npy"), resolved.Scenario.Channel.Content);
    }

    [Fact]
    public void ATraceIsReadAloneByNameOrAsContent()
    {
        Scenario alone = ScenarioFile.Load(folder.Write("walk.csv", Csv)).Resolve().Scenario;
        Scenario named = ScenarioFile.Load(folder.Write("s.yaml", "trace: {file: walk.csv}")).Resolve().Scenario;
        Scenario inline =
            ScenarioResolver.Resolve(new() { Trace = new() { Content = ByteString.CopyFromUtf8(Csv) } }).Scenario;

        Assert.Equal([-1, 1], Assert.Single(alone.Trace.Tracks).XM);
        Assert.Equal((2.0, 0u), (alone.Clock.DurationS, alone.UserLine.Count));
        Assert.Equal(alone.Trace, named.Trace);
        Assert.Equal(named, inline);
        Assert.Equal(named, ScenarioResolver.Resolve(named).Scenario);
    }

    [Fact]
    public void AFileGivenWithABareTraceMayLieInTheWorkingFolder()
    {
        string sites = $"{Guid.NewGuid()}.csv";
        Scenario Resolve(string path) =>
            ScenarioFile.Load(path).With([KeyOverride.Of("sites.file", sites)]).Resolve().Scenario;
        File.WriteAllText(sites, "id,x,y,azimuth\nhere,0,5,270\n");
        try
        {
            Assert.Equal("here", Assert.Single(Resolve(folder.Write("walk.csv", Csv)).Cells).Id);
            Assert.Throws<InputException>(() => Resolve(folder.Write("s.yaml", "trace: {file: walk.csv}")));
        }
        finally
        {
            File.Delete(sites);
        }
    }

    [Fact]
    public void ACalibrationFileIsInlined()
    {
        folder.Write(
            "c.json", """{"formatVersion": 1.0,  "atomsX": 1, "atomsY": 1, "layers": [{"phaseErrorRad": [0.25]}]}""");
        HardwareSettings hardware = ScenarioFile.Load(folder.Write("s.yaml", OneAtom)).Resolve().Scenario.Hardware;
        Assert.Equal(("", 0.25), (hardware.CalibrationFile, hardware.Calibration.Layers[0].PhaseErrorRad[0]));
    }

    [Theory]
    [InlineData("""{"format_version": 2, "coupling": []}""", "c.json:1: this calibration has format version 2")]
    [InlineData("""{"radio": {}}""", "no format_version")]
    [InlineData(
        "{\"format_version\": 1,\n\"layers\": [{\"sag_wavelengths\": 99}]}", "c.json:2: layers[0].sag_wavelengths")]
    [InlineData(
        """{"format_version": 1, "atoms_x": 7, "atoms_y": 7, "layers": [{}]}""", "s.yaml:2: hardware.calibration")]
    public void ABadCalibrationFileIsExplained(string json, string expected)
    {
        folder.Write("c.json", json);
        Assert.Contains(
            expected, Assert.Throws<InputException>(() => ScenarioFile.Load(folder.Write("s.yaml", OneAtom)).Resolve())
                .Message);
    }

    [Fact]
    public void OverTheApiNoFileIsReadThoughItExists()
    {
        string trace = folder.Write("walk.csv", Csv), calibration = folder.Write("c.json", """{"format_version": 1}""");
        string channels = folder.PathOf("h.npy");
        File.WriteAllBytes(channels, Given.Npy("complex64.npy"));
        var scenario = new Scenario
        {
            Trace = new() { File = trace },
            Hardware = new() { CalibrationFile = calibration },
            Channel = new() { File = channels },
        };

        CheckScenarioResponse response = Given.Check(scenario.ToString());
        var refused = Assert.Throws<InputException>(() => ScenarioResolver.Resolve(scenario));

        Assert.Null(response.Scenario);
        Assert.Equal([channels, calibration, trace], response.MissingFiles);
        Assert.Equal(3, refused.Errors.Count(error => error.Message.Contains("cannot name a file")));
    }
}
