using System.IO.Compression;
using System.Text;
using Twin.Formats.Files;
using Twin.Formats.Traces;
using Twin.Protocol;

namespace Twin.Formats.Tests;

public sealed class TraceLoaderTests
{
    private const string Walk = "time,id,x,y,z\n10,a,100,0,1.5\n20,a,200,40,1.5\n12,b,150,10,0\n14,b,150,20,0\n";
    private const string Hike = "time,lat,lon,ele\n0,46,7.000,1500\n60,46,7.002,1520\n";
    private readonly Problems problems = new();

    private string Said => string.Join('\n', problems.All.Select(Problems.Describe));

    [Fact]
    public void ByDefaultTheMastIsAtTheCentreAndTheFirstUserStartsTheRun()
    {
        var expected = new Trace
        {
            Tracks =
            {
                new Track { Id = "a", TimeS = { 0, 10 }, XM = { -50, 50 }, YM = { -20, 20 }, ZM = { 1.5, 1.5 } },
                new Track { Id = "b", TimeS = { 2, 4 }, XM = { 0, 0 }, YM = { -10, 0 } },
            },
        };
        Assert.Equal(expected, Load(Walk, new Trace()));
        Assert.Contains("trace.mast: {x_m: 150, y_m: 20}", Said);
        Assert.Contains("trace.start_s: 10", Said);
    }

    [Fact]
    public void TheScenarioPlacesScalesAndCutsATrace()
    {
        var settings = new Trace
        {
            Mast = new Position { XM = 100, ZM = 0.5 },
            TimeScale = 2,
            StartS = 30,
            Loop = true,
            CellRadiusM = 80,
        };
        var expected = new Trace
        {
            Tracks = { new Track { Id = "a", TimeS = { 0, 10 }, XM = { 50, 100 }, YM = { 20, 40 }, ZM = { 1, 1 } } },
            Loop = true,
            CellRadiusM = 80,
        };
        Assert.Equal(expected, Load(Walk, settings));
        Assert.DoesNotContain("mast", Said);
    }

    [Fact]
    public void ElevationCountsOnlyAgainstAMastWhoseOwnIsGiven()
    {
        Track flat = Load(Hike, new Trace()).Tracks[0];
        Assert.Empty(flat.ZM);
        Assert.Equal(-flat.XM[0], flat.XM[1], 1e-6);
        Assert.Contains("{latitude_deg: 46, longitude_deg: 7.001}", Said);
        Assert.Contains("users are put on the ground", Said);

        Assert.Equal([-10, 10], Load(Hike, new Trace { Mast = new Position { ZM = 1510 } }).Tracks[0].ZM);
    }

    [Theory]
    [InlineData(0, 110_574, 111_319)]
    [InlineData(45, 111_132, 78_847)]
    [InlineData(-60, 111_412, 55_800)]
    public void DegreesHaveTheirPublishedLengths(double latitude, double northMPerDeg, double eastMPerDeg)
    {
        var settings = new Trace { MastGeo = new GeoPosition { LatitudeDeg = latitude, LongitudeDeg = -70 } };
        Track track = Load($"time,lat,lon\n0,{latitude + 0.001},-70\n1,{latitude},-70.001", settings).Tracks[0];
        Assert.Equal(northMPerDeg, track.YM[0] * 1000, 1.0);
        Assert.Equal(-eastMPerDeg, track.XM[1] * 1000, 1.0);
    }

    [Fact]
    public void ACellThatNobodyEntersGetsAWarning()
    {
        Load("time,x,y\n0,-100,30\n1,100,30", new Trace { Mast = new Position(), CellRadiusM = 31 });
        Assert.DoesNotContain("no user comes closer", Said);
        Load("time,x,y\n0,-100,30\n1,100,30", new Trace { Mast = new Position(), CellRadiusM = 29 });
        Assert.Contains("no user comes closer to the mast than 30 m", Said);
    }

