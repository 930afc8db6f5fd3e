using Twin.Formats.Files;
using Twin.Protocol;

namespace Twin.Formats.Traces;

/// <summary>Turns a mobility file into the tracks that a twin plays.</summary>
internal static class TraceLoader
{
    /// <summary>Tells a trace from a scenario file, and leaves the stream where it was.</summary>
    /// <param name="isJson">Its name says so, which leaves only GeoJSON.</param>
    public static bool LooksLikeTrace(Stream seekable, bool isJson = false)
    {
        long start = seekable.Position;
        try
        {
            if (FileKind.Of(seekable) is { } kind)
            {
                return kind == FileKind.Gzip || TableFile.IsContainer(kind);
            }

            using var source = new TextSource(seekable, "", new Problems());
            return isJson ? GeoJsonTable.Matches(source.Head) : TraceFile.Matches(source);
        }
        catch (InputException)
        {
            return false;
        }
        finally
        {
            seekable.Position = start;
        }
    }

    /// <summary>Gives tracks in the cell's coordinates and the twin's time, with the keys for playing them.</summary>
    /// <param name="problems">Takes warnings, and notes on what was chosen.</param>
    /// <exception cref="InputException">The settings or the file cannot be used.</exception>
    public static Trace Load(Trace settings, Stream seekable, string name, Problems problems, TraceFrame? frame = null)
    {
        TraceFile file = TraceFile.Read(settings, seekable, name, problems);
        new TracePlacement(file, settings, name, problems, frame ?? new()).Place();
        var loaded = new Trace { Loop = settings.Loop };
        if (settings.HasCellRadiusM)
        {
            loaded.CellRadiusM = settings.CellRadiusM;
        }

        foreach (Stay stay in file.Stays)
        {
            loaded.Tracks.Add(MoveToTrack(stay));
        }

        return loaded;
    }

    /// <summary>Empties the stay, so that a large trace is never held twice.</summary>
    private static Track MoveToTrack(Stay stay)
    {
        List<Sample> samples = stay.Samples;
        var track = new Track { Id = stay.Id, AlwaysPresent = stay.AlwaysPresent };
        bool leavesGround = samples.Exists(sample => sample.Z != 0);
        track.TimeS.Capacity = track.XM.Capacity = track.YM.Capacity = samples.Count;
        track.ZM.Capacity = leavesGround ? samples.Count : 0;
        foreach (Sample sample in samples)
        {
            track.TimeS.Add(sample.Time);
            track.XM.Add(sample.X);
            track.YM.Add(sample.Y);
            if (leavesGround)
            {
                track.ZM.Add(sample.Z);
            }
        }

        samples.Clear();
        samples.TrimExcess();
        return track;
    }
}
