using MathNet.Numerics.Statistics;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Channels.Traced;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Warnings about ray-traced paths that do not fit their scenario.</summary>
internal static class PathAdvice
{
    private const double ToleranceDb = 1;
    private const int PointsSampled = 1000;

    public static void Give(ScenarioModel model, Problems problems)
    {
        TracedPaths paths = model.Scenario.Channel.Paths;
        TracedSite site = TracedSites.Of(paths);
        WarnOfCarrier(model, paths, problems);
        WarnOfGains(site, paths.HasCarrierGhz ? paths.CarrierGhz : model.Scenario.Radio.CarrierGhz, problems);
        WarnOfMasts(model, site, problems);
        WarnOfUsers(model, site, problems);
        PathReceiver[] carried = [.. paths.Receivers.Where(to => to.Id.Length == 0 || !site.Routes[to.Id].IsStill)];
        if (carried.Any(to => to.ArrivalZenithDeg.Count < to.Point.Count))
        {
            problems.Warn(
                "channel", "there are no angles of arrival, so each path is carried on as if it had at most one bounce "
                + "from the mast; add the columns arrival_azimuth_deg and arrival_zenith_deg");
        }

        if (carried.Any(to => to.DelayS.Contains(0)))
        {
            problems.Warn(
                "channel", "some delays are 0, and carrying a path on needs its whole length; write delays from the "
                + "transmitter, not from the first arrival");
        }

        if (carried.Any(to => to.DopplerHz.Count > 0))
        {
            problems.Note("channel", "where positions move, they give the Doppler shifts, and doppler_hz is not used");
        }
    }

    private static void WarnOfCarrier(ScenarioModel model, TracedPaths paths, Problems problems)
    {
        if (paths.HasCarrierGhz && model.Cells.Select(cell => cell.Scenario.Radio.CarrierGhz)
            .FirstOrDefault(ghz => Math.Abs(ghz - paths.CarrierGhz) > 1e-4 * ghz) is > 0 and double carrierGhz)
        {
            problems.Warn(
                "radio.carrier_ghz",
                $"the paths were traced at {paths.CarrierGhz} GHz, not {carrierGhz}. Their phases follow their delays, "
                + $"but their gains stay as traced, {20 * Math.Log10(carrierGhz / paths.CarrierGhz):+0.0;-0.0} dB off "
                + "in free space alone; remove this key, or trace again");
        }
    }

    /// <summary>A direct path has Friis' gain, unless the carrier is wrong or the gains hold more.</summary>
    private static void WarnOfGains(TracedSite site, double carrierGhz, Problems problems)
    {
        double wavelengthM = PropagationPath.LightMps / (carrierGhz * 1e9);
        List<double> excessesDb = [];
        foreach (TracedPoints points in site.All)
        {
            for (int point = 0; point < points.PlacesM.Length; point += 1 + (points.PlacesM.Length / PointsSampled))
            {
                foreach (RayTable.Bundle bundle in points.Rays.At(point))
                {
                    if (points.PlacesM[point] - site.TransmittersM[bundle.Transmitter] is { } lineM
                        && points.Rays[bundle.Earliest] is var ray && ray.IsDirect(lineM))
                    {
                        double friis = PathLoss.FreeSpaceGain(wavelengthM, lineM.Length);
                        excessesDb.Add(Decibels.FromPowerRatio(ray.Power / friis));
                    }
                }
            }
        }

        if (excessesDb.Median() is var excessDb && double.IsFinite(excessDb) && Math.Abs(excessDb) > ToleranceDb)
        {
            string carrier = site.CarrierHz is not null ? ""
                : $"if they were traced at {carrierGhz / Decibels.ToAmplitudeRatio(excessDb):g3} GHz, set "
                    + "radio.carrier_ghz; ";
            problems.Warn(
                "channel",
                $"direct paths are {Math.Abs(excessDb):0.0} dB {(excessDb > 0 ? "above" : "below")} free space "
                + $"at {carrierGhz} GHz: {carrier}if they hold a transmit power, set channel.traced_power_dbm; and if "
                + "antennas' gains, trace with isotropic ones");
        }
    }

    private static void WarnOfMasts(ScenarioModel model, TracedSite site, Problems problems)
    {
        foreach ((int i, ScenarioModel cell) in model.Cells.Index())
        {
            if (site.TransmittersM[TracedSites.TransmitterOf(cell)] is { } fromM
                && (cell.Pose.MastTopM - fromM).Length > TracedSites.SameMastM)
            {
                problems.Warn(
                    model.ListsCells ? $"cells[{i}]" : "radio",
                    $"its paths were traced from [{fromM.X}, {fromM.Y}] at a height of {fromM.Z} m, and a mast "
                    + "elsewhere does not change them; remove its position and height_m");
                return;
            }
        }
    }

    private static void WarnOfUsers(ScenarioModel model, TracedSite site, Problems problems)
    {
        Scenario scenario = model.Scenario;
        HashSet<string> ids =
        [
            .. Enumerable.Range(0, (int)scenario.UserLine.Count).Select(k => $"u{k}"),
            .. scenario.Users.Select(user => user.Id), .. scenario.Trace?.Tracks.Select(track => track.Id) ?? [],
            .. scenario.Crowds.SelectMany(
                crowd => Enumerable.Range(0, (int)crowd.Count).Select(k => crowd.IdPrefix + k)),
        ];
        if (site.Routes.Keys.FirstOrDefault(id => !ids.Contains(id)) is { } unused)
        {
            problems.Warn(
                "trace",
                $"no user follows the route {Problems.Quote(unused)}; give the trace that id, or remove its file");
        }

        if (site.Grid is null && ids.FirstOrDefault(id => !site.Routes.ContainsKey(id)) is { } stranger)
        {
            problems.Warn(
                "channel", $"there is no route for {Problems.Quote(stranger)} and no grid, so it is out of coverage; "
                + $"use the routes' ids, such as {Problems.Quote(site.Routes.Keys.First())}");
        }

        if (scenario.Users.Index().FirstOrDefault(user => user.Item.Motion.KindCase != Motion.KindOneofCase.None
            && site.Routes.GetValueOrDefault(user.Item.Id) is { PlacesM: [] }) is (int index, not null))
        {
            problems.Warn($"users[{index}].motion", "its route has no positions, so this changes no path; remove it");
        }

        if (site is { Grid: { } grid, Routes.Count: 0 } && UserPlaces.Sample(model) is [_, ..] places
            && places.Average(place => IsReached(grid, place.AntennaM) ? 0 : 100) is > 50 and double outside)
        {
            Point3[] all = grid.PlacesM;
            problems.Warn(
                "channel", $"{outside:0}% of the users are where no path arrives; the grid spans x from "
                + $"{all.Min(p => p.X):0.#} to {all.Max(p => p.X):0.#} m, y from {all.Min(p => p.Y):0.#} to "
                + $"{all.Max(p => p.Y):0.#} m and z from {all.Min(p => p.Z):0.#} to {all.Max(p => p.Z):0.#} m, so move "
                + "them there, or a trace with trace.mast");
        }
    }

    private static bool IsReached(TracedGrid grid, Point3 placeM)
    {
        var shares = new Share[TracedPoints.MaxShares];
        return shares.Take(grid.Blend(0, placeM, shares)).Any(share => !grid.Rays.At(share.Point).IsEmpty);
    }
}
