using MathNet.Numerics.Statistics;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>How much a scenario's channels change over its band.</summary>
internal static class DelaySpread
{
    private const int SampledPoints = 1000;

    /// <summary>The spread varies twofold from one street to the next, and the count as its cube root.</summary>
    private const double Slack = 1.25;

    /// <summary>The RMS spread that half of the users' places exceed; NaN for a model with no delays.</summary>
    public static double MedianS(ScenarioModel model) =>
        (model.Scenario.Channel.Paths is { } paths ? paths.Receivers.SelectMany(Traced) : Modelled(model))
        .Select(RmsS).Where(double.IsFinite).Median();

    public static void Warn(ScenarioModel model, Problems problems)
    {
        double bandwidthMhz = model.Cells.Max(cell => cell.Scenario.Radio.BandwidthMhz), spreadS = MedianS(model);
        if (spreadS > 0 && ScenarioDefaults.SubbandsFor(spreadS, bandwidthMhz) is var wanted
            && wanted > Slack * model.Band.Subbands)
        {
            problems.Warn(
                "radio.subbands",
                $"with a delay spread of {spreadS * 1e9:g3} ns the channel changes over {bandwidthMhz} MHz more than "
                + $"{(model.Band.Subbands > 1 ? $"{model.Band.Subbands} subbands" : "one subband")} can show, so "
                + $"rates are optimistic; set this to {wanted} or more");
        }
    }

    private static double RmsS((double Power, double DelayS)[] paths)
    {
        double power = paths.Sum(path => path.Power), meanS = paths.Sum(path => path.Power * path.DelayS) / power;
        return Math.Sqrt(paths.Sum(path => path.Power * Math.Pow(path.DelayS - meanS, 2)) / power);
    }

    private static IEnumerable<(double, double)[]> Traced(PathReceiver to)
    {
        int step = 1 + (Math.Max(to.TimeS.Count, to.XM.Count) / SampledPoints);
        return Enumerable.Range(0, to.Point.Count).Where(path => to.Point[path] % step == 0)
            .GroupBy(path => (to.Point[path], to.Transmitter.Count > 0 ? to.Transmitter[path] : 0))
            .Select(link =>
                link.Select(path => (Decibels.ToPowerRatio(to.GainDb[path]), to.DelayS[path])).ToArray());
    }

    /// <summary>Each place as its nearest cell sees it. One cell's surroundings stand for all.</summary>
    private static IEnumerable<(double, double)[]> Modelled(ScenarioModel model)
    {
        ScenarioModel first = model.Cells[0];
        if (!ChannelModels.Of(model.Scenario).IsGeometric
            || first.CreateChannelModel(model.Scenario.Seed).Connect(0, 0) is not PathChannel link)
        {
            return [];
        }

        var aperture = Aperture.OfStack(first.Geometry, first.Pose, first.WavelengthM);
        Point3[] mastsM = [.. model.Cells.Select(cell => cell.Pose.MastTopM).Distinct()];
        return UserPlaces.Sample(model).Select(place =>
        {
            Point3 shiftM = aperture.MastTopM - mastsM.MinBy(mast => (mast - place.AntennaM).Length);
            return Array.ConvertAll(
                link.Trace(aperture, place.AntennaM + (shiftM with { Z = 0 }), 0).ToArray(),
                path => (Math.Pow(path.Gain.Magnitude, 2), path.DelayS));
        });
    }
}
