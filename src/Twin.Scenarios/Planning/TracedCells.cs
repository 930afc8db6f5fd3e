using Twin.Core;
using Twin.Core.Channels.Traced;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Gives a scenario the carrier and the cells of its ray-traced paths, where it leaves those open.</summary>
internal static class TracedCells
{
    /// <param name="given">Before its defaults are filled in; its paths are valid.</param>
    public static void Arrange(Scenario given, Problems problems)
    {
        TracedPaths paths = given.Channel.Paths;
        if (given.Sites is not null)
        {
            problems.Error("sites", "paths lead only from their transmitters, which are the sites; remove this");
            given.Sites = null;
        }

        RadioSettings radio = given.Radio ??= new();
        if (paths.HasCarrierGhz && !radio.HasCarrierGhz)
        {
            radio.CarrierGhz = paths.CarrierGhz;
        }

        (double AzimuthDeg, double DowntiltDeg)[] aims = Aims(TracedSites.Of(paths));
        if (given.Cells.Count == 0 && paths.Transmitters is [var only])
        {
            (Position footM, double? heightM) = MastOf(only);
            radio.Position ??= footM;
            if (heightM is not null && !radio.HasHeightM)
            {
                radio.HeightM = heightM.Value;
            }

            bool isOpen = !radio.HasAzimuthDeg || !radio.HasDowntiltDeg;
            radio.AzimuthDeg = radio.HasAzimuthDeg ? radio.AzimuthDeg : aims[0].AzimuthDeg;
            radio.DowntiltDeg = radio.HasDowntiltDeg ? radio.DowntiltDeg : aims[0].DowntiltDeg;
            if (isOpen)
            {
                problems.Note(
                    "channel", $"to face the paths, the stack has `radio: {{azimuth_deg: {radio.AzimuthDeg}, "
                    + $"downtilt_deg: {radio.DowntiltDeg}}}`; set these to choose yourself");
            }
        }
        else
        {
            ArrangeCells(given, aims, problems);
        }
    }

    private static void ArrangeCells(Scenario given, (double AzimuthDeg, double DowntiltDeg)[] aims, Problems problems)
    {
        (TracedPaths paths, RadioSettings radio) = (given.Channel.Paths, given.Radio);
        List<int?> sources =
            [.. given.Cells.Select(cell => TracedSites.FindTransmitter(paths, cell.Id, cell.Position))];
        int[] added = [.. Enumerable.Range(0, aims.Length).Where(index => !sources.Contains(index))];
        given.Cells.AddRange(added.Select(index => new CellSettings { Id = paths.Transmitters[index].Id }));
        sources.AddRange(added.Cast<int?>());
        if (added.Length > 0)
        {
            problems.Note(
                "channel", "each transmitter is a cell that faces its paths, such as "
                + $"{Problems.Quote(given.Cells[^1].Id)}; list one in `cells` to change it, or those to keep in "
                + "channel.transmitters");
        }

        foreach ((CellSettings cell, int? source) in given.Cells.Zip(sources))
        {
            if (source is not { } index)
            {
                continue;
            }

            if (MastOf(paths.Transmitters[index]) is (var footM, { } heightM))
            {
                (cell.Position, cell.HeightM) = (cell.Position ?? footM, cell.HasHeightM ? cell.HeightM : heightM);
            }

            if (!cell.HasAzimuthDeg && !radio.HasAzimuthDeg)
            {
                cell.AzimuthDeg = aims[index].AzimuthDeg;
            }

            if (!cell.HasDowntiltDeg && !radio.HasDowntiltDeg && cell.AzimuthDeg == aims[index].AzimuthDeg)
            {
                cell.DowntiltDeg = aims[index].DowntiltDeg;
            }
        }
    }

    private static (Position FootM, double? HeightM) MastOf(PathTransmitter transmitter) =>
        transmitter.Position is { } top
            ? (new() { XM = top.XM, YM = top.YM, ZM = Math.Min(top.ZM, 0) }, Math.Max(top.ZM, 0))
            : (new(), null);

    /// <summary>An atom's gain is a cosine, so its mean is greatest along the points' mean departure.</summary>
    private static (double AzimuthDeg, double DowntiltDeg)[] Aims(TracedSite site)
    {
        var sums = new Point3[site.TransmittersM.Length];
        foreach (RayTable rays in site.All.Select(points => points.Rays))
        {
            for (int point = 0; point < rays.Points; point++)
            {
                foreach (RayTable.Bundle bundle in rays.At(point))
                {
                    foreach (Ray ray in bundle.Power > 0 ? rays[bundle] : [])
                    {
                        sums[bundle.Transmitter] += Ray.Widen(ray.Departure) * (ray.Power / bundle.Power);
                    }
                }
            }
        }

        static double Degrees(double y, double x) => Math.Round(double.RadiansToDegrees(Math.Atan2(y, x))) + 0.0;
        return Array.ConvertAll(sums, sum => (Degrees(sum.Y, sum.X), Degrees(-sum.Z, sum.HorizontalLength)));
    }
}
