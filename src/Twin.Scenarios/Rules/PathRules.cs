using Twin.Formats;
using Twin.Formats.Paths;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Rules;

/// <summary>What ray-traced paths must satisfy, whether they were read from a file or given inline.</summary>
internal static class PathRules
{
    private const string Field = "channel.paths";

    /// <param name="field">Where they were given.</param>
    /// <returns>Whether they are well formed, given that each number is in its range.</returns>
    public static bool Check(TracedPaths paths, string field, Problems problems)
    {
        var found = new Problems();
        (long Count, long Max, string What)[] sizes =
        [
            (paths.Receivers.Sum(to => (long)to.Point.Count), PathLimits.Paths, "paths"),
            (paths.Receivers.Sum(to => (long)Math.Max(to.TimeS.Count, to.XM.Count)), PathLimits.Points, "points"),
            (paths.Receivers.Count(to => to.Id.Length > 0), PathLimits.Routes, "routes"),
            (paths.Transmitters.Count, PathLimits.Transmitters, "transmitters"),
        ];
        foreach ((long count, long max, string what) in sizes.Where(size => size.Count > size.Max))
        {
            found.Error(field, $"{count:N0} {what} are more than the limit of {max:N0}; keep a part of them");
        }

        if (sizes[0].Count == 0 || paths.Transmitters.Count == 0)
        {
            found.Error(field, "no path leads to any receiver; `twin paths` shows how a file is read");
        }
        else if (paths.Transmitters.Count > 1 && paths.Transmitters.Any(from => from.Id.Length == 0))
        {
            found.Error(field, "only some paths name their cell; name it for all");
        }

        if (!found.HasErrors)
        {
            CheckIds([.. paths.Transmitters.Select(from => from.Id)], "transmitters", found);
            CheckIds([.. paths.Receivers.Select(to => to.Id)], "receivers", found);
            foreach ((int i, PathReceiver receiver) in paths.Receivers.Index())
            {
                if (FaultOf(receiver, paths.Transmitters.Count) is { } fault)
                {
                    found.Error(field == Field ? $"{Field}.receivers[{i}]" : field, fault);
                }
            }
        }

        found.AddTo(problems);
        return !found.HasErrors;
    }

    /// <summary>Each cell must be a transmitter, since there are paths from no other place.</summary>
    public static void CheckCells(Scenario scenario, Problems problems)
    {
        foreach ((int i, CellSettings cell) in scenario.Cells.Index())
        {
            if (scenario.Channel.Paths is { } paths
                && TracedSites.FindTransmitter(paths, cell.Id, cell.Position) is null)
            {
                problems.Error(
                    $"cells[{i}]",
                    $"no paths were traced from {Problems.Quote(cell.Id)}; give it the position of a transmitter, or "
                    + $"an id such as {Problems.Quote(paths.Transmitters[0].Id)}");
            }
        }
    }

    private static void CheckIds(string[] ids, string list, Problems problems)
    {
        HashSet<string> taken = [];
        foreach ((int i, string id) in ids.Index())
        {
            string field = $"{Field}.{list}[{i}].id";
            if ((id.Length == 0 || FieldRules.CheckId(id, field, problems)) && !taken.Add(id))
            {
                problems.Error(field, $"{Problems.Quote(id)} comes twice; join the two, or give each its own id");
            }
        }
    }

    private static string? FaultOf(PathReceiver to, int transmitters)
    {
        (bool isGrid, int paths) = (to.Id.Length == 0, to.Point.Count);
        int points = isGrid ? to.XM.Count : to.TimeS.Count;
        bool IsAllOrNone(params int[] counts) =>
            counts.All(n => n == counts[0]) && (counts[0] == 0 || counts[0] == paths);

        return points == 0 || (isGrid && to.TimeS.Count > 0) || (to.XM.Count > 0 && to.XM.Count != points)
            || to.YM.Count != to.XM.Count || to.ZM.Count != to.XM.Count
                ? "give each point of a route a time_s, and each of the grid, which has no id, x_m, y_m and z_m alone"
            : !IsAllOrNone(paths, to.DelayS.Count, to.GainDb.Count, to.PhaseRad.Count)
            || !IsAllOrNone(paths, to.AzimuthDeg.Count, to.ZenithDeg.Count)
            || !IsAllOrNone(to.ArrivalAzimuthDeg.Count, to.ArrivalZenithDeg.Count)
            || !IsAllOrNone(to.Transmitter.Count) || !IsAllOrNone(to.DopplerHz.Count)
                ? $"point has {paths:N0} values, and another list of the paths has not; give each path one in each"
            : to.Point.Any(point => point >= points) || to.Transmitter.Any(index => index >= transmitters)
                ? $"a path's point or transmitter does not exist; count them from 0, below {points} and {transmitters}"
            : to.TimeS.Zip(to.TimeS.Skip(1)).Any(pair => pair.Second <= pair.First)
                ? "time_s must rise from each point to the next"
            : HasCrowdedPoint(to, points)
                ? $"a point has more than the limit of {PathLimits.PathsAtPoint:N0} paths; keep the strongest"
            : null;
    }

    private static bool HasCrowdedPoint(PathReceiver to, int points)
    {
        int[] counts = new int[points];
        return to.Point.Any(point => ++counts[point] > PathLimits.PathsAtPoint);
    }
}
