using System.Text;
using Twin.Protocol;

namespace Twin.Formats.Tests;

public sealed class TableTraceTests
{
    private const string Clean = "time,id,x,y\n0,Zoë,1.5,-2\n0,7,1234.5,0\n1.5,Zoë,3,4.125\n";
    private const string Samples = "7: 0 s (1234.5, 0) | Zoë: 0 s (1.5, -2), 1.5 s (3, 4.125)";

    [Theory]
    [InlineData(Clean)]
    [InlineData("time;id;x;y\r\n0;Zoë;1,5;-2\r\n0;7;1.234,5;0\r\n1,5;Zoë;3;4,125")]
    [InlineData("sep=|\rtime|id|x|y|\r0|Zoë|1.5|-2|\r0|7|1 234.5|0|\r1.5|Zoë|3|4.125|\r")]
    [InlineData("Walk of 3 May, 2024\nUsers:,2\n,,,\n\nY (m),X [m],User ID,Time (s)\n"
        + "4.125,3,Zoë,1.5\n,,,\n0,\"1,234.5\",7.0,0\n−2,1.5,Zoë,0")]
    [InlineData("t\tnode\tpos_x\tpos_y\tnote\nms\t\tcm\tkm\t\n0\tZoë\t150\t-0.002\t5\" tall\n"
        + "0\t7\t123450\t0\n1500\tZoë\t300\t0.004125")]
    [InlineData("# made by hand\n# time id x y\n0  Zoë 1.5 -2\n# pause\n 0 7.000e+00 1234.5 0\n1.5 Zoë 3 4.125\n")]
    [InlineData(
        "time, id, x, y\n0, \"Zoë\", \"1,5\", -2\ntime, id, x, y\n0, 7, \"1234,5\", 0\n\"1,5\", Zoë, 3, \"4,125\"")]
    [InlineData("id,time,x,y\nZoë,0,1.5,-2\n7,0,1234.5,0\nZoë,1,NaN,\nZoë,1.5,3,4.125\nTotal,1.5,1239,2.125\n")]
    [InlineData("timestamp,id,x,y\n2024-12-31 23:59:59,Zoë,1.5,-2\n2024-12-31 23:59:59,7,1234.5,0\n"
        + "2025-01-01T00:00:00.5,Zoë,3,4.125")]
    [InlineData("Date;Time;id;x;y\n01.02.2024;00:00:00,5;Zoë;3;4,125\n"
        + "31.01.2024;23:59:59;Zoë;1,5;-2\n31.01.2024;23:59:59;7;1234,5;0")]
    [InlineData("time,id,x,y\n2/1/2024 12:00:00.5 AM,Zoë,3,4.125\n1/31/2024 11:59:59 PM,Zoë,1.5,-2\n"
        + "1/31/2024 11:59:59 PM,7,1234.5,0")]
    [InlineData("time,id,x,y\n3 May 2024 10:00:00Z,Zoë,1.5,-2\n2024/05/03 06:00-0400,7,1234.5,0\n"
        + "2024-05-03T10:00:01.5+00,Zoë,3,4.125")]
    public void ATableReadsTheSameHoweverItWasSaved(string text) => Assert.Equal(Samples, new TraceText(text).Samples);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void AnyCommonEncodingIsRead(string name, bool withMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        var trace = new TraceText([.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean)]);
        Assert.Equal(Samples, trace.Samples);
        Assert.Equal(name == "latin1", trace.Warnings.Contains("Windows-1252"));
    }

    [Theory]
    [InlineData("0\t1\t2\t3\n1\t1\t2\t4", "trace:1: this table has no header")]
    [InlineData("time,id,x,y\n0,a,1,5,2,5", "trace:2: this row has 6 cells")]
    [InlineData("time id x y\n0 a 1 2\n1 5 2", "trace:3: this row has 3 cells")]
    [InlineData("title\ntime,id,x,y\n\n0,a,1,2\n1,a,#DIV/0!,2", "trace:5: x is '#DIV/0!'")]
    [InlineData("time,id,x,y\n0,a,Infinity,2", "not a finite number")]
    [InlineData("time,id,x,y\n#N/A,a,1,2", "time is '#N/A'")]
    [InlineData("time,id,x,y\n0,a,\"1,234\",2", "decimals or thousands")]
    [InlineData("time;id;x;y\n0;a;1,5;2.5", "use one mark throughout")]
    [InlineData("time,id,x,y,note\n0,a,1,2,\"open\n1,a,1,2,\n", "trace:2: a quote opens a cell")]
    [InlineData("time,id,x,y\n01/02/2024 10:00,a,1,2\n02/02/2024 10:00,a,1,2", "the day or the month could come first")]
    [InlineData("time,id,x,y\n2024-02-30 10:00,a,1,2", "cannot be read")]
    [InlineData("time,id,x,y\n10:75,a,1,2", "cannot be read")]
    [InlineData("time,id,x,y\n2024-02-03 10:00,a,1,2\n5,a,1,2", "some times are dates")]
    [InlineData("time,id,x,y\n2024-02-03 10:00Z,a,1,2\n2024-02-03 11:00,a,1,2", "only some times have a time zone")]
    [InlineData("time,id,user_id,x,y\n0,1,2,3,4", "both 'id' and 'user_id' could be the id")]
    [InlineData("time,id,x,speed\n0,1,2,3", "no column for the y coordinate")]
    [InlineData("time,id,x (px),y (px)\n0,1,2,3", "the unit 'px'")]
    [InlineData("time,who,x,y\n0,a,1,2\n0,b,3,4", "no column of ids")]
    [InlineData("time,id,x,y\n0,,1,2", "trace:2: the id is empty")]
    [InlineData("time,id,x,y\n0,a\u001b[2J,1,2", "'a\\x1b[2J'")]
    [InlineData("time,id,lon,lat\n0,a,14.5,120.9", "not swapped")]
    [InlineData("time,id,x,y\n", "holds no position")]
    [InlineData("Dear reader", "this is no trace")]
    [InlineData("site,lat,lon\na,47.1,8.2", "for a list of sites, give `--set sites.file=FILE`")]
    [InlineData("users:\n  - {id: a, position: [ 0 , 1 ]}", "this is YAML, and no trace")]
    [InlineData("PK\u0003\u0004", "zip archive is damaged")]
    public void WhatIsAmbiguousOrBrokenIsRefusedWithItsCause(string text, string message) =>
        Assert.Contains(message, TraceText.Refusal(text));

    [Theory]
    [InlineData("time,id,x,y\n1700000000000,a,1,2", "--time-scale 0.001")]
    [InlineData("frame,id,x,y\n0,1,2,3", "each step of 'frame' is read as a second")]
    [InlineData("time,id,x,y\n45000.5,a,1,2\n45000.6,a,2,2", "--time-scale 86400")]
    [InlineData("time,id,x,y\n23:59:59,a,1,2\n00:00:01,a,2,2", "pass midnight")]
    [InlineData("time,id,x,y\n0,a,1,2\n0,a,2,2", "read as a jump")]
    [InlineData("time,id,x,y\n0,a,1,2\n1,A,2,2", "differ only in case")]
    [InlineData("time,id,x,y\n0,a,1,2\n1,a,,2", "trace:3: rows with no position are skipped")]
    [InlineData("time;id;x;y\n0;a;1.234;2", "read as a decimal point")]
    [InlineData("time,who,x,y\n0,a,1,2\n1,b,2,2", "all rows are one user")]
    [InlineData("time,id,lat,lon\n0,a,48,11\n1,a,4.8,11", "stray fixes")]
    public void WhatIsDoubtfulGetsAWarning(string text, string message) =>
        Assert.Contains(message, new TraceText(text).Warnings);

    [Theory]
    [InlineData("")]
    [InlineData("Messung\nBild,Rest,Wer,Hoch,Rechts\n")]
    [InlineData("time,id,z,x,y\n")]
    public void NamedColumnsTakeThePlaceOfAHeader(string header)
    {
        var settings = new Trace { Columns = { "time", "-", "ID", "y", "x" }, TimeScale = 0.04, Ids = { "1" } };
        var trace = new TraceText(header + "780,0,1.0,2,3\n780,0,2.0,0,0\n790,0,1.0,4,5\n", settings);
        Assert.Equal("1: 31.2 s (3, 2), 31.6 s (5, 4)", trace.Samples);
        Assert.Equal("1 (3, 2)", trace.At(31.2));
    }

    [Fact]
    public void ARareMangledRowIsSkippedWithAWarning()
    {
        string rows =
            string.Concat(Enumerable.Range(0, 200).Select(t => t == 50 ? "50 a 9 999 9\n" : $"{t} a {t} 0\n"));
        var trace = new TraceText("time id x y\n" + rows);
        Assert.Equal("a (50, 0)", trace.At(50));
        Assert.Contains("trace:52: this row has 5 cells", trace.Warnings);
        Assert.Contains("has no header", TraceText.Refusal(rows.Replace('a', '1')));
    }

    [Fact]
    public void TheOrderOfRowsMakesNoDifference()
    {
        var random = new Random(1);
        string[] rows = [.. Enumerable.Range(0, 3000).Select(
            i => $"2024-05-03T10:{i / 600:00}:{i / 10 % 60:00}Z,u{i % 10},{48 + (random.NextDouble() / 100)},"
                + $"{random.NextDouble() / 100}")];
        string sorted = new TraceText(string.Join('\n', ["time,id,lat,lon", .. rows])).Samples;
        random.Shuffle(rows);
        Assert.Equal(sorted, new TraceText(string.Join('\n', ["time,id,lat,lon", .. rows])).Samples);
    }
}