    [Theory]
    [InlineData("""{"timeScale": 0}""", "trace.time_scale")]
    [InlineData("""{"startS": 21}""", "it runs from 10 to 20 s")]
    [InlineData("""{"mastGeo": {}}""", "the trace is in metres")]
    [InlineData("""{"mastGeo": {}, "mast": {}}""", "not both")]
    [InlineData("""{"ids": ["c"]}""", "no user has the id 'c'; its ids include 'a', 'b'")]
    [InlineData("""{"columns": ["time", "x", "lat"]}""", "either x and y or lat and lon")]
    [InlineData("""{"columns": ["time", "x", "y", "speed"]}""", "'speed' is not a column")]
    public void SettingsThatDoNotFitAreRefused(string settings, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => Load(Walk, Trace.Parser.ParseJson(settings))).Message);

    [Theory]
    [InlineData(Walk, true)]
    [InlineData("Source: the lab\n" + Walk, true)]
    [InlineData("1 2 3 4\n5 6 7 8", true)]
    [InlineData("<?xml version='1.0'?><gpx/>", true)]
    [InlineData("#\n$node_(0) set X_ 1", true)]
    [InlineData("0 1 2 3 4 5", true)]
    [InlineData("", false)]
    [InlineData("# time,id,x,y\n", false)]
    [InlineData("trace:\n  columns: [id, time, x, y]", false)]
    [InlineData("trace:\n  tracks:\n  - x_m: [\n 1, 2, 3,\n 4, 5, 6,\n 7, 8, 9,\n 1, 2, 3]", false)]
    [InlineData("{\"a\": [\n1, 2,\n3, 4,\n5, 6]}", false)]
    public void ATraceIsToldFromAScenario(string text, bool isTrace)
    {
        var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        Assert.Equal(isTrace, TraceLoader.LooksLikeTrace(stream));
        Assert.Equal(0, stream.Position);
    }

    [Fact]
    public void GzipIsUnpackedUnlessItIsCutShortOrABomb()
    {
        byte[] packed = Gzip(Walk, 1);
        Assert.Equal(new TraceText(Walk).Samples, new TraceText(packed).Samples);
        Assert.Contains("cut short", Assert.Throws<InputException>(() => new TraceText(packed[..^12])).Message);

        byte[] bomb = [.. Gzip("<fcd-export>", 1), .. Gzip($"<a/>{new string(' ', 1 << 20)}", 64)];
        Assert.Contains("200 times its size", Assert.Throws<InputException>(() => new TraceText(bomb)).Message);
    }

    [Fact]
    public void ItemsAndDepthHaveLimits()
    {
        Assert.Contains(
            "longer than the limit",
            TraceText.Refusal($"<gpx a='{new string('a', TextSource.MaxCharactersInItem + 100_000)}'/>"));
        Assert.Contains(
            "longer than the limit",
            TraceText.Refusal(Walk + new string('1', TextSource.MaxCharactersInItem + 100_000)));
        Assert.Contains("nested deeper", TraceText.Refusal(string.Concat(Enumerable.Repeat("<gpx>", 100))));
    }

    [Fact]
    public void OnlyTheSamplesThatAreKeptCountAgainstTheLimit()
    {
        TraceFile Read(Trace settings) =>
            TraceFile.Read(settings, new MemoryStream(Encoding.UTF8.GetBytes(Walk)), "walk", problems, maxSamples: 2);
        Assert.Contains(
            "walk:4: the trace has more samples", Assert.Throws<InputException>(() => Read(new Trace())).Message);
        Assert.Equal("b", Assert.Single(Read(new Trace { Ids = { "b" } }).Stays).Id);
    }

    [Theory]
    [InlineData(Walk)]
    [InlineData("time;id;lat;lon\n2024-01-02T03:04:05.5+01:00;\"a\";48,1;11,5\n13/01/2024 1:02:03 PM UTC;b;48,2;11,6")]
    [InlineData("$n(0) set X_ 1\n$ns at 1 \"$n(0) setdest 5 5 1e0\"\n$ns at 2 \"$n(0) set Y_ 3\"")]
    [InlineData("#3D\n0 1 2 3 4 5 6 7\n0 1 2 3")]
    [InlineData("<fcd-export><timestep time='0:00:01'><person id='a' x='1' y='2'/></timestep></fcd-export>")]
    [InlineData("<gpx><trk><name>a</name><trkpt lat='1' lon='2'><ele>3</ele>"
        + "<time>2024-01-02T03:04:05Z</time></trkpt></trk></gpx>")]
    public void AMangledFileIsReadOrRefusedAndNeverCrashes(string text)
    {
        const string Junk = "09-+.,;:e\"'<>/&#$ \t\r\n\0é٣";
        var random = new Random(text.Length);
        (int read, int refused) = (0, 0);
        for (int round = 0; round < 400; round++)
        {
            var mangled = new StringBuilder(text);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(mangled.Length);
                mangled.Remove(at, random.Next(2))
                    .Insert(at, Junk[random.Next(Junk.Length)].ToString(), random.Next(3));
            }

            try
            {
                Trace trace = Load(mangled.ToString(), new Trace());
                Assert.All(trace.Tracks, track => Assert.Equal(track.TimeS.Order(), track.TimeS));
                Assert.All(
                    trace.Tracks.SelectMany(t => t.TimeS.Concat(t.XM).Concat(t.ZM)),
                    v => Assert.True(double.IsFinite(v)));
                read++;
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.True(read > 0 && refused > 0);
    }

    private static byte[] Gzip(string text, int repeats)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            for (int i = 0; i < repeats; i++)
            {
                gzip.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    private Trace Load(string text, Trace settings) =>
        TraceLoader.Load(settings, new MemoryStream(Encoding.UTF8.GetBytes(text)), "trace", problems);
}
