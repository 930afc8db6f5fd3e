using Google.Protobuf.Collections;
using Twin.Formats.Files;
using Twin.Formats.Traces;
using Twin.Protocol;

namespace Twin.Formats.Paths;

/// <summary>
/// Gathers the paths of every format in any order, holds them to the limits, and skips and counts those that cannot be.
/// </summary>
internal sealed class PathCollector(PathOptions options, Problems problems)
{
    /// <summary>Tracers take the speed of light as anything from 2.997e8 to 3e8 m/s, and round their delays.</summary>
    private const double FastestMps = 3.01e8;

    /// <summary>Of two places that are one, or of an antenna from the middle of its array.</summary>
    private const double SlackM = 0.05;

    private readonly TracedPaths result = new();
    private readonly Dictionary<string, int> transmitters = [];
    private readonly List<Place?> transmitterPlaces = [];
    private readonly SortedSet<string> leftOut = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Receiver> receivers = [];
    private readonly Dictionary<string, (Problem First, long Count)> skipped = [];
    private int points;
    private int paths;

    public PathOptions Options => options;

    /// <summary>At which the phases hold.</summary>
    public double? CarrierGhz { get; set; }

    /// <returns>Its index; null for one that is not kept.</returns>
    public int? AddTransmitter(string id, Place? place, TextSource source, long line)
    {
        if (options.Transmitters.Count > 0 && !options.Transmitters.Contains(id))
        {
            _ = leftOut.Count < 8 && leftOut.Add(id);
            return null;
        }

        if (!transmitters.TryGetValue(id, out int index))
        {
            CheckId(id, source, line);
            CheckCount(transmitters.Count, PathLimits.Transmitters, "transmitters", source, line);
            transmitters[id] = index = transmitters.Count;
            transmitterPlaces.Add(null);
            result.Transmitters.Add(new PathTransmitter { Id = id });
        }

        if (place is { } given && transmitterPlaces[index] is null)
        {
            CheckPlace(given, source, line);
            transmitterPlaces[index] = given;
            result.Transmitters[index].Position = new() { XM = given.X, YM = given.Y, ZM = given.Z };
        }
        else if (place?.DistanceTo(transmitterPlaces[index]!.Value) > SlackM)
        {
            throw source.Error(
                line, $"the transmitter {Problems.Quote(id)} is at {place}, and was at {transmitterPlaces[index]}; "
                + "a mast cannot move, so give each place a cell of its own, or choose another transmitter");
        }

        return index;
    }

    /// <summary>Finds or adds a point of a route, or with an empty id, of the grid.</summary>
    public Point AddPoint(string id, double timeS, Place? place, TextSource source, long line)
    {
        if (id.Length == 0 && place is null)
        {
            throw source.RowError(line, "this path has neither an id nor a position; give the one or the other");
        }

        CheckPlace(place ?? default, source, line);
        if (!receivers.TryGetValue(id, out Receiver? receiver))
        {
            CheckId(id, source, line);
            CheckCount(receivers.Count - (receivers.ContainsKey("") ? 1 : 0), PathLimits.Routes, "ids", source, line);
            receivers[id] = receiver = new(new() { Id = id }, place is not null);
            result.Receivers.Add(receiver.Message);
        }

        if (receiver.HasPlaces != place is not null)
        {
            throw source.RowError(line, $"only some rows of {Problems.Quote(id)} have a position; give it in all");
        }

        PathReceiver message = receiver.Message;
        Place key = id.Length == 0 ? place!.Value : new(timeS, 0, 0);
        if (receiver.Points.TryGetValue(key, out int index))
        {
            return place?.DistanceTo(new(message.XM[index], message.YM[index], message.ZM[index])) > SlackM
                ? throw source.RowError(
                    line, $"{Problems.Quote(id)} is in two places at {timeS} s; give each receiver its own id, or "
                    + "for a grid, none")
                : new(receiver, index, place);
        }

        CheckCount(points++, PathLimits.Points, "points", source, line);
        receiver.Points[key] = index = receiver.Points.Count;
        if (id.Length > 0)
        {
            message.TimeS.Add(timeS);
        }

        if (place is (var x, var y, var z))
        {
            message.XM.Add(x);
            message.YM.Add(y);
            message.ZM.Add(z);
        }

        return new(receiver, index, place);
    }

    /// <returns>False if it is skipped.</returns>
    public bool Add(Point point, int transmitter, in TracedPath path, TextSource source, long line)
    {
        double gainDb = path.GainDb - options.TracedPowerDbm;
        if (FaultOf(path, gainDb, point.Place, transmitterPlaces[transmitter]) is { } fault)
        {
            Skip(fault, source, line);
            return false;
        }

        CheckCount(paths++, PathLimits.Paths, "paths", source, line);
        PathReceiver message = point.Receiver.Message;
        int before = message.Point.Count;
        message.Point.Add((uint)point.Index);
        message.DelayS.Add(path.DelayS);
        message.GainDb.Add((float)gainDb);
        message.PhaseRad.Add((float)Math.IEEERemainder(path.PhaseRad, 2 * Math.PI));
        Append(message.AzimuthDeg, message.ZenithDeg, path.Departure);
        if (path.Arrival is { } arrival)
        {
            Append(message.ArrivalAzimuthDeg, message.ArrivalZenithDeg, arrival);
        }

        AppendUnlessAllZero(message.Transmitter, (uint)transmitter, before);
        AppendUnlessAllZero(message.DopplerHz, (float)path.DopplerHz, before);
        return true;
    }

