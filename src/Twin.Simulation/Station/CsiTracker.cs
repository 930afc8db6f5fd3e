using System.Numerics;
using Twin.Core.Channels;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>Turns observations into estimates of the present channels: the newest as it is, or a prediction.</summary>
internal sealed class CsiTracker
{
    private readonly StationState state;
    private readonly AttachedUsers users;
    private readonly IObservations observations;
    private readonly int delayBlocks;
    private readonly bool predicts;
    private readonly Stack<ChannelPredictor> spare = [];
    private readonly Complex[] observation;

    public CsiTracker(ScenarioModel model, StationState state, AttachedUsers users, IObservations observations)
    {
        (this.state, this.users, this.observations) = (state, users, observations);
        delayBlocks = (int)model.Scenario.Csi.DelayBlocks;
        predicts = model.Scenario.Csi.Prediction && delayBlocks > 0;
        observation = new Complex[model.RowLength];
        foreach (UserContext user in users.All.Where(user => predicts && user.StoredObservations.Count >= delayBlocks))
        {
            // The newest stored ones have not arrived yet.
            user.Predictor = TakePredictor();
            foreach (ComplexVector stored in user.StoredObservations.SkipLast(delayBlocks - 1))
            {
                stored.CopyTo(observation);
                user.Predictor.Observe(observation);
            }
        }
    }

    /// <summary>The stack's row in the coming block.</summary>
    /// <param name="isScheduled">Keep the predictor that this takes. Otherwise the call changes nothing.</param>
    public void Estimate(UserContext user, Span<Complex> row, bool isScheduled)
    {
        if (!predicts || state.Block < (ulong)delayBlocks)
        {
            observations.ReadChannel(user, Elements.Stack, observations.NewestBlock, row);
            return;
        }

        ChannelPredictor predictor = user.Predictor ?? CatchUp(user);
        predictor.Predict(row);
        if (isScheduled)
        {
            user.Predictor = predictor;
        }
        else if (user.Predictor is null)
        {
            spare.Push(predictor);
        }
    }

    /// <summary>
    /// Between two blocks: gives the predictors what has just arrived, and frees those of waiting users.
    /// </summary>
    public void Advance()
    {
        for (int i = 0; predicts && i < users.All.Count; i++)
        {
            switch (users.All[i])
            {
                case { Predictor: { } predictor, Antenna: not null } user:
                    observations.ReadChannel(user, Elements.Stack, observations.NewestBlock, observation);
                    predictor.Observe(observation);
                    break;
                case { Predictor: { } predictor } user:
                    spare.Push(predictor);
                    user.Predictor = null;
                    break;
            }
        }
    }

    /// <summary>Oldest first, and without the newest, which is stored with those that are on their way.</summary>
    public void Store()
    {
        foreach (UserContext user in users.All)
        {
            for (int age = (user.Predictor?.Count ?? 0) - 1; age > 0; age--)
            {
                user.StoredObservations.Add(user.Predictor!.Observation(age).ToVector());
            }
        }
    }

    private ChannelPredictor TakePredictor()
    {
        ChannelPredictor predictor =
            spare.TryPop(out ChannelPredictor? used) ? used : new(observation.Length, delayBlocks);
        predictor.Clear();
        return predictor;
    }

    private ChannelPredictor CatchUp(UserContext user)
    {
        ChannelPredictor predictor = TakePredictor();
        ulong newest = observations.NewestBlock;
        for (ulong block = newest - Math.Min((ulong)predictor.Memory - 1, newest); block <= newest; block++)
        {
            observations.ReadChannel(user, Elements.Stack, block, observation);
            predictor.Observe(observation);
        }

        return predictor;
    }
}
