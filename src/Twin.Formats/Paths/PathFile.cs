using Twin.Formats.Files;
using Twin.Protocol;
using static Twin.Formats.Problems;

namespace Twin.Formats.Paths;

/// <summary>Reads what a ray tracer wrote, in any format, from a file or a scene's folder.</summary>
internal sealed class PathFile
{
    private const string Formats = "give a table with the columns time_s, id, delay_s, gain_db, phase_rad, azimuth_deg "
        + "and zenith_deg, NIST Q-D's output, or a .paths file of Wireless InSite";

    private const string Converters = "for Sionna RT or DeepMIMO 4, make a table with simtwin.paths in Python";

    private const string Qd = "NIST Q-D", InSite = "Wireless InSite";

    private readonly PathCollector paths;
    private readonly Problems problems;

    private PathFile(PathOptions options, Problems problems) =>
        (paths, this.problems) = (new(options, problems), problems);

    /// <summary>Tells paths from a scenario or a mobility trace, and leaves the stream at its start.</summary>
    public static bool Matches(Stream seekable, string name)
    {
        try
        {
            using TextSource source = TableFile.Open(seekable, name, new(), PathTable.IsHeader);
            return QdLink.IsJson(source) || QdLink.IsText(source) || InSiteReader.Matches(source)
                || (!source.Head.AsSpan().TrimStart().StartsWith('{') && TableLayout.Find(
                    source, names => PathTable.IsHeader([.. names.Where(name => name.Unit.Length > 0)]))
                    is { HeaderFits: true });
        }
        catch (InputException)
        {
            return false;
        }
        finally
        {
            seekable.Position = 0;
        }
    }

    /// <summary>Reads a folder, or a file with those beside it that belong to it.</summary>
    /// <param name="problems">Takes warnings and notes. Errors are thrown.</param>
    public static TracedPaths Load(string path, PathOptions options, Problems problems)
    {
        var file = new PathFile(options, problems);
        return file.Finish(path, Directory.Exists(path) ? file.ReadFolder(path) : file.ReadFile(path));
    }

    /// <summary>Touches no file.</summary>
    public static TracedPaths Read(Stream bytes, string name, PathOptions options, Problems problems)
    {
        var file = new PathFile(options, problems);
        return file.Finish(name, file.ReadStream(bytes, name, isOnDisk: false));
    }

    public static TextSource OpenText(string path, Problems problems)
    {
        FileStream file = TextFiles.OpenBytes(path);
        try
        {
            return new(GunzipStream.Unpack(file, path), path, problems) { Owned = file };
        }
        catch (InputException)
        {
            file.Dispose();
            throw;
        }
    }

    private static string Describe(TracedPaths read)
    {
        PathReceiver[] routes = [.. read.Receivers.Where(receiver => receiver.Id.Length > 0)];
        List<string> parts = [];
        if (routes.Length > 0)
        {
            double spanS = routes.Max(route => route.TimeS[^1]) - routes.Min(route => route.TimeS[0]);
            parts.Add($"{Counted(routes.Length, "route")} with {Counted(routes.Sum(r => r.TimeS.Count), "snapshot")}"
                + (spanS > 0 ? $" over {spanS:0.###} s" : ""));
        }

        if (read.Receivers.FirstOrDefault(receiver => receiver.Id.Length == 0) is { } grid)
        {
            parts.Add($"a grid of {Counted(grid.XM.Count, "point")} ({grid.Point.Distinct().Count():N0} reached)");
        }

        return $"{Counted(read.Receivers.Sum(receiver => receiver.Point.Count), "path")} from "
            + Counted(read.Transmitters.Count, "transmitter") + (read.HasCarrierGhz ? $" at {read.CarrierGhz} GHz" : "")
            + (parts.Count > 0 ? $" to {string.Join(" and ", parts)}" : "");
    }

    private string ReadFolder(string folder)
    {
        // Deep enough for a folder of Q-D scenes, whose output is three folders down.
        string[] files = [.. Directory
            .EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 4 })
            .Where(file => Path.GetFileName(file) is "qdOutput.json" or "qdOutput.json.gz"
                || QdLink.NodesOf(file) is not null || InSiteReader.ProjectOf(file) is not null)
            .Order(StringComparer.Ordinal)];
        string[] runs = [.. files.Select(file => Path.Join(Path.GetDirectoryName(file), InSiteReader.ProjectOf(file)))
            .Distinct()];
        if (runs.Length != 1)
        {
            throw InputException.InFile(folder, 0, runs.Length == 0
                ? "this folder holds no qdOutput.json, Tx0Rx1.txt or .paths.*.p2m file; name one that does, or a file; "
                    + Converters
                : $"this folder holds {runs.Length:N0} runs, such as {Printable(runs[0])} and "
                    + $"{Printable(runs[1])}; name the folder or the file of one");
        }

        if (InSiteReader.ProjectOf(files[0]) is not null)
        {
            var reader = new InSiteReader(paths, problems);
            foreach (string file in files)
            {
                using TextSource source = OpenText(file, problems);
                reader.Read(source, file);
            }

            reader.Finish();
            return InSite;
        }

        if (Array.Find(files, file => QdLink.NodesOf(file) is null) is { } json)
        {
            return ReadFile(json);
        }

        new QdReader(QdScene.Around(files[0], problems), paths, problems).ReadTexts(files);
        return Qd;
    }

    private string ReadFile(string path)
    {
        using FileStream bytes = TextFiles.OpenBytes(path);
        return ReadStream(bytes, path, isOnDisk: true);
    }

    /// <returns>The format's name.</returns>
    private string ReadStream(Stream bytes, string name, bool isOnDisk)
    {
        if (bytes.CanSeek && FileKind.Of(bytes) is { } kind && (kind == FileKind.Matlab || kind == FileKind.Npy))
        {
            throw InputException.InFile(name, 0, $"this is {kind.Name}; {Formats}; {Converters}");
        }

        using TextSource source = TableFile.Open(bytes, name, problems, PathTable.IsHeader);
        if (QdLink.IsJson(source) || QdLink.NodesOf(name) is not null || QdLink.IsText(source))
        {
            var reader = new QdReader(isOnDisk ? QdScene.Around(name, problems) : null, paths, problems);
            Action<TextSource> read = QdLink.IsJson(source) ? reader.ReadJson : reader.ReadText;
            read(source);
            return Qd;
        }

        if (InSiteReader.Matches(source))
        {
            var reader = new InSiteReader(paths, problems);
            reader.Read(source, isOnDisk ? name : null);
            reader.Finish();
            return InSite;
        }

        PathTable.Read(
            source,
            TableLayout.Find(source, PathTable.IsHeader) is { HeaderFits: true } layout ? layout : throw source.Error(
                0, name.EndsWith(".p2m", StringComparison.OrdinalIgnoreCase)
                    ? "of InSite's files, only those named PROJECT.paths.*.p2m hold paths; give one, or their folder"
                    : string.IsNullOrWhiteSpace(source.Head) ? $"the file is blank; {Formats}"
                    : $"these are no paths; {Formats}"),
            paths);
        return source.Container ?? "a table";
    }

    private TracedPaths Finish(string name, string format)
    {
        if (paths.Options.StepS is not null && format != Qd)
        {
            throw new InputException(paths.Options.Spell("step_s"), "only NIST Q-D's files have steps; remove this");
        }

        TracedPaths read = paths.Finish(name);
        problems.Add(new() { Severity = Severity.Note, File = name, Message = $"read as {format}: {Describe(read)}" });
        return read;
    }
}
