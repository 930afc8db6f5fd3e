using System.Runtime.InteropServices;
using Twin.Core;
using Twin.Core.Mobility;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.World;

/// <summary>Says which of a trace's tracks cover a time, at a cost that follows those that do.</summary>
internal sealed class TracePlayer
{
    /// <summary>A block's time is a product, and must not miss a sample's by its rounding.</summary>
    private const double MarginS = 1e-9;

    private readonly Stay[] byStart;
    private readonly HashSet<string> ids;
    private readonly List<Stay> present = [];
    private readonly double periodS;
    private readonly double cellRadiusM;
    private readonly Point3 mastM;
    private int begun;
    private double lastS;

    public TracePlayer(Trace trace, Point3 mastM)
    {
        (this.mastM, periodS, cellRadiusM) = (mastM, trace.PeriodS(), trace.RadiusM());
        ids = [.. trace.Tracks.Select(track => track.Id)];
        byStart = [.. trace.Tracks.Select(track => new Stay(
            track.Id,
            track.AlwaysPresent ? double.NegativeInfinity : track.TimeS[0] - MarginS,
            track.AlwaysPresent ? double.PositiveInfinity : track.TimeS[^1] + MarginS,
            track.ToTrajectory(periodS))).OrderBy(stay => stay.FromS)];
    }

    public bool Has(string id) => ids.Contains(id);

    public bool IsInCell(Point3 positionM) => (positionM - mastM).HorizontalLength <= cellRadiusM;

    public ReadOnlySpan<Stay> StaysAt(double timeS)
    {
        timeS = periodS > 0 ? timeS % periodS : timeS;
        if (timeS < lastS)
        {
            present.Clear();
            begun = 0;
        }

        lastS = timeS;
        for (; begun < byStart.Length && byStart[begun].FromS <= timeS; begun++)
        {
            present.Add(byStart[begun]);
        }

        int kept = 0;
        for (int i = 0; i < present.Count; i++)
        {
            if (present[i].ToS >= timeS)
            {
                present[kept++] = present[i];
            }
        }

        present.RemoveRange(kept, present.Count - kept);
        return CollectionsMarshal.AsSpan(present);
    }

    internal sealed record Stay(string Id, double FromS, double ToS, Trajectory Trajectory);
}
