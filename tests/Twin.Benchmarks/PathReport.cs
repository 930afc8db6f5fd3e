using System.Diagnostics;
using Twin.Analysis;
using Twin.Scenarios;
using static Twin.Benchmarks.Timing;

namespace Twin.Benchmarks;

/// <summary>What it takes to load a ray tracer's file of each format, and to play it.</summary>
internal static class PathReport
{
    private const int PathsAtPoint = 25;

    private static readonly (string Name, string File, Func<int, IEnumerable<string>> Text)[] Formats =
    [
        ("table, a grid", "paths.csv", Table), ("InSite, a grid", "x.paths.t001_01.r001.p2m", InSite),
        ("Q-D JSON, a route", "qdOutput.json", QdJson),
    ];

    public static void Write()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("twin-paths-");
        try
        {
            Header("Format", "Paths", "File, MB", "Load, s", "us a path", "Bytes held a path", "Outside the solve, us");
            foreach ((string name, string file, Func<int, IEnumerable<string>> text) in Formats)
            {
                // The first warms the code up.
                foreach (int paths in new[] { 25_000, 100_000, 1_000_000 })
                {
                    string path = Path.Combine(folder.FullName, file);
                    File.WriteAllLines(path, text(paths / PathsAtPoint));
                    object[] figures = Measure(path, paths);
                    if (paths >= 100_000)
                    {
                        Row([name, $"{paths:N0}", $"{new FileInfo(path).Length / 1e6:F0}", .. figures]);
                    }
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static object[] Measure(string path, int paths)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true), start = Stopwatch.GetTimestamp();
        ResolvedScenario resolved = ScenarioFile.Load(path).Resolve();
        double loadS = Stopwatch.GetElapsedTime(start).TotalSeconds;
        long heldBytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        double restUs = BlockTimings.Measure(resolved, new(), TimeSpan.FromSeconds(1)).MedianRestUs;
        return [$"{loadS:F2}", $"{loadS * 1e6 / paths:F1}", heldBytes / paths, $"{restUs:F0}"];
    }

    /// <summary>Delay, gain, phase, and the zenith and azimuth of departure and of arrival.</summary>
    private static string[] Values(Random random) =>
    [
        .. new (double Min, double Span)[] { (2e-6, 1e-6), (-140, 40), (-3, 6), (80, 40), (0, 90), (60, 40), (0, 360) }
            .Select(range => $"{range.Min + (range.Span * random.NextDouble()):g7}"),
    ];

    private static IEnumerable<string> Table(int points)
    {
        var random = new Random(1);
        return Enumerable.Range(0, points * PathsAtPoint).Select(path => path / PathsAtPoint)
            .Select(point => $"{point % 200},{point / 200},1.5,{string.Join(',', Values(random))}")
            .Prepend("x_m,y_m,z_m,delay_s,gain_db,phase_rad,zenith_deg,azimuth_deg,arrival_zenith_deg,"
                + "arrival_azimuth_deg");
    }

    private static IEnumerable<string> InSite(int points)
    {
        var random = new Random(1);
        yield return $"{points}";
        for (int point = 0; point < points; point++)
        {
            yield return $"{point + 1} {PathsAtPoint}\n-80 1e-6 1e-8";
            for (int path = 1; path <= PathsAtPoint; path++)
            {
                string[] v = Values(random);
                yield return $"{path} 1 {v[1]} {v[2]} {v[0]} {v[5]} {v[6]} {v[3]} {v[4]}\nTx-R-Rx\n0 0 10\n"
                    + $"{v[3]} {v[4]} 3\n{point % 200} {point / 200} 1.5";
            }
        }
    }

    private static IEnumerable<string> QdJson(int steps)
    {
        var random = new Random(1);
        string[][] paths = [.. Enumerable.Range(0, steps * PathsAtPoint).Select(_ => Values(random))];
        string[] keys = ["Delay", "Gain", "Phase", "AODEL", "AODAZ", "AOAEL", "AOAAZ"];
        static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";
        IEnumerable<string> lists = keys.Select(
            (key, i) => $",\"{key}\":{List(paths.Chunk(PathsAtPoint).Select(step => List(step.Select(v => v[i]))))}");
        yield return $"{{\"TX\":0,\"RX\":1{string.Concat(lists)}}}";
    }
}
