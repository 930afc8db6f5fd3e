using System.Runtime.CompilerServices;
using Twin.Core;
using Twin.Core.Channels.Traced;
using Twin.Core.Numerics;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>A scenario's ray-traced paths in the core's types.</summary>
internal static class TracedSites
{
    /// <summary>A cell this near a transmitter, seen from above, is on its mast.</summary>
    public const double SameMastM = 1;

    // Every model of a scenario and of its cells shares one, which goes when the scenario does.
    private static readonly ConditionalWeakTable<TracedPaths, TracedSite> Built = [];

    /// <param name="paths">Valid, and no longer changed.</param>
    public static TracedSite Of(TracedPaths paths) => Built.GetValue(paths, Build);

    /// <summary>The one with a cell's id, or else the one on its mast, or else the only one.</summary>
    public static int? FindTransmitter(TracedPaths paths, string cellId, Position? footM)
    {
        int? Find(Func<PathTransmitter, bool> fits) =>
            paths.Transmitters.Index().Where(found => fits(found.Item)).Select(found => (int?)found.Index).Min();

        return paths.Transmitters.Count == 1 ? 0
            : Find(transmitter => transmitter.Id == cellId) ?? Find(transmitter =>
                (transmitter.Position?.ToPoint() - footM?.ToPoint())?.HorizontalLength <= SameMastM);
    }

    public static int TransmitterOf(ScenarioModel cell) =>
        FindTransmitter(cell.Scenario.Channel.Paths, cell.CellId, cell.Scenario.Radio.Position) ?? 0;

    public static TracedChannel ChannelOf(ScenarioModel cell)
    {
        double periodS = cell.Trace.PeriodS();
        return new(
            Of(cell.Scenario.Channel.Paths), TransmitterOf(cell),
            block => periodS > 0 ? cell.TimeOf(block) % periodS : cell.TimeOf(block));
    }

    private static TracedSite Build(TracedPaths paths) => new(
        paths.Receivers.Where(route => route.Id.Length > 0)
            .ToDictionary(
                route => route.Id, route => new TracedRoute([.. route.TimeS], PlacesOf(route), RaysOf(route))),
        paths.Receivers.FirstOrDefault(grid => grid.Id.Length == 0) is { } grid
            ? new(PlacesOf(grid), RaysOf(grid))
            : null,
        [.. paths.Transmitters.Select(transmitter => transmitter.Position?.ToPoint())],
        paths.HasCarrierGhz ? paths.CarrierGhz * 1e9 : null);

    private static Point3[] PlacesOf(PathReceiver to) =>
        [.. Enumerable.Range(0, to.XM.Count).Select(point => new Point3(to.XM[point], to.YM[point], to.ZM[point]))];

    private static RayTable RaysOf(PathReceiver to)
    {
        var rays = new Ray[to.Point.Count];
        long[] keys = new long[rays.Length];
        for (int p = 0; p < rays.Length; p++)
        {
            keys[p] = RayTable.Key((int)to.Point[p], to.Transmitter.Count > 0 ? (int)to.Transmitter[p] : 0);

            // Twin's time is exp(-jwt), so its phases are the tracers' negated.
            rays[p] = new(
                to.DelayS[p], (float)Decibels.ToAmplitudeRatio(to.GainDb[p]), (float)(to.PhaseRad[p] / (-2 * Math.PI)),
                Ray.Toward(to.AzimuthDeg[p], to.ZenithDeg[p]),
                to.ArrivalZenithDeg.Count > 0 ? Ray.Toward(to.ArrivalAzimuthDeg[p], to.ArrivalZenithDeg[p]) : default,
                to.DopplerHz.Count > 0 ? to.DopplerHz[p] : 0);
        }

        return new(Math.Max(to.TimeS.Count, to.XM.Count), rays, keys);
    }
}
