using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Bearers;

/// <summary>What one user's stream has in a block.</summary>
internal readonly ref struct Grant(
    ulong block, ReadOnlySpan<double> plannedSinrs, ReadOnlySpan<double> achievedSinrs, double dataShare)
{
    public ulong Block { get; } = block;

    /// <summary>In each subband: all that the base station may choose by.</summary>
    public ReadOnlySpan<double> PlannedSinrs { get; } = plannedSinrs;

    /// <summary>In each subband: they decide what is received.</summary>
    public ReadOnlySpan<double> AchievedSinrs { get; } = achievedSinrs;

    /// <summary>Of the block, what pilots leave.</summary>
    public double DataShare { get; } = dataShare;
}

/// <summary>Turns an SINR into bits that are delivered.</summary>
internal interface ILinkModel
{
    /// <summary>About what a user gets who has the whole of every block at this SINR.</summary>
    double PeakBps(double sinr);

    /// <returns>The share of the grant that was used.</returns>
    double Transmit(Bearer bearer, in Grant grant);
}

/// <summary>The link models, by their names in a scenario.</summary>
internal static class LinkModels
{
    public static Dictionary<LinkModel, Func<ScenarioModel, ILinkModel>> All { get; } = new()
    {
        [LinkModel.Shannon] = model => new ShannonLink(model),
        [LinkModel.Nr] = model => new NrLink(model),
    };

    private sealed class ShannonLink(ScenarioModel model) : ILinkModel
    {
        public double PeakBps(double sinr) => LinkMeter.RateBpsHz(sinr) * model.Scenario.Radio.BandwidthMhz * 1e6;

        public double Transmit(Bearer bearer, in Grant grant)
        {
            long maxBits =
                (long)(PeakBps(LinkMeter.FlatSinr(grant.AchievedSinrs)) * grant.DataShare * model.BlockSeconds);
            if (maxBits == 0)
            {
                return 0;
            }

            var airtime = new Airtime(model.TimeOf(grant.Block), 0, model.BlockSeconds / maxBits, 0);
            (long firstBit, long bits) = bearer.Send(maxBits, airtime);
            bearer.Counts.DeliveredBits += (ulong)bits;
            bearer.Queue.Deliver(firstBit, airtime);
            return (double)bits / maxBits;
        }
    }
}
