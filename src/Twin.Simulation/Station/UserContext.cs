using Twin.Core.Channels;
using Twin.Protocol;
using Twin.Simulation.Bearers;
using Twin.Simulation.State;

namespace Twin.Simulation.Station;

/// <summary>What a scheduling policy may read of a user.</summary>
internal interface IUserView
{
    double Weight { get; }

    /// <summary>The block after the last one in which it was scheduled; 0 if there was none.</summary>
    ulong WaitingSinceBlock { get; }

    /// <summary>Over the fairness window, of the rates that it reported.</summary>
    double MeanRateBpsHz { get; }

    /// <summary>Over the same window, of the attainable rates of the blocks in which it was scheduled.</summary>
    double MeanOfferBpsHz { get; }

    /// <summary>Null unless the twin carries traffic.</summary>
    IQueueView? Queue { get; }
}

/// <summary>What a base station keeps about a user. Its place and its channel are not among that.</summary>
internal sealed class UserContext(UserRecord record) : IUserView
{
    public string Id => record.Id;

    /// <summary>In <see cref="AttachedUsers.All"/>.</summary>
    public int Index { get; set; }

    public double Weight => record.Weight;

    public ulong FirstBlock => record.FirstBlock;

    /// <summary>In the last block.</summary>
    public int? Antenna => record.HasAntenna ? (int)record.Antenna : null;

    public double PowerShare => record.PowerShare;

    public ulong WaitingSinceBlock => record.WaitingSinceBlock;

    public double MeanRateBpsHz => record.MeanRateBpsHz;

    public double MeanOfferBpsHz => record.MeanOfferBpsHz;

    public IQueueView? Queue { get; set; }

    public GuaranteeRecord? Guarantee => record.Guarantee;

    /// <summary>From other cells, as it reported in earlier blocks.</summary>
    public double InterferenceMw => record.Mobility?.InterferenceMw ?? 0;

    /// <summary>On its priority in this block, for its guarantee and its slice.</summary>
    public double Boost { get; set; } = 1;

    /// <summary>Present while the user is scheduled and its channel predicted.</summary>
    public ChannelPredictor? Predictor { get; set; }

    /// <summary>Holds observations only while a state is saved or restored.</summary>
    public IList<ComplexVector> StoredObservations => record.Observations;

    /// <summary>It is between two cells.</summary>
    public bool IsInterruptedIn(ulong block) => block < record.Mobility?.InterruptionEndBlock;

    /// <summary>Ends a block in which it may have waited.</summary>
    /// <param name="fresh">The block's share of a running mean.</param>
    public void Age(double fresh)
    {
        // It stops at zero, since arithmetic on denormal numbers is slow.
        double Fade(double mean) => mean < 1e-30 ? 0 : mean * (1 - fresh);

        record.ClearAntenna();
        record.PowerShare = 0;
        (record.MeanRateBpsHz, record.MeanOfferBpsHz) = (Fade(record.MeanRateBpsHz), Fade(record.MeanOfferBpsHz));
    }

    /// <summary>After <see cref="Age"/>, for a block in which it was scheduled.</summary>
    public void Credit(ulong block, int antenna, double powerShare, double fresh, double rateBpsHz, double offerBpsHz)
    {
        (record.Antenna, record.PowerShare, record.WaitingSinceBlock) = ((uint)antenna, powerShare, block + 1);
        record.MeanRateBpsHz += fresh * rateBpsHz;
        record.MeanOfferBpsHz += fresh * offerBpsHz;
    }
}
