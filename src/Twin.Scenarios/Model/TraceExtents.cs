using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>How far a trace of tracks reaches, in time and from the mast.</summary>
internal static class TraceExtents
{
    /// <summary>The time of the last sample: where a run ends, or a loop starts again.</summary>
    public static double EndS(this Trace trace) =>
        trace.Tracks.Where(track => track.TimeS.Count > 0).Select(track => track.TimeS[^1]).DefaultIfEmpty().Max();

    /// <summary>0 unless it loops.</summary>
    public static double PeriodS(this Trace? trace) => trace is { Loop: true } ? trace.EndS() : 0;

    /// <summary>Its users exist only this near the mast.</summary>
    public static double RadiusM(this Trace? trace) =>
        trace is { HasCellRadiusM: true } ? trace.CellRadiusM : double.PositiveInfinity;
}
