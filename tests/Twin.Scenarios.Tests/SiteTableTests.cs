using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Scenarios.Tests;

public sealed class SiteTableTests
{
    private const string Sites = "preset: street\nsites: {file: sites.csv}\n", Traced = "trace: {file: walk.csv}\n";
    private const string InMetres = "time,id,x,y\n0,a,5000,700\n90,a,5060,700\n";
    private const string InDegrees = "time,id,lat,lon\n0,a,60,10\n90,a,60.0004,10.001\n";

    [Fact]
    public void AnOperatorsListGivesEachCellItsPlaceAimAndPower()
    {
        CheckScenarioResponse read = Check(Sites, """
            Site ID,Sector,Latitude,Longitude,Antenna Height (ft),Azimuth,Mech Tilt,Elec Tilt,Tx Power (W)
            Mill,1,60,10,50,0,2,4,2
            Mill,2,60,10,50,120,,,
            Quay,1,60.001,10.002,,270,0,3,10
            """);
        var cells = read.Scenario.Cells;

        Assert.Equal(
            [("Mill-1", 90, 6, 15.24), ("Mill-2", 330, 10, 15.24), ("Quay-1", 180, 3, 10)],
            cells.Select(cell => (cell.Id, (int)cell.AzimuthDeg, (int)cell.DowntiltDeg, Math.Round(cell.HeightM, 6))));
        Assert.Equal([33.0103, null, 40], cells.Select(cell => cell.Radio?.PowerDbm));

        // At 60 degrees north, WGS84 has 55,800 m in a degree of longitude and 111,412 m in one of latitude.
        Assert.Equal(111.6, cells[2].Position.XM - cells[0].Position.XM, 0.01);
        Assert.Equal(111.412, cells[2].Position.YM - cells[0].Position.YM, 0.01);
        Assert.Contains(read.Problems, note => note.Message.Contains("Azimuth is read as a bearing"));
        Assert.Equal(read.Scenario, ScenarioResolver.Resolve(read.Scenario).Scenario);
    }

    [Theory]
    [InlineData("x,y,bearing\n0,-9,30", 60, Severity.Note)]
    [InlineData("x,y,azimuth_deg\n0,-9,30", 30, Severity.Warning)]
    [InlineData("lat,lon,azimuth_deg\n50,9,30", 60, Severity.Warning)]
    [InlineData("x,y,azimuth_from_east_deg\n0,-9,30", 30, null)]
    public void AnAzimuthThatCouldMeanEitherIsNeverReadInSilence(string table, double azimuthDeg, Severity? severity)
    {
        CheckScenarioResponse read = Check(Sites, table);

        Assert.Equal(azimuthDeg, Assert.Single(read.Scenario.Cells).AzimuthDeg);
        Assert.Equal(severity, read.Problems.SingleOrDefault(said => said.Message.Contains("north"))?.Severity);
    }

    [Theory]
    [InlineData("radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal\n")]
    [InlineData("")]
    public void OpenCelliDsRowsAtOnePlaceAreOneSite(string header) => Assert.Equal(
        ["71-a", "71-b", "71-c", "90-a", "90-b", "90-c"],
        Check(Sites, header + "LTE,1,1,5,71,0,10,60,900,4,1,0,0,0\nLTE,1,1,5,72,0,10,60,900,4,1,0,0,0\n"
            + "NR,1,1,5,90,0,10.002,60,900,4,1,0,0,0\n").Scenario.Cells.Select(cell => cell.Id));

