using System.Text;
using Twin.Formats.Paths;
using Twin.Protocol;

namespace Twin.Formats.Tests;

public sealed class PathFileTests : IDisposable
{
    private const string Header = "time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg";
    private const string Row = "0,a,1e-7,-80,1,30,95";

    private readonly TempFolder folder = new();
    private readonly Problems problems = new();

    private string Remarks => string.Join('\n', problems.All.Select(Problems.Describe));

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData($"{Header}\n{Row}\n")]
    [InlineData("Title\n\nZenith (deg);Azimuth (deg);Phase (deg);Gain (dB);Delay (ns);User\n95;30;57,29578;-80;100;a")]
    [InlineData("# id delay_us gain_db phase_rad azimuth_rad zenith_deg\na 0.1 -80 1 0.5235988 95")]
    public void ATableIsReadByItsColumnsNamesAndUnits(string text)
    {
        PathReceiver route = Assert.Single(Read(text).Receivers);
        Assert.Equal("a", route.Id);
        Assert.Equal(
            [1, -80, 1, 30, 95],
            new[] { route.DelayS[0] * 1e7, route.GainDb[0], route.PhaseRad[0], route.AzimuthDeg[0], route.ZenithDeg[0] }
                .Select(value => Math.Round(value, 4)));
    }

    [Theory]
    [InlineData("1,a,nan,-80,1,30,95", "NaN")]
    [InlineData("1,a,1e-7,-inf,1,30,95", "NaN")]
    [InlineData("1,a,1e-7,-80,,30,95", "missing")]
    [InlineData("1,a,-1e-7,-80,1,30,95", "negative delay")]
    [InlineData("1,a,100,-80,1,30,95", "over a second")]
    [InlineData("1,a,1e-7,80,1,30,95", "above 0 dB")]
    [InlineData("1,a,1e-7,-80,1,30,-5", "zenith")]
    public void AnImpossiblePathIsSkippedAndCountedAndItsSnapshotStays(string row, string cause)
    {
        PathReceiver route = Read($"{Header}\n{Row}\n{row}\n{row}\n").Receivers[0];
        Assert.Equal((2, 1), (route.TimeS.Count, route.DelayS.Count));
        Assert.Matches($@"p\.csv:3: .*{cause}.*skipped: 2,", Remarks);
    }

    [Theory]
    [InlineData("""{"cells": [{"azimuth_deg": 0}, {"azimuth_deg": 1}, {"azimuth_deg": 2}]}""", false)]
    [InlineData("""{"a": 1, "azimuth_deg": 0, "delay_s": 1, "gain_db": 2}""", false)]
    [InlineData("azimuth_deg,azimuth_deg,azimuth_deg\n1,2,3", false)]
    [InlineData("azimuth_deg,delay_s,gain_db\n1,2,3", true)]
    public void AScenarioOnOneLineIsNoTableOfPaths(string text, bool isPaths) =>
        Assert.Equal(isPaths, PathFile.Matches(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)), "p"));

    [Theory]
    [InlineData("", "blank")]
    [InlineData("MATLAB 5.0 MAT-file", "for Sionna RT or DeepMIMO 4")]
    [InlineData("time,id,x,y\n0,a,1,2\n", "no paths")]
    [InlineData("id,delay_s,gain_db,phase_rad,azimuth_deg,elevation_deg\na,1e-7,-80,1,30,5", "no column zenith_deg")]
    [InlineData("id,delay_s,gain_db,phase,azimuth_deg,zenith_deg\na,1e-7,-80,1,30,95", "name it phase_rad")]
    [InlineData("delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg\n1e-7,-80,1,30,95", "add id")]
    [InlineData($"{Header},x_m,y_m\n{Row},1,2", "x_m, y_m, z_m")]
    [InlineData($"{Header},x_m,y_m,z_m\n{Row},1,2,0\n{Row},5,2,0", "two places")]
    [InlineData($"{Header},tx_x_m,tx_y_m,tx_z_m\n{Row},1,2,0\n{Row},5,2,0", "cannot move")]
    [InlineData($"{Header},x_m,y_m,z_m\n0,,1e-7,-80,1,30,95,1,2,0\n1,,1e-7,-80,1,30,95,1,2,0", "one time")]
    [InlineData($"{Header},carrier_ghz\n{Row},28e9", "3,000 GHz")]
    [InlineData("2\n1e-7,2e-7\n-80,-90\n0\n", "2 paths")]
    [InlineData("1\n1e-7\n-80\n", "breaks off")]
    [InlineData("{\"TX\":0,\"RX\":1,\"Delay\":[[1e-7]]}", "lacks some")]
    [InlineData("{\"TX\":0,\"RX\":1,\"Delay\":[[1e-7", "well-formed")]
    [InlineData("{\"TX\":\"a\"}", "not Q-D's")]
    [InlineData("2\n1 1\n0 0 0\n1 0 -80 0 1e-7 90 0 90 180\nTx-Rx\n0 0 0\n1 0 0\n", "breaks off")]
    public void WhatCannotBeReadIsRefusedWithTheCause(string text, string cause)
    {
        Problem problem = Assert.Single(Assert.Throws<InputException>(() => Read(text)).Errors);
        Assert.Equal("p.csv", problem.File);
        Assert.Contains(cause, problem.Message);
    }

    [Fact]
    public void WhatIsWrittenReadsBackUnchangedInAnyOrderOfRows()
    {
        var random = new Random(5);
        string[] rows =
            [.. Enumerable.Range(0, 300).Select(_ => (Id: random.Next(3), Point: random.Next(9))).Select(r =>
            $"{(r.Id == 0 ? "0," : $"{r.Point / 3.0},\"u,{r.Id}\"")},{random.NextDouble() * 1e-6},"
            + $"{-200 * random.NextDouble()},{random.NextDouble()},{random.Next(-180, 360)},{random.Next(180)},"
            + $"c{random.Next(2)},{random.Next(2) * 9.5},{r.Point},{r.Id},1.5,3.5")];
        const string Columns = $"{Header},cell,doppler_hz,x_m,y_m,z_m,carrier_ghz";
        TracedPaths read = Read(string.Join('\n', rows.Prepend(Columns)));
        Assert.All(read.Receivers, route => Assert.Equal(route.TimeS.Order(), route.TimeS));
        string[] written = Write(read);
        Assert.Equal(301, written.Length);
        Assert.Equal(written, Write(Read(string.Join('\n', written))));
        Assert.Equal(written.Order(), Write(Read(string.Join('\n', rows.Reverse().Prepend(Columns)))).Order());
    }

    [Theory]
    [InlineData(true, false, true)]
    [InlineData(true, true, true)]
    [InlineData(false, false, true)]
    [InlineData(false, true, false)]
    [InlineData(true, false, false)]
    public void QdPhasesHoldTheCarriersDelayOnce(bool isJson, bool holdsDelay, bool hasScene)
    {
        string file = WriteQd(isJson, holdsDelay);
        if (!hasScene)
        {
            Directory.Delete(folder.PathOf("Input"), recursive: true);
        }

        TracedPaths read = PathFile.Load(hasScene ? folder.Path : file, new(), problems);
        PathReceiver route = Assert.Single(read.Receivers);
        Assert.Equal(("0", "1", 60), (Assert.Single(read.Transmitters).Id, route.Id, read.CarrierGhz));
        Assert.Equal(hasScene ? [0, 0.5, 1] : [0, 1, 2], route.TimeS);
        Assert.Equal(hasScene ? [3.001, 4, 5.002] : [], route.XM);
        Assert.Equal([0, 2], route.Point);
        AssertPhases([3.001 / 0.005, 5.002 / 0.005], route);
        Assert.Equal((0, 180), (route.AzimuthDeg[0], route.ArrivalAzimuthDeg[0]));
        Assert.Equal(!hasScene, Remarks.Contains("no positions"));
    }

    [Fact]
    public void QdPathsFasterThanLightAreSkippedAndThoseAboveFreeSpaceAreCounted()
    {
        File.WriteAllText(
            WriteQd(isJson: false, holdsDelay: false),
            "3\n1.001e-8,9e-9,2e-8\n-77.6,-80,-70\n0,1,1\n90,90,90\n0,5,5\n90,90,90\n180,7,7\n");
        Assert.Equal([-77.6f, -70], PathFile.Load(folder.Path, new(), problems).Receivers[0].GainDb);
        Assert.Matches("sooner than light.*: 1,", Remarks);
        Assert.Matches("stronger than free space.*: 1,", Remarks);
    }

    [Fact]
    public void SeveralQdNodesCanBeCells()
    {
        string text = File.ReadAllText(WriteQd(isJson: false, holdsDelay: false));
        Array.ForEach(["Tx0Rx2", "Tx2Rx0", "Tx2Rx1"], name => folder.Write($"Output/Ns3/QdFiles/{name}.txt", text));
        folder.Write("Input/NodePosition2.dat", "1,0,1\n");
        Assert.Equal(["1", "2"], PathFile.Load(folder.Path, new(), problems).Receivers.Select(route => route.Id));
        TracedPaths read = PathFile.Load(folder.Path, new() { Transmitters = ["0", "2"] }, problems);
        Assert.Equal([0, 1], read.Transmitters.Select(node => node.Position.XM));
        Assert.Equal([0, 0, 1, 1], Assert.Single(read.Receivers).Transmitter);
    }

    [Fact]
    public void AQdNodeThatMovesOrTurnsCannotBeAMast()
    {
        WriteQd(isJson: true, holdsDelay: false);
        string Refusal(params string[] nodes) => Assert.Throws<InputException>(
            () => PathFile.Load(folder.Path, new() { Transmitters = nodes }, problems)).Message;
        Assert.Contains("none is left as a user", Refusal("0", "1"));
        Assert.Contains("cannot move", Refusal("1"));
        Assert.Contains("use some of 0, 1", Refusal("7"));
        folder.Write("Input/NodeRotation0.dat", "0,0,1\n");
        Assert.Contains("rotated", Refusal("0"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void InSiteFilesMakeOneGridWithACellForEachTransmitter(bool hasPhases)
    {
        double[] lengthsM = [.. Enumerable.Range(0, 30).Select(i => Math.Round(double.Hypot(9, 1.7 * i), 3))];
        string text = "# comment\n31\n31 0\n" + string.Concat(lengthsM.Select((lengthM, i) =>
            $"{i + 1} 1\n0 0 0\n1 0 -50 {(hasPhases ? $"{Math.IEEERemainder(-360 * lengthM / 0.075, 360):g6}" : "")} "
            + $"{lengthM / 3e8:0.00000E+00} 80 170 100 -10\nTx-Rx \n0 0 2\n{lengthM} 0 2\n"));
        folder.Write("x.paths.t001_01.r002.p2m", text);
        folder.Write("x.paths.t001_01.r003.p2m", text);
        folder.Write("x.paths.t002_01.r002.p2m", text);
        folder.Write("x.pl.t001_01.r002.p2m", "# comment\n1 9 0 2 9 60\n31 7 7 2 9 250\n");
        var options = new PathOptions { TracedPowerDbm = 30, CarrierGhz = hasPhases ? 28 : 4 };
        TracedPaths read = PathFile.Load(folder.Path, options, problems);
        PathReceiver grid = Assert.Single(read.Receivers);
        Assert.Equal(["t001_01", "t002_01"], read.Transmitters.Select(transmitter => transmitter.Id));
        Assert.Equal(
            (4, 31, 60, 2), (read.CarrierGhz, grid.XM.Count, grid.Point.Count, read.Transmitters[1].Position.ZM));
        Assert.Equal(
            [-80, -10, 100, 170, 80],
            new[] { grid.GainDb, grid.AzimuthDeg, grid.ZenithDeg, grid.ArrivalAzimuthDeg, grid.ArrivalZenithDeg }
                .Select(values => values[0]));
        AssertPhases([.. lengthsM.Select(lengthM => lengthM / 0.075)], grid);

        folder.Write("y.paths.t001_01.r002.p2m", text);
        Assert.Contains(
            "2 runs", Assert.Throws<InputException>(() => PathFile.Load(folder.Path, new(), new())).Message);
    }

    [Fact]
    public void ADamagedFileIsReadOrRefusedAndNeverCrashes()
    {
        var random = new Random(3);
        string[] samples =
        [
            File.ReadAllText(WriteQd(isJson: true, holdsDelay: false)), File.ReadAllText(WriteQd(false, false)),
            "1\n1 1\n0 0 0\n1 0 -80 0 1e-7 90 0 90 180\nTx-Rx\n0 0 0\n1 0 0\n", $"{Header},x_m,y_m,z_m\n{Row},1,2,3\n",
        ];
        string[] pieces = ["", "-", "9e99", "\n", ",", "[", "]", "{", "\"", " ", "NaN", "null"];
        int refused = Enumerable.Range(0, 600).Count(trial =>
        {
            string text = samples[trial % samples.Length];
            int at = random.Next(text.Length);
            Exception? failure = Record.Exception(
                () => Write(Read(text[..at] + pieces[random.Next(pieces.Length)] + text[(at + 1)..])));
            Assert.True(failure is null or InputException, $"{failure}");
            return failure is not null;
        });
        Assert.InRange(refused, 100, 550);
    }

    private static void AssertPhases(double[] wavelengths, PathReceiver read) => Assert.All(
        wavelengths.Index(),
        path => Assert.InRange(Math.Cos(read.PhaseRad[path.Index] + (2 * Math.PI * path.Item)), 0.9998, 1));

    private static string[] Write(TracedPaths paths)
    {
        using var text = new StringWriter();
        PathTableWriter.Write(paths, text);
        return text.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private TracedPaths Read(string text) =>
        PathFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "p.csv", new(), problems);

    /// <summary>At 60 GHz, a node that walks away along x, and has no path in the second of three steps.</summary>
    private string WriteQd(bool isJson, bool holdsDelay)
    {
        Directory.CreateDirectory(folder.PathOf("Input"));
        Directory.CreateDirectory(folder.PathOf("Output/Ns3/QdFiles"));
        folder.Write("Input/paraCfgCurrent.txt", "Name\tValue\nnumberOfTimeDivisions\t3\ntotalTimeDuration\t1.5");
        folder.Write("Input/NodePosition0.dat", "0,0,1\n");
        folder.Write("Input/NodePosition1.dat", "3.001,\t0,\t1\n4,0,1\n5.002,0,1\n6,0,1");
        double[] Path(double m) =>
        [
            m / 3e8, 20 * Math.Log10(0.005 / (4 * Math.PI * m)), holdsDelay ? 2 * Math.PI * (m / 0.005 % 1) : 0, 90, 0,
            90, 180,
        ];
        string[] keys = ["Delay", "Gain", "Phase", "AODEL", "AODAZ", "AOAEL", "AOAAZ"];
        string lists =
            string.Join(',', keys.Select((key, i) => $"\"{key}\":[[{Path(3.001)[i]}],[null],{Path(5.002)[i]}]"));
        return isJson
            ? folder.Write(
                "Output/Ns3/QdFiles/qdOutput.json",
                $"{{\"TX\":0,\"RX\":1,\"PAA_TX\":0,{lists}}}\n{{\"TX\":0,\"RX\":1,\"PAA_TX\":1,{lists}}}\n"
                + $"{{\"tx\":1,\"rx\":0,\"paaTx\":0,{lists}}}\n")
            : folder.Write(
                "Output/Ns3/QdFiles/Tx0Rx1.txt",
                $"1\n{string.Join('\n', Path(3.001))}\n0\n1\n{string.Join('\n', Path(5.002))}\n");
    }
}
