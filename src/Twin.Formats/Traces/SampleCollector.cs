using System.Runtime.InteropServices;
using System.Text;
using Twin.Formats.Files;

namespace Twin.Formats.Traces;

/// <summary>
/// Takes samples from a format's reader in any order, keeps those asked for, and makes stays of them.
/// </summary>
internal sealed class SampleCollector(TextSource source, IEnumerable<string> wantedIds, int maxSamples)
{
    private static readonly Comparer<string> IdOrder = Comparer<string>.Create(
        (a, b) => a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(a, b));

    private readonly HashSet<string> wanted = [.. wantedIds];
    private readonly Dictionary<string, Fixes> users = [];
    private readonly HashSet<(string Id, double Time)> bridged = [];
    private readonly List<string> someIds = [];
    private readonly List<double> timesteps = [];
    private (string Id, Sample Sample)? earliestByLine;
    private (string Id, Sample Sample)? earliestById;
    private bool isShuffled;
    private int held;

    /// <summary>The file's first sample, kept or not.</summary>
    public Sample? First { get; private set; }

    /// <summary>
    /// The earliest sample, kept or not. Among several, the first in the file; but the order of a shuffled file means
    /// nothing, and there the ids decide.
    /// </summary>
    public Sample? Earliest => (isShuffled ? earliestById : earliestByLine)?.Sample;

    /// <summary>The samples may come from a receiver, and so need <see cref="Repair"/>. Set it first.</summary>
    public bool AreFixes { get; set; }

    public bool Wants(string id) => wanted.Count == 0 || wanted.Contains(id);

    public void Add(string id, Sample sample, long line)
    {
        Check(sample, line);
        if (!Wants(id))
        {
            NoteOrigin(id, sample);
            Skip(id);
            return;
        }

        if (!users.TryGetValue(id, out Fixes? user))
        {
            CheckNewUser(id, line);
            users[id] = user = new();
        }

        NoteOrigin(id, sample);
        if (user.Count == 0 || user.Samples[^1] != sample)
        {
            isShuffled |= user.Count > 0 && sample.Time < user.Samples[^1].Time;
            Reserve(line);
            user.Samples.Add(sample);
            if (AreFixes)
            {
                user.Lines.Add((uint)line);
            }
        }
    }

    /// <summary>A user's sample at a timestep was bad, which does not mean that the user left.</summary>
    public void Bridge(string id, double time) => bridged.Add((id, time));

    /// <summary>Drops stray fixes, and makes time run on where a clock goes back.</summary>
    public void Repair(TimeReader times, bool areDegrees, double secondsPerUnit)
    {
        if (!AreFixes || users.Count == 0)
        {
            return;
        }

        CheckWanted();
        var strays = new StrayFixes(source, users.Values, areDegrees, secondsPerUnit);
        bool isChanged = strays.RemovePlaceless() | strays.RemoveMistimed(times.ZeroUnixS);
        foreach (string id in users.Where(user => user.Value.Count == 0).Select(user => user.Key).ToList())
        {
            users.Remove(id);
            wanted.Remove(id);
        }

        var clock = new ClockRepair(source, users.Values);
        isChanged |= times.Period(secondsPerUnit) is { } period && clock.PassMidnight(period);
        isChanged |= times.AreLocal && clock.EndSummerTime(times.AreDates);
        isChanged |= strays.RemoveSpikes();

        // The origin may also be the lost fix of a user who is not kept.
        if (isChanged || (areDegrees && Earliest is { X: 0, Y: 0 } && Bounds.Of(users.Values.SelectMany(
            user => user.Samples)).Centre is var centre && double.Hypot(centre.X, centre.Y) > 1))
        {
            (First, earliestById, earliestByLine) = (null, null, null);
            isShuffled = users.Values.Any(user => user.Steps.Any(i => user.StepTo(i) < 0));
            foreach ((string id, Fixes user, int index) in users.SelectMany(
                user => new[] { 0, Enumerable.Range(0, user.Value.Count).MinBy(user.Value.TimeAt) },
                (user, index) => (user.Key, user.Value, index)).OrderBy(fix => fix.Value.Lines[fix.index]))
            {
                NoteOrigin(id, user.Samples[index]);
            }
        }
    }

    /// <summary>Remembers a few of the ids that were not asked for, to show when one that was is missing.</summary>
    public void Skip(string id)
    {
        if (someIds.Count < 5 && !someIds.Contains(id))
        {
            someIds.Add(id);
        }
    }

    /// <summary>A time at which the file lists everyone who exists.</summary>
    public void AddTimestep(double time, long line)
    {
        if (timesteps.Count == 0 || timesteps[^1] != time)
        {
            Reserve(line);
            timesteps.Add(time);
        }
    }

