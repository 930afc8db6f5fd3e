using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Twin.Formats.Files;
using Twin.Protocol;

namespace Twin.Formats.Traces;

/// <summary>A mobility file as it was read, before it is placed in a cell. Times are in seconds.</summary>
internal sealed partial class TraceFile
{
    private TraceFile(TraceFormat format, List<Stay> stays) => (Format, Stays) = (format, stays);

    public TraceFormat Format { get; }

    public List<Stay> Stays { get; }

    /// <summary>The first timed fix, while x and y are longitude and latitude; else null.</summary>
    public Sample? GeoOrigin { get; private set; }

    public IEnumerable<Sample> Samples => Stays.SelectMany(stay => stay.Samples);

    /// <summary>
    /// Tells a trace from a scenario file. A broken trace counts, so that its reader can say what is wrong.
    /// </summary>
    public static bool Matches(TextSource source)
    {
        if (GeoJsonTable.Matches(source.Head) || KnownLayout.OfStart(source) is not null)
        {
            return true;
        }

        string[] lines = LinesOf(source);
        if (lines is [] or [['{', ..], ..] || AreYaml(lines))
        {
            return false;
        }

        return XmlSource.IsXml(source.Head) || Ns2Reader.Matches(source.HeadLines)
            || BonnMotionReader.Matches(source)
            || (TableLayout.Find(source, ColumnRole.IsHeader) is { } table
                && !YamlLine().IsMatch(source.HeadLines[table.TitleLines].Trim())
                && (table.HasHeader || !lines.Take(1).Any(line => line.EndsWith(':'))));
    }

    /// <param name="problems">Takes warnings.</param>
    /// <exception cref="InputException">The settings or the file cannot be used.</exception>
    public static TraceFile Read(
        Trace settings, Stream bytes, string name, Problems problems, int maxSamples = TraceLimits.Samples)
    {
        TraceOptions.Check(settings);
        using TextSource text = TableFile.Open(bytes, name, problems, ColumnRole.IsHeader);
        using TextSource source = GeoJsonTable.Matches(text.Head) ? new GeoJsonTable(text).Open(problems) : text;
        var samples = new SampleCollector(source, settings.Ids, maxSamples);
        TraceFormat format = ReadSamples(source, samples, settings);
        if (samples.First is null && (settings.Ids.Count == 0 || !format.AlwaysPresent))
        {
            throw source.Error(0, $"this was read as {format.Name}, and holds no position of any user");
        }

        double scale = settings.HasTimeScale ? settings.TimeScale : format.SecondsPerUnit;
        if (format.Times is { } times)
        {
            bool areDegrees = settings.HasGeo ? settings.Geo : format.SaysDegrees && !format.MayMisstateDegrees;
            samples.Repair(times, areDegrees, scale);
        }

        var file = new TraceFile(format, samples.Finish(format.AlwaysPresent));
        Sample origin = (format.OriginIsFirstWritten ? samples.First : samples.Earliest)!.Value;
        double zero = format.Times?.AreDates == true ? origin.Time : 0;
        file.Change(sample => sample with { Time = (sample.Time - zero) * scale });

        var warnings = new TraceWarnings(file, settings, source);
        warnings.CheckTimes();
        file.GeoOrigin = warnings.AreDegrees() ? origin : null;
        if (!format.IsInMetres && TraceOptions.MetresPerUnit(settings) is { } metres)
        {
            double across = file.GeoOrigin is null ? metres : 1;
            file.Change(sample => new(sample.Time, sample.X * across, sample.Y * across, sample.Z * metres));
        }

        return file;
    }

    /// <summary>Turns degrees into metres east and north of a place.</summary>
    public void Project(double longitudeDeg, double latitudeDeg)
    {
        Change(new LocalPlane(longitudeDeg, latitudeDeg).ToMetres);
        GeoOrigin = null;
    }

    public void Change(Func<Sample, Sample> change)
    {
        foreach (Stay stay in Stays)
        {
            foreach (ref Sample sample in CollectionsMarshal.AsSpan(stay.Samples))
            {
                sample = change(sample);
            }
        }
    }

    /// <summary>One line for people, once the samples are in metres.</summary>
    public string Describe()
    {
        Bounds bounds = Bounds.Of(Samples);
        int users = Stays.DistinctBy(stay => stay.Id).Count();
        return $"read as {Format.Name}: {Problems.Counted(users, "user")} over {bounds.Duration:0.###} s, "
            + $"within {bounds.Width:0.#} m by {bounds.Depth:0.#} m";
    }

    private static string[] LinesOf(TextSource source) =>
        [.. source.HeadLines.Select(line => line.Trim()).Where(line => line is [not '#', ..])];

    private static bool AreYaml(string[] lines) => 2 * lines.Count(line => YamlLine().IsMatch(line)) >= lines.Length;

    private static TraceFormat ReadSamples(TextSource source, SampleCollector samples, Trace settings)
    {
        bool isText = source.Container is null, isXml = isText && XmlSource.IsXml(source.Head);
        if (isXml || (isText && Ns2Reader.Matches(source.HeadLines)))
        {
            if (settings.Columns.Count > 0)
            {
                source.Warn(0, "this is not a table, so the list of columns is not used");
            }

            return isXml ? ReadXml(source, samples) : new Ns2Reader(source, samples).Read();
        }

        if (isText && JsonStart().IsMatch(source.Head))
        {
            throw source.Error(0, "this is JSON, and not GeoJSON; save the positions as that, or as CSV");
        }

        TableLayout? layout = settings.ThreeD ? null : KnownLayout.OfStart(source)?.Layout;
        if (isText && layout is null && settings.Columns.Count == 0
            && (settings.ThreeD || BonnMotionReader.Matches(source)))
        {
            return BonnMotionReader.Read(source, samples, settings.ThreeD);
        }

        layout ??= TableLayout.Find(source, ColumnRole.IsHeader);
        if (layout is not ({ HeaderFits: true } or { Names: not null }) && settings.Columns.Count == 0
            && LinesOf(source) is [_, ..] lines && AreYaml(lines))
        {
            throw source.Error(0, "this is YAML, and no trace; `twin check` shows how a scenario is read");
        }

        return layout is { } table
            ? TableTraceReader.Read(source, table, samples, settings)
            : throw source.Error(0, (string.IsNullOrWhiteSpace(source.Head) ? "the file is blank" : "this is no trace")
                + "; give SUMO FCD, ns-2, BonnMotion, GPX, KML, GeoJSON, or a table of time, id, x and y");
    }

    private static TraceFormat ReadXml(TextSource source, SampleCollector samples)
    {
        using var xml = new XmlSource(source);
        return (xml.NextElement() ? xml.Name : "") switch
        {
            "fcd-export" => FcdReader.Read(xml, source, samples),
            "kml" => new KmlReader(xml, source, samples).Read(),
            "gpx" => new GpxReader(xml, source, samples).Read(),
            var root => throw source.Error(xml.Line, $"the root element is {Problems.Quote(root)}, and not that of "
                + "GPX, KML or SUMO FCD; for SUMO, give the file that `sumo --fcd-output FILE` writes"),
        };
    }

    [GeneratedRegex("""^\s*(\[\s*)?\{\s*["}]""")]
    private static partial Regex JsonStart();

    [GeneratedRegex("""^(---|-\s|["']?[\w.-]+["']?\s*:(\s|$|[{\[]))""")]
    private static partial Regex YamlLine();
}
