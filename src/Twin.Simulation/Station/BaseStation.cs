using System.Numerics;
using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>What a cell decides in each block, from observations alone. Its methods are the stages, in order.</summary>
internal sealed class BaseStation
{
    private readonly ScenarioModel model;
    private readonly StationState state;
    private readonly AttachedUsers users;
    private readonly AssumedStack stack;
    private readonly Scheduler scheduler;
    private readonly StackPrecoder stackPrecoder;
    private readonly Dictionary<Method, IPrecoder> otherPrecoders;
    private OptimizerOptions options;

    /// <param name="peakBps">What the link makes of an SINR.</param>
    public BaseStation(
        ScenarioModel model, StationState state, AttachedUsers users, AssumedStack stack, IObservations observations,
        Func<double, double> peakBps)
    {
        (this.model, this.state, this.users, this.stack) = (model, state, users, stack);
        Streams = new Transmission(model, state);
        Csi = new CsiTracker(model, state, users, observations);
        scheduler = new Scheduler(model, state, users, observations, peakBps);
        stackPrecoder = new StackPrecoder(model, state);
        otherPrecoders = new() { [Method.ZeroForcing] = new ZeroForcingPrecoder(model, observations) };
    }

    public Transmission Streams { get; }

    public CsiTracker Csi { get; }

    public WorkBudget Budget { get; } = new();

    /// <summary>Of the last solve; reused.</summary>
    public SolverReport Report { get; } = new();

    private IPrecoder Precoder => otherPrecoders.GetValueOrDefault(state.Optimizer.Method, stackPrecoder);

    public void PlanWork(BlockDeadline deadline, SolverReport? repeat)
    {
        options = ScenarioModel.OptionsOf(state.Optimizer, model.Geometry);
        options = state.ImposedPowers is null ? options : options with { Powers = PowerRule.Held };
        Budget.Plan(options.Sweeps, state.Optimizer.UseSpareTime, deadline, repeat);
    }

    public void Schedule()
    {
        Streams.Elements = Precoder.Elements;
        Streams.Protected.Clear();
        scheduler.Schedule(Streams, Precoder.MustHold(Budget));
    }

    public void EstimateChannels(bool areScheduled = true)
    {
        for (int stream = 0; stream < Streams.Count; stream++)
        {
            Csi.Estimate(Streams.Users[stream], Streams.Estimates[stream], areScheduled);
        }

        Streams.Estimates.Load(Streams, stack.Model);
        for (int stream = 0; stream < Streams.Count; stream++)
        {
            Streams.Estimates.Downlink.RaiseNoise(stream, model.NoiseRise(Streams.Users[stream].InterferenceMw));
        }
    }

    /// <summary>Has the coming solve count the rate of another cell's user too.</summary>
    public void Protect(string id, ReadOnlySpan<Complex> row, double weight, double sinr, double interferenceMw)
    {
        Streams.Estimates.Downlink.AddVictim(row, weight, sinr, model.NoiseRise(interferenceMw));
        Streams.Protected.Add(id);
    }

    public void Precode()
    {
        Budget.SolveStarts();
        Streams.Phases.Advance();
        (SolveOutcome outcome, SolveReport work) = Precoder.Solve(Streams, options, Budget);
        Budget.SolveEnded(Report, outcome, work);
    }

    public void PredictSinrs() => Precoder.Predict(Streams);

    public void AccountDeliveries() => scheduler.AccountDeliveries(Streams);

    public void Account(ReadOnlySpan<double> reportedSinrs) => scheduler.Account(Streams, reportedSinrs);

    /// <summary>Fills <see cref="Streams"/> with what these would send and expect, and changes nothing else.</summary>
    /// <param name="phasesRad">Of the stack.</param>
    /// <param name="powers">With none, those of the last block.</param>
    public void Propose(ReadOnlySpan<double> phasesRad, IList<UserPower> powers)
    {
        Streams.Elements = Elements.Stack;
        if (powers.Count > 0)
        {
            scheduler.Assignment.Assign(powers, users, state, Streams);
        }
        else
        {
            scheduler.Assignment.Assign(users.All.FindAll(user => user.Antenna is not null), Streams);
        }

        EstimateChannels(areScheduled: false);
        stackPrecoder.Predict(Streams, phasesRad);
    }
}