    /// <summary>Counts one more thing held in memory against the limit, or with -1 one fewer.</summary>
    public void Reserve(long line, int count = 1)
    {
        if ((held += count) > maxSamples)
        {
            throw source.Error(line, $"the trace has more samples than the limit, {maxSamples:N0}; "
                + $"keep some users with {TraceOptions.Ids}, or write it with a longer time step");
        }
    }

    /// <returns>In the order of arrival and then of id, so that the order of rows makes no difference.</returns>
    public List<Stay> Finish(bool alwaysPresent)
    {
        CheckWanted();
        CheckIds();
        timesteps.Sort();
        var stays = new List<Stay>(users.Count);
        foreach ((string id, Fixes given) in users)
        {
            List<Sample> samples = isShuffled ? [.. given.Samples.OrderBy(sample => sample.Time)] : given.Samples;
            FillHeights(CollectionsMarshal.AsSpan(samples));
            int start = 0;
            for (int i = 1; i <= samples.Count; i++)
            {
                if (i == samples.Count || IsAbsentBetween(id, samples[i - 1].Time, samples[i].Time))
                {
                    stays.Add(new Stay(id, i - start == samples.Count ? samples : samples[start..i], alwaysPresent));
                    start = i;
                }
            }
        }

        users.Clear();
        return [.. stays.OrderBy(stay => alwaysPresent ? 0 : stay.Samples[0].Time).ThenBy(stay => stay.Id, IdOrder)];
    }

    /// <summary>A sample without a height takes the one before it, or at the start the first that is given.</summary>
    private static void FillHeights(Span<Sample> samples)
    {
        double height = double.NaN;
        for (int i = 0; i < samples.Length && double.IsNaN(height); i++)
        {
            height = samples[i].Z;
        }

        foreach (ref Sample sample in samples)
        {
            height = double.IsNaN(sample.Z) ? height : sample.Z;
            sample = sample with { Z = height };
        }
    }

    private void NoteOrigin(string id, Sample sample)
    {
        First ??= sample;
        if (earliestById is not { } known || sample.Time < known.Sample.Time)
        {
            earliestById = earliestByLine = (id, sample);
        }
        else if (sample.Time == known.Sample.Time && IdOrder.Compare(id, known.Id) < 0)
        {
            earliestById = (id, sample);
        }
    }

    private bool IsAbsentBetween(string id, double earlier, double later)
    {
        int next = timesteps.BinarySearch(Math.BitIncrement(earlier));
        next = next < 0 ? ~next : next;
        while (bridged.Count > 0 && next < timesteps.Count && bridged.Contains((id, timesteps[next])))
        {
            next++;
        }

        return next < timesteps.Count && timesteps[next] < later;
    }

    private void Check(Sample sample, long line)
    {
        if (!(Math.Abs(sample.Time) <= TraceLimits.Time))
        {
            throw source.RowError(line, $"the time {sample.Time:G6} is past the limit, {TraceLimits.Time:0e0}");
        }

        if (Math.Max(Math.Abs(sample.X), Math.Abs(sample.Y)) > TraceLimits.Coordinate
            || Math.Abs(sample.Z) > TraceLimits.Coordinate)
        {
            throw source.RowError(
                line, $"a coordinate is past the limit, {TraceLimits.Coordinate:0e0}; check its unit");
        }
    }

    private void CheckNewUser(string id, long line)
    {
        if (id.Length == 0)
        {
            throw source.RowError(line, "the id is empty; give every sample the id of its user");
        }

        if (id.Length > TraceLimits.IdLength || id.Any(char.IsControl))
        {
            throw source.RowError(
                line, $"the id {Problems.Quote(id)} must have at most {TraceLimits.IdLength} characters, "
                + "none of them a control character" + (source.UsedLegacyCodePage ? "; save the file as UTF-8" : ""));
        }

        if (users.Count == TraceLimits.Users)
        {
            throw source.Error(line, $"the trace has more users than the limit, {TraceLimits.Users:N0}; "
                + $"keep some with {TraceOptions.Ids}");
        }
    }

    private void CheckWanted()
    {
        if (wanted.FirstOrDefault(id => !users.ContainsKey(id)) is { } missing)
        {
            string others = string.Join(", ", someIds.Concat(users.Keys).Take(5).Select(Problems.Quote));
            throw source.Error(0, $"no user has the id {Problems.Quote(missing)}; its ids include {others}");
        }
    }

    private void CheckIds()
    {
        if (source.UsedLegacyCodePage && users.Keys.FirstOrDefault(id => !Ascii.IsValid(id)) is { } guessed)
        {
            source.Warn(0, $"the file is not UTF-8, and is read as Windows-1252; if an id such as "
                + $"{Problems.Quote(guessed)} looks wrong, save it as UTF-8");
        }

        var folded = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (users.Keys.FirstOrDefault(id => !folded.Add(id)) is { } alike
            && folded.TryGetValue(alike, out string? other))
        {
            source.Warn(
                0, $"{Problems.Quote(other)} and {Problems.Quote(alike)} differ only in case, and are two users");
        }
    }
}
