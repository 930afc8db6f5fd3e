namespace Twin.Core.Mobility;

/// <summary>
/// Straight lines between the corners of a sequence without end. It keeps only the latest corners, and reads the
/// sequence again from its start for a time before them.
/// </summary>
internal sealed class GeneratedTrajectory(IEnumerable<Waypoint> corners) : Trajectory
{
    private const int KeptCorners = 32;
    private readonly List<Waypoint> recent = [];
    private IEnumerator<Waypoint>? source;
    private Waypoint from;
    private Waypoint to;

    public override Point3 PositionAt(double timeS)
    {
        timeS = Math.Max(timeS, 0);
        if (timeS < from.TimeS || timeS >= to.TimeS)
        {
            FindLeg(timeS);
        }

        return from.Toward(to, timeS);
    }

    private void FindLeg(double timeS)
    {
        if (source is null || timeS < recent[0].TimeS)
        {
            source = corners.GetEnumerator();
            recent.Clear();
        }

        while ((recent.Count == 0 || recent[^1].TimeS <= timeS) && source.MoveNext())
        {
            if (recent.Count == KeptCorners)
            {
                recent.RemoveRange(0, KeptCorners / 2);
            }

            recent.Add(source.Current);
        }

        int next = recent.Count - 1;
        while (recent[next - 1].TimeS > timeS)
        {
            next--;
        }

        (from, to) = (recent[next - 1], recent[next]);
    }
}
