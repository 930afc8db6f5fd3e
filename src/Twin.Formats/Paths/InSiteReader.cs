using System.Text.RegularExpressions;
using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>Reads Wireless InSite's <c>.paths</c> files as one grid.</summary>
internal sealed partial class InSiteReader(PathCollector paths, Problems problems)
{
    private const int MaxInteractions = 1000;

    private readonly CarrierFit carrier = new();

    // Two sets of receivers may share a place, whose paths must count once.
    private readonly HashSet<(int Transmitter, int Point)> seen = [];
    private bool lacksPhases;

    /// <returns>Null unless the name is such as <c>project.paths.t001_01.r004.p2m</c>.</returns>
    public static string? ProjectOf(string path) =>
        FileName().Match(Path.GetFileName(path)) is { Success: true } name ? name.Groups["project"].Value : null;

    public static bool Matches(TextSource source) => ProjectOf(source.Name) is not null || Route().IsMatch(source.Head);

    /// <param name="onDisk">The file's path, if those beside it may be read.</param>
    public void Read(TextSource source, string? onDisk)
    {
        var lines = new NumberLines(source);
        string id = FileName().Match(Path.GetFileName(source.Name)).Groups["transmitter"].Value;
        if (paths.AddTransmitter(id, null, source, 0) is null)
        {
            return;
        }

        const string Count = "the number of receivers";
        HashSet<double> unreached = [];
        for (int left = lines.Count(lines.Next(Count, 1, 1)[0], Count, PathLimits.Points); left > 0; left--)
        {
            List<double> head = lines.Next("a receiver's number and its number of paths", 2, 2);
            int count = lines.Count(head[1], "the number of paths", PathLimits.PathsAtPoint);
            if (count == 0)
            {
                unreached.Add(head[0]);
            }
            else
            {
                ReadReceiver(lines, source, id, count);
            }
        }

        if (lines.NextText() is not null)
        {
            throw source.Error(source.Line, "the file goes on after its last receiver; give each run as a file");
        }

        if (unreached.Count > 0 && onDisk is not null && ProjectOf(onDisk) is { } project)
        {
            string rest = Path.GetFileName(onDisk)[(project.Length + ".paths".Length)..];
            AddUnreached(Path.Combine(Path.GetDirectoryName(onDisk) ?? "", $"{project}.pl{rest}"), unreached);
        }
    }

    /// <summary>After the last file.</summary>
    public void Finish()
    {
        paths.CarrierGhz = lacksPhases ? paths.Options.CarrierGhz : carrier.FindGhz();
        if (lacksPhases)
        {
            problems.Note("", $"the file has no phases, so each is that of its delay at {paths.CarrierGhz} GHz, "
                + "and half a turn for each reflection");
        }
    }

    [GeneratedRegex(
        @"^(?<project>.*)\.paths\.(?<transmitter>t[0-9]+_[0-9]+)\.r[0-9]+\.p2m(\.gz)?$", RegexOptions.IgnoreCase)]
    private static partial Regex FileName();

    [GeneratedRegex(@"^\s*Tx(-\w+)*-Rx\s*$|paths for this point>\s*#\s*rx pt summary", RegexOptions.Multiline)]
    private static partial Regex Route();

    private void ReadReceiver(NumberLines lines, TextSource source, string id, int count)
    {
        lines.Next("a receiver's power, mean delay and delay spread", 3, 3);
        bool? isNew = null;
        for (int i = 0; i < count; i++)
        {
            double[] row = [.. lines.Next("a path's 9 values, or 8 without a phase", 8, 9)];
            long line = source.Line;
            int interactions = lines.Count(row[1], "the number of interactions", MaxInteractions);
            string route = lines.NextText()?.Trim() is ['T', 'x', ..] and var text ? text
                : throw source.Error(source.Line, "a line such as Tx-R-Rx should follow the path; write it again");
            Place from = default, to = default;
            for (int corner = 0; corner < interactions + 2; corner++)
            {
                List<double> place = lines.Next("the x, y and z of a point on a path", 3, 3);
                to = new(place[0], place[1], place[2]);
                from = corner == 0 ? to : from;
            }

            double delayS = row[^5];
            double phaseRad = row.Length == 9
                ? double.DegreesToRadians(row[3])
                : (Math.PI * route.Split('-').Count(letter => letter == "R"))
                    - TracedPath.LagRad(paths.Options.CarrierGhz, delayS);
            lacksPhases |= row.Length == 8;
            int transmitter = paths.AddTransmitter(id, from, source, line)!.Value;
            PathCollector.Point point = paths.AddPoint("", 0, to, source, line);
            if (isNew ??= seen.Add((transmitter, point.Index)))
            {
                paths.Add(
                    point, transmitter, new(delayS, row[2], phaseRad, new(row[^1], row[^2]), new(row[^3], row[^4])),
                    source, line);
            }

            if (interactions == 0)
            {
                carrier.Add(delayS, phaseRad);
            }
        }
    }

    /// <summary>Only the file of path losses has the places that no path reaches.</summary>
    private void AddUnreached(string path, HashSet<double> receivers)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using TextSource source = PathFile.OpenText(path, problems);
        var lines = new NumberLines(source);
        while (lines.NextText() is { } line)
        {
            List<double> row = lines.Parse(line, "a receiver's number, x, y, z, distance and path loss", 4, 16);
            if (receivers.Contains(row[0]))
            {
                paths.AddPoint("", 0, new(row[1], row[2], row[3]), source, source.Line);
            }
        }
    }
}
