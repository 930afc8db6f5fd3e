using Twin.Engine.Hosting.Feeds;

namespace Twin.Engine.Hosting.Timing;

/// <summary>Shares out the cores that real-time twins may use, so that a new one cannot make the others late.</summary>
internal sealed class RealTimeBudget(double cores)
{
    // A twin has one thread, and needs some of each block for publishing.
    private const double MostForOneTwin = 0.85;

    private readonly List<RealTimeShare> shares = [];

    public double UsedCores
    {
        get
        {
            lock (shares)
            {
                return shares.Sum(share => share.Cores);
            }
        }
    }

    public RealTimeShare Open(TwinFeed feed)
    {
        lock (shares)
        {
            shares.Add(new RealTimeShare(feed));
            return shares[^1];
        }
    }

    public void Close(RealTimeShare share)
    {
        lock (shares)
        {
            shares.Remove(share);
        }
    }

    /// <summary>Sets cores aside until <see cref="RealTimeShare.Settle"/>, whether they are there or not.</summary>
    /// <returns>Null if they are there, and else why not.</returns>
    public string? Request(RealTimeShare share, double needed)
    {
        lock (shares)
        {
            share.RequestedCores = needed;
            double free = Math.Max(0, cores - shares.Where(other => other != share).Sum(other => other.Cores));
            return needed > MostForOneTwin
                ? $"in real time it needs {needed:0.##} cores, and one twin can use {MostForOneTwin}"
                : needed > free
                ? $"in real time it needs {needed:0.###} cores, and other twins leave {free:0.###} of {cores:0.###}"
                : null;
        }
    }
}
