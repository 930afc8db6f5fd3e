namespace Twin.Core.Mobility;

/// <summary>Straight lines between samples, at rest before the first and after the last.</summary>
/// <param name="count">How many samples there are.</param>
/// <param name="sample">Reads one, so that a long trace need not be copied. Two at one time are a jump.</param>
/// <param name="periodS">If positive, time wraps at this.</param>
internal sealed class SampledTrajectory(int count, Func<int, Waypoint> sample, double periodS = 0) : Trajectory
{
    private Waypoint from;
    private Waypoint to;

    public override Point3 PositionAt(double timeS)
    {
        if (periodS > 0)
        {
            timeS %= periodS;
        }

        if (timeS < from.TimeS || timeS >= to.TimeS)
        {
            int next = CountUpTo(timeS);
            if (next == 0 || next == count)
            {
                return sample(Math.Max(next - 1, 0)).PositionM;
            }

            (from, to) = (sample(next - 1), sample(next));
        }

        return from.Toward(to, timeS);
    }

    private int CountUpTo(double timeS)
    {
        int low = 0, high = count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sample(middle).TimeS <= timeS ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
