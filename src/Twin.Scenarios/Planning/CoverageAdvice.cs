using MathNet.Numerics.Statistics;
using Twin.Core;
using Twin.Core.Channels.Tr38901;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Warnings about users whom no cell can serve, or the channel model cannot describe.</summary>
internal static class CoverageAdvice
{
    /// <summary>Each site has its own shadows, so a user with a choice is allowed 6 dB below the median.</summary>
    private const double ChoiceGain = 4;

    public static void Give(ScenarioModel model, Problems problems)
    {
        Scenario scenario = model.Scenario;
        var network = new NetworkCoverage(model);
        double cellRadiusM = scenario.Trace.RadiusM();
        Point3[] places = [.. UserPlaces.Sample(model)
            .Where(place => !place.IsTraced
                || (place.AntennaM - scenario.Radio.Position.ToPoint()).HorizontalLength <= cellRadiusM)
            .Select(place => place.AntennaM)];
        if (places.Length == 0 || network[0].FindReachM() is null || network.SitesM.Count == 0)
        {
            return;
        }

        WarnOfTr38901Range(model, places.Select(place => place.Z).Median(), problems);
        bool hasChoice = network.SitesM.Count > 1 && scenario.Channel is { Model: ChannelModel.Tr38901 }
            and ({ Shadowing: true } or { LineOfSight: LineOfSight.Random });
        BestCell[] best = Array.ConvertAll(places, network.BestAt);
        double outside = (double)best.Count(at => at.Snr * (hasChoice ? ChoiceGain : 1) < 1) / places.Length;
        if (outside <= 0.5)
        {
            return;
        }

        double medianM = places.Select(network.DistanceToSiteM).Median();
        double reachM = network[best.CountBy(at => at.Cell).MaxBy(same => same.Value).Key].FindReachM()!.Value;
        problems.Warn(
            model.ListsCells ? "cells" : scenario.Trace is null ? "radio" : "trace",
            $"{outside * 100:0}% of the users are out of reach, and get next to no rate: the median one is "
            + $"{medianM:N0} m from " + (model.ListsCells
                ? $"a site, and a cell reaches {reachM:N0} m; {Remedy(scenario, places, network, medianM, reachM)}"
                : $"the mast, and the cell reaches {reachM:N0} m; {Remedy(scenario, medianM, reachM)}"));
    }

    private static string Remedy(
        Scenario scenario, Point3[] places, NetworkCoverage network, double medianM, double reachM)
    {
        static string Middle(IReadOnlyList<Point3> all) =>
            $"[{(long)all.Select(at => at.X).Median()}, {(long)all.Select(at => at.Y).Median()}]";

        return (medianM < reachM ? "the stacks face away, so change their azimuth_deg and downtilt_deg"
            : $"the users are around {Middle(places)} and the sites around {Middle(network.SitesM)}, so move or add "
                + $"sites, or {(Presets.IsReal(scenario) ? "raise radio.power_dbm" : "add `preset: street`")}")
            + "; `twin coverage` draws them";
    }

    private static string Remedy(Scenario scenario, double medianM, double reachM) =>
        medianM < reachM ? "the stack faces away, so set radio.azimuth_deg and radio.downtilt_deg, or leave them to "
            + "--preset street"
        : !Presets.IsReal(scenario) ? "add --preset street (in a scenario, `preset: street`) for a real street's cell"
        : scenario.Trace is not null && reachM >= 1
            ? "one cell cannot cover them all, so lay more with `sites: {}`, or keep the near ones with --set "
                + $"trace.cell_radius_m={Math.Floor(reachM)}"
        : "bring them nearer, or raise the power with --set radio.power_dbm=DBM";

    private static void WarnOfTr38901Range(ScenarioModel model, double userHeightM, Problems problems)
    {
        if (model.Scenario.Channel.Model != ChannelModel.Tr38901)
        {
            return;
        }

        if (model.Cells.Any(cell => cell.Scenario.Radio.CarrierGhz is < 0.5 or > 100))
        {
            problems.Warn("radio.carrier_ghz", "TR 38.901 holds from 0.5 to 100 GHz; keep to that, or use free_space");
        }

        if (userHeightM is < 1 or > LinkLengths.MaxUserHeightM)
        {
            problems.Warn(
                "channel.user_height_m",
                $"most users are {userHeightM:0.#} m above the ground, and TR 38.901's height terms hold from "
                + $"{LinkLengths.MinHeightM} to {LinkLengths.MaxUserHeightM} m, so they take the nearer end; for "
                + "people on the ground, set this to 1.5");
        }
    }
}
