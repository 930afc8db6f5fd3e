using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>
/// Decides who has an antenna in a block and with what weight, and keeps the means that fairness needs.
/// </summary>
internal sealed class Scheduler(
    ScenarioModel model, StationState state, AttachedUsers users, IObservations observations,
    Func<double, double> peakBps)
{
    private const double StayingBonus = 1.1;

    /// <summary>All of a user's later packets wait for its retransmission.</summary>
    private const double RetransmissionBonus = 10;

    /// <summary>
    /// Bounds how far fairness tilts the weights of users who are chosen by direction, or whose data comes in bursts. A
    /// newcomer's mean is 0, and it would take the whole block from those scheduled with it. The bound fades as the
    /// mean fills, or a weak user would get its turns and never any power.
    /// </summary>
    private const double MaxFairnessRatio = 2;

    /// <summary>A packet that has waited this long doubles that ratio for its user.</summary>
    private const double WaitBlocks = 20;

    /// <summary>Selection by direction holds every candidate's row at once.</summary>
    private const int MaxSeparatedCandidates = 256;

    private readonly int antennas = model.Geometry.Antennas;
    private readonly bool isGeometric = ChannelModels.Of(model.Scenario).IsGeometric;
    private readonly bool hasNeighbours = model.IsListedCell;
    private readonly double symbols = model.Scenario.Radio.BandwidthMhz * 1e6 * model.BlockSeconds;
    private readonly List<UserContext> competing = [];
    private readonly Shortlist candidates = new();
    private readonly Shortlist chosen = new();
    private readonly Complex[] row = new Complex[model.Geometry.Atoms];

    private readonly SemiOrthogonalSelection selection =
        new(Math.Max(model.Geometry.Atoms, model.Geometry.Antennas), model.Geometry.Antennas);

    private ISchedulingPolicy policy = SchedulingPolicies.All[state.Scheduler.Policy];
    private SemiOrthogonalSelection.Scorer? scorer;
    private ServiceTargets? targets;
    private double beamSnr;

    public AntennaAssignment Assignment { get; } = new(model);

    /// <summary>Those who compete for antennas in this block.</summary>
    private List<UserContext> Active => state.CarriesTraffic || hasNeighbours ? competing : users.All;

    /// <param name="streams">Receives the users.</param>
    /// <param name="hold">There is no time to change beams, so only antennas that are free get new users.</param>
    public void Schedule(Transmission streams, bool hold)
    {
        (policy, beamSnr) = (SchedulingPolicies.All[state.Scheduler.Policy], model.BeamSnr(state.PowerDbm));
        if (state.CarriesTraffic || hasNeighbours)
        {
            FindCompetingUsers();
        }

        bool isCrowded = Active.Count > antennas;
        bool separates = state.Scheduler.MaxCorrelation < 1 || (isGeometric && isCrowded && policy.UsesRates);
        bool isDecision = !hold && state.Block % state.Scheduler.IntervalBlocks == 0;
        if (state.ImposedPowers is { } imposed && !state.IsAsleep)
        {
            Assignment.Assign(imposed, users, state, streams);
        }
        else
        {
            List<UserContext> scheduled = separates ? ChooseByDirection(isDecision, streams.Elements)
                : isCrowded ? Choose(isDecision)
                : Active;
            Assignment.Assign(scheduled, streams);
        }

        streams.WeightScale = null;

        // The sum rate alone could leave a weak user's packets waiting for ever.
        bool hasPackets = streams.Users.Exists(user => user.Queue?.WaitS is not null);
        if (((isCrowded || hasPackets) && policy.NeedsFairPowers)
            || state.Optimizer.Objective == Objective.ProportionalFair)
        {
            WeighForFairness(streams, isBounded: separates);
        }

        for (int stream = 0; stream < streams.Count && state.CarriesTraffic; stream++)
        {
            streams.Weights[stream] *= streams.Users[stream].Boost * policy.BeamWeight(streams.Users[stream]);
        }
    }

    /// <summary>Imposed powers leave nothing to pursue a target with.</summary>
    public void AccountDeliveries(Transmission streams)
    {
        if (state.ImposedPowers is null)
        {
            targets?.Account(streams);
        }
    }

    /// <summary>Notes what a block gave each user.</summary>
    /// <param name="streams">What was sent.</param>
    /// <param name="sinrs">What the users report of it, at its end.</param>
    public void Account(Transmission streams, ReadOnlySpan<double> sinrs)
    {
        double fresh = Math.Min(model.BlockSeconds / state.Optimizer.FairnessWindowS, 1);
        foreach (UserContext user in users.All)
        {
            user.Age(fresh);
        }

        for (int stream = 0; stream < streams.Count; stream++)
        {
            UserContext user = streams.Users[stream];
            user.Credit(
                state.Block, streams.Antennas[stream], streams.PowerShares[stream], fresh,
                LinkMeter.RateBpsHz(sinrs[stream]),
                AttainableBpsHz(user, Downlink.MeanPower(streams.Estimates[stream])));
        }
    }

    /// <summary>The slope of the sum of weight x ln(mean rate), scaled to leave the change cost its unit.</summary>
    private void WeighForFairness(Transmission streams, bool isBounded)
    {
        double before = 0, after = 0, minMean = 0, windowS = state.Optimizer.FairnessWindowS;
        for (int stream = 0; stream < streams.Count; stream++)
        {
            minMean = Math.Max(minMean, streams.Users[stream].MeanRateBpsHz / MaxFairnessRatio);
        }

        for (int stream = 0; stream < streams.Count; stream++)
        {
            // The bound gives way as packets wait.
            UserContext user = streams.Users[stream];
            double floor = user.Queue?.WaitS is { } waitS ? minMean / (1 + (waitS / WaitBlocks / model.BlockSeconds))
                : isBounded ? minMean * Math.Exp(-model.TimeOf(state.Block - user.FirstBlock) / windowS)
                : 0;
            before += streams.Weights[stream];
            after += streams.Weights[stream] /= Math.Max(user.MeanRateBpsHz, floor) + SchedulingPolicies.MinMeanBpsHz;
        }

        streams.WeightScale = after > 0 ? before / after : 1;
        foreach (ref double weight in streams.Weights)
        {
            weight *= streams.WeightScale.Value;
        }
    }

    private void FindCompetingUsers()
    {
        competing.Clear();
        foreach (UserContext user in users.All)
        {
            user.Boost = 1;
            if (user.Queue is not { HasData: false } && !user.IsInterruptedIn(state.Block) && !state.IsAsleep)
            {
                competing.Add(user);
            }
        }

        if (!state.CarriesTraffic)
        {
            return;
        }

        targets ??= new ServiceTargets(
            state, model.BlockSeconds, user => observations.ReadMeanGain(user) ?? ReadGain(user),
            gain => peakBps(model.TransmitSnr(state.PowerDbm) * Math.Max(row.Length, antennas) * gain));
        targets.Favour(competing);
    }

    /// <summary>Each on its own merit, which is enough where channels are independent.</summary>
    private List<UserContext> Choose(bool isDecision)
    {
        chosen.Reset(antennas);
        foreach (UserContext user in Active)
        {
            if (user.Antenna is not null)
            {
                chosen.Offer(user, isDecision ? Score(user, ObservedGain(user)) : double.PositiveInfinity);
            }
        }

        if (isDecision || chosen.Users.Count < antennas)
        {
            int wanted = policy.UsesRates ? (int)state.Scheduler.Candidates : antennas;
            foreach (UserContext user in ShortlistWaiting(Math.Max(wanted, antennas - chosen.Users.Count)))
            {
                chosen.Offer(user, Score(user, ObservedGain(user)));
            }
        }

        return chosen.Users;
    }

    private List<UserContext> ChooseByDirection(bool isDecision, Elements elements)
    {
        selection.Reset(elements == Elements.Stack ? row.Length : antennas);
        int staying = 0;
        foreach (UserContext user in Active)
        {
            if (user.Antenna is not null)
            {
                observations.ReadMiddleSubband(user, elements, selection.Add(user, !isDecision));
                staying++;
            }
        }

        if (isDecision || staying < antennas)
        {
            int wanted = Math.Clamp((int)state.Scheduler.Candidates, antennas - staying, MaxSeparatedCandidates);
            foreach (UserContext user in ShortlistWaiting(wanted))
            {
                observations.ReadMiddleSubband(user, elements, selection.Add(user, false));
            }
        }

        selection.Select(state.Scheduler.MaxCorrelation, scorer ??= Score);
        return selection.Chosen;
    }

    /// <summary>
    /// By the mean gains that they report, since a whole channel for each of a crowd would cost too much.
    /// </summary>
    private List<UserContext> ShortlistWaiting(int count)
    {
        candidates.Reset(count);
        foreach (UserContext user in Active)
        {
            if (user.Antenna is null)
            {
                candidates.Offer(
                    user, Score(user, policy.UsesRates ? observations.ReadMeanGain(user) ?? ObservedGain(user) : 0));
            }
        }

        return candidates.Users;
    }

    private double Score(UserContext user, double meanGain) =>
        user.Boost * (user.Queue is { HasRetransmission: true } ? RetransmissionBonus : 1) * policy.Score(
            user,
            new Offer(state.Block, AttainableBpsHz(user, meanGain), user.Antenna is null ? 1 : StayingBonus, symbols));

    private double AttainableBpsHz(UserContext user, double meanGain) =>
        LinkMeter.RateBpsHz(beamSnr * meanGain / model.NoiseRise(user.InterferenceMw));

    private double ObservedGain(UserContext user) => policy.UsesRates ? ReadGain(user) : 0;

    private double ReadGain(UserContext user)
    {
        observations.ReadMiddleSubband(user, Elements.Stack, row);
        return Downlink.MeanPower(row);
    }
}
