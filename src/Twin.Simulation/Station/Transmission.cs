using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Station;

/// <summary>What a base station sends in one block, a stream for each scheduled user. Made to be refilled.</summary>
internal sealed class Transmission(ScenarioModel model, StationState state)
{
    private readonly int[] antennas = new int[model.Geometry.Antennas];
    private readonly double[] weights = new double[model.Geometry.Antennas];
    private readonly double[] powerShares = new double[model.Geometry.Antennas];
    private readonly double[] plannedSinrs = new double[model.Geometry.Antennas];
    private readonly double[] plannedSubbandSinrs = new double[model.Geometry.Antennas * model.Band.Subbands];

    public List<UserContext> Users { get; } = [];

    public int Count => Users.Count;

    public Span<int> Antennas => antennas.AsSpan(0, Count);

    /// <summary>In the objective, fairness included.</summary>
    public Span<double> Weights => weights.AsSpan(0, Count);

    public Span<double> PowerShares => powerShares.AsSpan(0, Count);

    /// <summary>With fairness, the factor between a weight and the user's own weight over its mean rate.</summary>
    public double? WeightScale { get; set; }

    /// <summary>The flat ones with the planned rates.</summary>
    public ReadOnlySpan<double> PlannedSinrs => plannedSinrs.AsSpan(0, Count);

    /// <summary>Each stream's subbands in turn. After writing, call <see cref="ConcludePlan"/>.</summary>
    public Span<double> PlannedSubbandSinrs => plannedSubbandSinrs;

    /// <summary>The users of other cells whom the beams are to spare.</summary>
    public List<string> Protected { get; } = [];

    /// <summary>The power budget x the antenna gains / the noise power.</summary>
    public double TransmitSnr => model.TransmitSnr(state.PowerDbm);

    /// <summary>The stack's rows, as the base station estimates them.</summary>
    public StreamChannels Estimates { get; } = new(model.IdealStack, model.MaxNulls);

    /// <summary>Whence the streams leave.</summary>
    public Elements Elements { get; set; }

    /// <summary>From the stack, they are formed by these.</summary>
    public PhaseHistory Phases { get; } = new(model, state.StoredPhasesRad);

    /// <summary>From bare antennas, by these: [antennas, streams] for each subband.</summary>
    public Matrix<Complex>[]? DigitalBeams { get; set; }

    public Span<double> PlannedSinrsOf(int stream) =>
        plannedSubbandSinrs.AsSpan(stream * model.Band.Subbands, model.Band.Subbands);

    public void ConcludePlan()
    {
        for (int stream = 0; stream < Count; stream++)
        {
            plannedSinrs[stream] = LinkMeter.FlatSinr(PlannedSinrsOf(stream));
        }
    }

    public void Add(UserContext user, int antenna, double powerShare)
    {
        (antennas[Count], powerShares[Count], weights[Count]) = (antenna, powerShare, user.Weight);
        Users.Add(user);
    }
}
