using Twin.Protocol;

namespace Twin.Formats.Traces;

/// <summary>
/// Moves a trace so that the mast is at the origin and the twin starts at 0 s, and says what it chose.
/// </summary>
internal sealed class TracePlacement(TraceFile file, Trace settings, string name, Problems problems, TraceFrame frame)
{
    /// <summary>Without a cell radius, a trace that stays farther off than this is likely misplaced.</summary>
    private const double FarM = 2000;

    private string Centred =>
        frame.HasCells ? "positions count from the trace's centre; for another origin, change "
        : frame.MastLeavesOrigin ? "positions count from the trace's centre; to put the mast there or elsewhere, set "
        : "the mast stands at the trace's centre; to move it, change ";

    public void Place()
    {
        bool zIsElevation = file.Format.ZIsElevation || file.GeoOrigin is not null;
        string? mastNote = PlaceMast();
        Report(Severity.Note, file.Describe());
        if (mastNote is not null)
        {
            Report(Severity.Note, mastNote);
        }

        PlaceGround(zIsElevation);
        PlaceStart();
        if (!frame.MastLeavesOrigin)
        {
            CheckReach();
        }
    }

    /// <summary>Of the line between two samples from the mast, seen from above.</summary>
    private static double DistanceM(Sample a, Sample b)
    {
        (double dx, double dy) = (b.X - a.X, b.Y - a.Y);
        double squared = (dx * dx) + (dy * dy);
        double share = squared > 0 ? Math.Clamp(-((a.X * dx) + (a.Y * dy)) / squared, 0, 1) : 0;
        return double.Hypot(a.X + (share * dx), a.Y + (share * dy));
    }

    /// <returns>What to tell the user, if the place was chosen here.</returns>
    private string? PlaceMast()
    {
        frame.Shift = new Sample(0, 0, 0);
        GeoPosition? wanted = file.GeoOrigin is not null && settings.Mast is null ? frame.WantedOrigin : null;
        if ((settings.MastGeo ?? wanted) is { } given)
        {
            if (file.GeoOrigin is null)
            {
                throw new InputException(
                    "trace.mast_geo",
                    "the trace is in metres; use `trace.mast`, or if it is not, add `trace.geo: true`");
            }

            Project(given.LongitudeDeg, given.LatitudeDeg);
            return null;
        }

        if (file.GeoOrigin is { } origin)
        {
            if (settings.Mast is null)
            {
                Sample centre = Bounds.Of(file.Samples.Select(s => LocalPlane.Unwrapped(s, origin.X))).Centre;
                centre = LocalPlane.Unwrapped(centre, 0);
                Project(centre.X, centre.Y);
                return Centred + "`trace.mast_geo: "
                    + $"{{latitude_deg: {centre.Y:0.#######}, longitude_deg: {centre.X:0.#######}}}` in a scenario";
            }

            Project(origin.X, origin.Y);
        }

        if (settings.Mast is null && frame.KeepsMetres)
        {
            return "positions are the trace's own, since the scenario places its cells";
        }

        Sample mast = settings.Mast is { } m ? new Sample(0, m.XM, m.YM) : Bounds.Of(file.Samples).Centre;
        frame.Shift = mast;
        file.Change(sample => sample with { X = sample.X - mast.X, Y = sample.Y - mast.Y });
        return settings.Mast is not null ? null : Centred
            + $"`trace.mast: {{x_m: {mast.X:0.###}, y_m: {mast.Y:0.###}}}` in a scenario";
    }

    private void Project(double longitudeDeg, double latitudeDeg)
    {
        frame.Origin = new() { LongitudeDeg = longitudeDeg, LatitudeDeg = latitudeDeg };
        file.Project(longitudeDeg, latitudeDeg);
    }

    /// <summary>The twin's ground is flat, so elevations count only against a mast whose own is known.</summary>
    private void PlaceGround(bool zIsElevation)
    {
        double groundM = settings.Mast?.ZM ?? 0;
        Bounds bounds = Bounds.Of(file.Samples);
        bool flatten = zIsElevation && groundM == 0;
        if (flatten && bounds.HasHeights)
        {
            Report(Severity.Note, $"users are put on the ground; to use the elevations ({bounds.Min.Z:0.#} to "
                + $"{bounds.Max.Z:0.#} m), give that of the mast's foot as `trace.mast.z_m`");
        }
        else if (groundM == 0 && bounds.Min.Z > 50)
        {
            Report(Severity.Warning, $"every user is at least {bounds.Min.Z:0} m above the ground; "
                + "if z is an elevation, give that of the mast's foot as `trace.mast.z_m`");
        }

        file.Change(sample => sample with { Z = flatten || double.IsNaN(sample.Z) ? 0 : sample.Z - groundM });
    }

    private void PlaceStart()
    {
        Bounds bounds = Bounds.Of(file.Samples);
        double startS = settings.HasStartS ? settings.StartS : bounds.Min.Time;
        if (!settings.HasStartS)
        {
            Report(Severity.Note, "the twin starts when the first user appears; to start at another time, change "
                + $"`trace.start_s: {startS:0.######}` in a scenario");
        }
        else if (startS > bounds.Max.Time)
        {
            throw new InputException("trace.start_s", $"{startS} is after the trace's end; "
                + $"it runs from {bounds.Min.Time:0.###} to {bounds.Max.Time:0.###} s");
        }
        else if (!file.Format.AlwaysPresent && bounds.Min.Time - startS > 60)
        {
            Report(
                Severity.Warning, $"nobody appears until {bounds.Min.Time - startS:0.###} s after `trace.start_s`");
        }

        file.Stays.RemoveAll(stay => !stay.AlwaysPresent && stay.Samples[^1].Time < startS);
        foreach (Stay stay in file.Stays.Where(stay => stay.Samples[0].Time < startS))
        {
            Sample first = stay.At(startS)!.Value;
            stay.Samples.RemoveAll(sample => sample.Time <= startS);
            stay.Samples.Insert(0, first);
        }

        // To the nanosecond, so that scaling and shifting leave a sample on the block that it was meant for.
        file.Change(sample => sample with { Time = Math.Round(sample.Time - startS, 9) });
    }

    private void CheckReach()
    {
        double nearestM = file.Stays.Select(stay => stay.Samples)
            .Min(samples => samples.Zip(samples.Skip(1).Append(samples[^1]), DistanceM).Min());
        if (nearestM > (settings.HasCellRadiusM ? settings.CellRadiusM : FarM))
        {
            Report(Severity.Warning, $"no user comes closer to the mast than {nearestM:N0} m; "
                + (settings.HasCellRadiusM ? "move the mast or widen `trace.cell_radius_m`" : "move the mast"));
        }
    }

    private void Report(Severity severity, string message) =>
        problems.Add(new Problem { Severity = severity, File = name, Message = message });
}
