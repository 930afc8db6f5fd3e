using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Rules;

/// <summary>What a trace's tracks must satisfy, whether they were read from a file or given inline.</summary>
internal static class TrackRules
{
    /// <returns>Whether the tracks are well formed.</returns>
    public static bool Check(Trace trace, Problems problems)
    {
        bool valid = true;
        var previous = new Dictionary<string, Track>();
        foreach ((int i, Track track) in trace.Tracks.Index())
        {
            string field = $"trace.tracks[{i}]";
            if (!FieldRules.CheckId(track.Id, $"{field}.id", problems) || !CheckSamples(track, field, problems))
            {
                valid = false;
                continue;
            }

            if (previous.TryGetValue(track.Id, out Track? before)
                && (before.AlwaysPresent || track.AlwaysPresent || track.TimeS[0] < before.TimeS[^1]))
            {
                valid = false;
                problems.Error(
                    field,
                    $"{Problems.Quote(track.Id)} would be in two places at once; its tracks must follow each other in "
                    + "time, and one that is always_present must be its only one");
            }

            previous[track.Id] = track;
        }

        if (valid && trace.Loop && trace.EndS() <= 0)
        {
            problems.Error("trace.loop", "the trace has no sample after its start, so it cannot loop; remove this key");
        }

        return valid;
    }

    /// <summary>The most users at once. A user counts from when it first nears the cell until it last does.</summary>
    public static int PeakUsers(Trace trace, Position mast)
    {
        double radiusM = trace.RadiusM();
        var changes = new List<(double TimeS, int Change)>();
        foreach (Track track in trace.Tracks)
        {
            int last = track.TimeS.Count - 1, from = 0, to = last;
            while (from <= last && !Nears(track, from, Math.Min(from + 1, last), mast, radiusM))
            {
                from++;
            }

            while (to > from && !Nears(track, to - 1, to, mast, radiusM))
            {
                to--;
            }

            if (from <= last)
            {
                changes.Add((track.AlwaysPresent && from == 0 ? double.NegativeInfinity : track.TimeS[from], 1));
                changes.Add((track.AlwaysPresent && to == last ? double.PositiveInfinity : track.TimeS[to], -1));
            }
        }

        int present = 0, peak = 0;
        foreach ((_, int change) in changes.OrderBy(c => c.TimeS).ThenByDescending(c => c.Change))
        {
            peak = Math.Max(peak, present += change);
        }

        return peak;
    }

    /// <summary>Whether the box around two samples reaches into the cell.</summary>
    private static bool Nears(Track track, int a, int b, Position mast, double radiusM) => radiusM >= double.Hypot(
        Nearest(track.XM[a] - mast.XM, track.XM[b] - mast.XM), Nearest(track.YM[a] - mast.YM, track.YM[b] - mast.YM));

    private static double Nearest(double a, double b) => a * b <= 0 ? 0 : Math.MinMagnitude(a, b);

    private static bool CheckSamples(Track track, string field, Problems problems)
    {
        int count = track.TimeS.Count;
        if (count == 0 || track.XM.Count != count || track.YM.Count != count
            || (track.ZM.Count != 0 && track.ZM.Count != count))
        {
            problems.Error(
                field,
                $"time_s, x_m, y_m and z_m have {count}, {track.XM.Count}, {track.YM.Count} and {track.ZM.Count} "
                + "values; give at least one sample, and the same number in each (z_m may be empty)");
            return false;
        }

        for (int i = 1; i < count; i++)
        {
            if (track.TimeS[i] < track.TimeS[i - 1])
            {
                problems.Error(
                    $"{field}.time_s[{i}]",
                    $"{track.TimeS[i]} comes after {track.TimeS[i - 1]}; sort the samples by time");
                return false;
            }
        }

        return true;
    }
}
