using Twin.Formats.Files;
using Twin.Protocol;

namespace Twin.Formats.Paths;

/// <summary>Writes paths as the CSV that <see cref="PathTable"/> reads, and loses nothing.</summary>
internal static class PathTableWriter
{
    /// <param name="atS">Keeps the snapshot of each route that is nearest to this time.</param>
    public static void Write(TracedPaths paths, TextWriter output, double? atS = null)
    {
        var layout = new Layout(
            paths.Transmitters.Any(from => from.Id.Length > 0), paths.Receivers.Any(to => to.XM.Count > 0),
            paths.Transmitters.Any(from => from.Position is not null),
            paths.Receivers.Any(to => to.ArrivalZenithDeg.Count > 0),
            paths.Receivers.Any(to => to.DopplerHz.Count > 0));
        output.WriteLine("time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg"
            + (layout.Arrival ? ",arrival_azimuth_deg,arrival_zenith_deg" : "") + (layout.Doppler ? ",doppler_hz" : "")
            + (layout.Receiver ? ",x_m,y_m,z_m" : "") + (layout.Cell ? ",cell" : "")
            + (layout.Transmitter ? ",tx_x_m,tx_y_m,tx_z_m" : "") + (paths.HasCarrierGhz ? ",carrier_ghz" : ""));
        string[] ends = [.. paths.Transmitters.DefaultIfEmpty(new()).Select(from =>
            (layout.Cell ? $",{CsvText.Cell(from.Id)}" : "")
            + (layout.Transmitter ? $",{from.Position?.XM},{from.Position?.YM},{from.Position?.ZM}" : "")
            + (paths.HasCarrierGhz ? $",{paths.CarrierGhz}" : ""))];
        foreach (PathReceiver receiver in paths.Receivers)
        {
            IEnumerable<int> points = Enumerable.Range(0, Math.Max(receiver.TimeS.Count, receiver.XM.Count));
            Write(
                receiver,
                atS is { } timeS && receiver.TimeS.Count > 0
                    ? [points.MinBy(point => Math.Abs(receiver.TimeS[point] - timeS))]
                    : points,
                layout, ends, output);
        }
    }

    private static void Write(PathReceiver to, IEnumerable<int> points, Layout layout, string[] ends, TextWriter output)
    {
        ILookup<uint, int> pathsAt = Enumerable.Range(0, to.Point.Count).ToLookup(path => to.Point[path]);
        foreach (int point in points)
        {
            string start = $"{to.TimeS.ElementAtOrDefault(point)},{CsvText.Cell(to.Id)}";
            string place =
                !layout.Receiver ? "" : to.XM.Count == 0 ? ",,," : $",{to.XM[point]},{to.YM[point]},{to.ZM[point]}";
            if (!pathsAt.Contains((uint)point))
            {
                output.WriteLine(
                    $"{start},,,,,{(layout.Arrival ? ",," : "")}{(layout.Doppler ? "," : "")}{place}{ends[0]}");
            }

            foreach (int p in pathsAt[(uint)point])
            {
                string arrival = !layout.Arrival ? ""
                    : to.ArrivalZenithDeg.Count == 0 ? ",," : $",{to.ArrivalAzimuthDeg[p]},{to.ArrivalZenithDeg[p]}";
                string doppler = layout.Doppler ? $",{to.DopplerHz.ElementAtOrDefault(p)}" : "";
                output.WriteLine(
                    $"{start},{to.DelayS[p]},{to.GainDb[p]},{to.PhaseRad[p]},{to.AzimuthDeg[p]},{to.ZenithDeg[p]}"
                    + $"{arrival}{doppler}{place}{ends[to.Transmitter.ElementAtOrDefault(p)]}");
            }
        }
    }

    /// <summary>Which of the optional columns there are.</summary>
    private sealed record Layout(bool Cell, bool Receiver, bool Transmitter, bool Arrival, bool Doppler);
}