    /// <param name="name">Of the file or folder.</param>
    public TracedPaths Finish(string name)
    {
        foreach ((string fault, (Problem first, long count)) in skipped)
        {
            problems.Add(new(first)
            {
                Severity = Severity.Warning,
                Message = $"{first.Message}paths {fault} are skipped: {count:N0}, the first one here",
            });
        }

        if (options.Transmitters.FirstOrDefault(id => !transmitters.ContainsKey(id)) is { } missing)
        {
            throw new InputException(
                options.Spell("transmitters"), $"{name} has no transmitter {Problems.Quote(missing)}; use one such as "
                + string.Join(", ", leftOut.Concat(transmitters.Keys).Take(8).Select(Problems.Quote)));
        }

        foreach (PathReceiver message in result.Receivers)
        {
            SortByTime(message);
            if (message.ArrivalZenithDeg.Count is > 0 and int known && known < message.Point.Count)
            {
                problems.Warn("", $"{name}: only some paths of {Problems.Quote(message.Id)} have angles of arrival, "
                    + "so none is used; give them for all");
                message.ArrivalAzimuthDeg.Clear();
                message.ArrivalZenithDeg.Clear();
            }
        }

        if (CarrierGhz is { } carrierGhz)
        {
            result.CarrierGhz = carrierGhz;
        }

        return result;
    }

    private static void Append(RepeatedField<float> azimuths, RepeatedField<float> zeniths, Direction direction)
    {
        azimuths.Add((float)(direction.AzimuthDeg % 360));
        zeniths.Add((float)Math.Clamp(direction.ZenithDeg, 0, 180));
    }

    private static void AppendUnlessAllZero<T>(RepeatedField<T> values, T value, int before)
        where T : struct
    {
        if (values.Count > 0 || !EqualityComparer<T>.Default.Equals(value, default))
        {
            while (values.Count < before)
            {
                values.Add(default(T));
            }

            values.Add(value);
        }
    }

    private static void SortByTime(PathReceiver route)
    {
        int[] order = [.. Enumerable.Range(0, route.TimeS.Count).OrderBy(point => route.TimeS[point])];
        uint[] rank = new uint[order.Length];
        foreach (RepeatedField<double> values in new[] { route.TimeS, route.XM, route.YM, route.ZM })
        {
            double[] before = [.. values];
            for (int i = 0; i < Math.Min(order.Length, before.Length); i++)
            {
                (values[i], rank[order[i]]) = (before[order[i]], (uint)i);
            }
        }

        for (int path = 0; order.Length > 0 && path < route.Point.Count; path++)
        {
            route.Point[path] = rank[route.Point[path]];
        }
    }

    private static void CheckCount(int count, int max, string what, TextSource source, long line)
    {
        if (count >= max)
        {
            throw source.Error(line, $"there are more than {max:N0} {what}, the limit; keep a part of them");
        }
    }

    private static void CheckId(string id, TextSource source, long line)
    {
        if (id.Length > TraceLimits.IdLength || id.Any(char.IsControl))
        {
            throw source.RowError(
                line, $"{Problems.Quote(id)} is no id; one has at most {TraceLimits.IdLength} printable characters");
        }
    }

    private static void CheckPlace(Place place, TextSource source, long line)
    {
        if (!(Math.Abs(place.X) + Math.Abs(place.Y) + Math.Abs(place.Z) <= TraceLimits.Coordinate))
        {
            throw source.RowError(line, $"({place.X}, {place.Y}, {place.Z}) is no position; give it in metres");
        }
    }

    private static string? FaultOf(in TracedPath path, double gainDb, Place? to, Place? from) =>
        !double.IsFinite(
            path.DelayS + gainDb + path.PhaseRad + path.DopplerHz + path.Departure.AzimuthDeg
            + path.Departure.ZenithDeg + (path.Arrival?.AzimuthDeg + path.Arrival?.ZenithDeg ?? 0))
            ? "with a value that is missing, NaN or infinite"
        : path.DelayS < 0 ? "with a negative delay"
        : path.DelayS > PathLimits.MaxDelayS ? "with a delay over a second"
        : gainDb is > 0 or < PathLimits.MinGainDb ? "with a gain above 0 dB or below -1,000 dB"
        : !path.Departure.IsPossible || path.Arrival?.IsPossible == false
            ? "with a zenith angle outside 0 to 180 degrees"
        : Math.Abs(path.DopplerHz) > PathLimits.MaxDopplerHz ? "with a Doppler shift over 1 GHz"
        : from is { } start && (path.DelayS * FastestMps) + SlackM < to?.DistanceTo(start)
            ? "that arrive sooner than light on a straight line"
        : null;

    private void Skip(string fault, TextSource source, long line) => skipped[fault] =
        skipped.TryGetValue(fault, out var known)
            ? (known.First, known.Count + 1)
            : (source.Error(line, "").Errors[0], 1);

    internal readonly record struct Point(Receiver Receiver, int Index, Place? Place);

    internal sealed record Receiver(PathReceiver Message, bool HasPlaces)
    {
        /// <summary>By place in the grid, and by time on a route.</summary>
        public Dictionary<Place, int> Points { get; } = [];
    }
}
