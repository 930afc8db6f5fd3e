using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>Digital zero-forcing on bare antennas, from their newest observation, with water-filled powers.</summary>
internal sealed class ZeroForcingPrecoder(ScenarioModel model, IObservations observations) : IPrecoder
{
    private Matrix<Complex>[]? estimates;

    public Elements Elements => Elements.Antennas;

    public bool MustHold(WorkBudget budget) => false;

    public (SolveOutcome, SolveReport) Solve(Transmission streams, OptimizerOptions options, WorkBudget budget)
    {
        if (streams.Count == 0)
        {
            return (SolveOutcome.Idle, default);
        }

        estimates = ZeroForcing.Channels(streams.Count, model.Geometry.Antennas, model.Band.Subbands, (stream, row) =>
        {
            observations.ReadChannel(streams.Users[stream], Elements, observations.NewestBlock, row);
            return streams.TransmitSnr / model.NoiseRise(streams.Users[stream].InterferenceMw);
        });
        Span<double> filled = stackalloc double[streams.Count];
        streams.DigitalBeams = ZeroForcing.Solve(estimates, streams.Weights, filled);
        if (options.Powers == PowerRule.Equal)
        {
            streams.PowerShares.Fill(1.0 / streams.Count);
        }
        else if (options.Powers == PowerRule.Optimized)
        {
            filled.CopyTo(streams.PowerShares);
        }

        return (SolveOutcome.Complete, new SolveReport(0, Converged: true, Interrupted: false));
    }

    public void Predict(Transmission streams)
    {
        if (streams.Count > 0)
        {
            ZeroForcing.Measure(estimates!, streams.DigitalBeams!, streams.PowerShares, streams.PlannedSubbandSinrs);
            streams.ConcludePlan();
        }
    }
}
