using Twin.Hosting.Feeds;

namespace Twin.Hosting.Capacity;

/// <summary>Shares out the cores that real-time twins may use, so that a new one cannot make the others late.</summary>
internal sealed class RealTimeBudget(double cores)
{
    // A twin needs some of each block for publishing.
    public const double MaxForOneThread = 0.85;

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

    /// <summary>Whether each running twin could have whole cores, with one left for the rest of the server.</summary>
    public bool HasCoreForEach
    {
        get
        {
            lock (shares)
            {
                return shares.Sum(share => share.IsInUse ? share.WholeCores : 0)
                    <= Math.Min(cores, Environment.ProcessorCount - 1);
            }
        }
    }

    public RealTimeShare Open(TwinFeed feed)
    {
        lock (shares)
        {
            shares.Add(new RealTimeShare(feed, this));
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

    /// <param name="speedup">What solving its cells side by side gains.</param>
    /// <returns>Null if a twin could have that many cores, and else why not.</returns>
    public string? FindShortage(RealTimeShare share, double needed, double speedup)
    {
        lock (shares)
        {
            double free = Math.Max(0, cores - shares.Where(other => other != share).Sum(other => other.Cores));
            string need = $"in real time it needs about {needed:0.###} cores";
            double max = MaxForOneThread * speedup;
            return needed > max ? $"{need}, and {(speedup > 1 ? "its cells" : "one twin")} can use {max:0.##}"
                : needed > free ? $"{need}, and {free:0.###} of the server's {cores:0.###} are free"
                : null;
        }
    }

    /// <summary>Sets cores aside until <see cref="RealTimeShare.Settle"/>, if they are there or it must.</summary>
    /// <returns>As <see cref="FindShortage"/>.</returns>
    public string? Request(RealTimeShare share, double needed, bool mustGrant, double speedup = 1)
    {
        lock (shares)
        {
            string? shortage = FindShortage(share, needed, speedup);
            share.RequestedCores = shortage is null || mustGrant ? needed : null;
            return shortage;
        }
    }
}