    [Theory]
    [InlineData(Sites + Traced, InMetres, "x_m,y_m\n5000,700")]
    [InlineData(Sites + Traced, InMetres, "lat,lon,x,y\n1,1,5000,700")]
    [InlineData(Sites + "trace: {file: walk.csv, mast: [4000, 0]}", InMetres, "x_km,y_km\n5,0.7")]
    [InlineData(Sites + Traced, InDegrees, "lat,lon\n60,10")]
    [InlineData(Sites + Traced, InDegrees, "X,Y\n10,60\n10.002,60")]
    [InlineData(Sites + Traced, InDegrees, "WKT,name\nPOINT (10 60),a")]
    [InlineData(Sites + "trace: {file: walk.csv, mast: [40, 9]}", InDegrees, "lat;lon\n60°00'00\"N;10°00'00\"E")]
    [InlineData("sites: {file: sites.csv, origin_geo: {latitude_deg: 60, longitude_deg: 10.001}}\n" + Traced,
        InDegrees, "lat,lon\n60,10")]
    [InlineData("sites: {file: sites.csv, origin_geo: {latitude_deg: 60, longitude_deg: 10}}\n" + Traced,
        "time,id,x,y\n0,a,0,0\n90,a,60,0\n", "lat,lon\n60,10")]
    [InlineData("cells: [{position: [5000, 700]}]\n" + Traced, InMetres, "")]
    [InlineData("sites: {rings: 0, center: [5000, 700]}\n" + Traced, InMetres, "")]
    public void ASiteWhereATraceStartsIsThereInTheTwin(string yaml, string trace, string table)
    {
        Scenario scenario = Check(yaml, table, trace).Scenario;

        Assert.Equal(scenario.Trace.Tracks[0].XM[0], scenario.Cells[0].Position.XM, 0.001);
        Assert.Equal(scenario.Trace.Tracks[0].YM[0], scenario.Cells[0].Position.YM, 0.001);
    }

    [Theory]
    [InlineData(Sites, "a,b\n1,2", "sites.csv: no header names")]
    [InlineData(Sites, "x,y\n", "there is no site")]
    [InlineData(Sites, "x,y,height\n0,0,-4", "sites.csv:2: height is '-4', and must be from 0 to 1000 m")]
    [InlineData(Sites, "x,y,power (dBW)\n0,0,4", "use dBm, W or mW")]
    [InlineData(Sites, "x,y,tilt,Tilt\n0,0,4,5", "could both be the tilt")]
    [InlineData(Sites, "lat,lon\n60,10\n60,10.1\n10,60", "sites.csv:4: latitude 10, longitude 60 is over 500 km")]
    [InlineData(Sites, "x,y\n3e7,0", "10,000 km from the origin")]
    [InlineData(Sites + Traced, "lat,lon\n60,10", "sites.origin_geo: the table is in degrees and the trace in metres")]
    public void ABadTableIsRefusedWithItsCause(string yaml, string table, string text) =>
        Assert.Contains(text, Problems.Describe(Assert.Single(Check(yaml, table).Problems)));

    [Fact]
    public void ReadingStopsAtTheLimit() => Assert.Equal(
        3002u, Assert.Single(Check(Sites, "x,y\n" + string.Concat(Enumerable.Repeat("0,9\n", 9000))).Problems).Line);

    [Fact]
    public void TheApiTakesContentAndNoPath()
    {
        var given = new Scenario { Sites = new() { Content = ByteString.CopyFromUtf8("x,y\n0,9") } };
        Assert.Equal(3, ScenarioResolver.Resolve(given).Scenario.Cells.Count);

        given.Sites = new() { File = "sites.csv" };
        var refused = Assert.Throws<InputException>(() => ScenarioResolver.Resolve(given));
        Assert.Contains("cannot name a file", refused.Message);
        Assert.Equal(["sites.csv"], Given.Check(Sites).MissingFiles);
    }

    private static CheckScenarioResponse Check(string yaml, string table, string trace = InMetres) =>
        ScenarioFile.Check(new CheckScenarioRequest
        {
            FileName = "s.yaml",
            Content = ByteString.CopyFromUtf8(yaml),
            Attachments =
            {
                ["sites.csv"] = ByteString.CopyFromUtf8(table),
                ["walk.csv"] = ByteString.CopyFromUtf8(trace),
            },
        });
}
