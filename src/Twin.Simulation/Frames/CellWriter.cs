using Twin.Core.Channels;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.Station;
using Twin.Simulation.World;

namespace Twin.Simulation.Frames;

/// <summary>The parts of a frame that are written only on request.</summary>
internal readonly record struct OptionalParts(bool Channels, bool ApertureFields, bool Measurements);

/// <summary>Writes one cell's and its users' parts of each frame, into messages that are reused.</summary>
internal sealed class CellWriter(SimulationState state, Cell cell)
{
    private const double MinSinr = 1e-30;
    private const int ReportedNeighbours = 8;

    private readonly Configuration configuration = new();

    public CellFrame Part { get; } = new() { Id = cell.Id };

    private Transmission Streams => cell.Transceiver.Station.Streams;

    private Receivers Receivers => cell.Transceiver.Receivers;

    public void Write(OptionalParts wanted)
    {
        bool hasStack = Streams.Elements == Elements.Stack;
        (Part.Solver, Part.UserCount) = (cell.Transceiver.Station.Report, (uint)cell.Users.Count);
        Part.SumRateBpsHz = SumRateBpsHz(Receivers.Sinrs);
        Part.PlannedSumRateBpsHz = SumRateBpsHz(Streams.PlannedSinrs);
        Part.Configuration = hasStack ? configuration : null;
        Part.ChangedAtoms = (uint)(hasStack ? Streams.Phases.ChangedAtoms() : 0);
        configuration.Set(cell.Model.Geometry, Streams.Phases.Commanded);
        Part.ProtectedUsers.Clear();
        Part.ProtectedUsers.AddRange(Streams.Protected);
        foreach (MobileUser user in cell.Users)
        {
            ClearStream(user.Frame);
            DescribeUser(user, user.Frame);
            user.Frame.GuaranteeUnmet = user.Record.Guarantee is { RetryBlock: > 0 };
            WriteMeasurements(user, wanted.Measurements);
        }

        Part.ThroughputBps = 0;
        for (int stream = 0; stream < Streams.Count; stream++)
        {
            UserFrame part = cell[Streams.Users[stream]].Frame;
            DescribeStream(stream, part);
            Part.ThroughputBps += part.ThroughputBps;
            part.Channel = hasStack && wanted.Channels ? Conversions.ToVector(Receivers.Channels[stream]) : null;
            part.BelievedChannel = hasStack && wanted.Channels ? Conversions.ToVector(Streams.Estimates[stream]) : null;
            part.ApertureField = hasStack && wanted.ApertureFields ? Receivers.ApertureField(stream) : null;
        }
    }

    public EvaluateResponse WriteEvaluation()
    {
        var evaluation = new EvaluateResponse
        {
            Block = state.NextBlock,
            SumRateBpsHz = SumRateBpsHz(Receivers.Sinrs),
            PlannedSumRateBpsHz = SumRateBpsHz(Streams.PlannedSinrs),
        };
        foreach ((int stream, UserContext user) in Streams.Users.Index())
        {
            evaluation.Users.Add(new UserFrame { Id = user.Id, Position = new() });
            DescribeUser(cell[user], evaluation.Users[^1]);
            DescribeStream(stream, evaluation.Users[^1]);
        }

        return evaluation;
    }

    private static double SumRateBpsHz(ReadOnlySpan<double> sinrs)
    {
        double sum = 0;
        foreach (double sinr in sinrs)
        {
            sum += LinkMeter.RateBpsHz(sinr);
        }

        return sum;
    }

    private static void ClearStream(UserFrame part)
    {
        if (part.HasAntenna)
        {
            part.ClearAntenna();
            part.ClearSinrDb();
            part.ClearPlannedSinrDb();
            part.ClearInterferenceDbm();
            part.SubbandSinrDb.Clear();
            part.PowerW = part.RateBpsHz = part.ThroughputBps = 0;
            part.Channel = part.BelievedChannel = part.ApertureField = null;
        }
    }

    /// <summary>What a frame says of every user.</summary>
    private void DescribeUser(MobileUser user, UserFrame part)
    {
        part.Position.Set(user.PositionM);
        part.Weight = user.Record.Weight;
        part.ClearPathLossDb();
        part.ClearLineOfSight();
        LargeScale link = cell.Links.ReadLargeScale(user, state.NextBlock);
        if (link.PathLossDb is { } lossDb)
        {
            part.PathLossDb = lossDb;
        }

        if (link.LineOfSight is { } isInSight)
        {
            part.LineOfSight = isInSight;
        }

        part.OutOfCoverage = link.HasNoPath;
        if (user.Measurements is not null)
        {
            (part.Cell, part.Interrupted) = (cell.Id, user.Context.IsInterruptedIn(state.NextBlock));
            part.OutOfCoverage =
                cell.Settings.Asleep || cell.BeamSnr * cell.Links.ReadMeanGain(user, state.NextBlock) < 1;
        }
    }

    /// <summary>What it adds of a scheduled one.</summary>
    private void DescribeStream(int stream, UserFrame part)
    {
        part.Antenna = (uint)Streams.Antennas[stream];
        part.PowerW = Streams.PowerShares[stream] * Decibels.DbmToWatts(cell.Settings.PowerDbm);
        part.RateBpsHz = LinkMeter.RateBpsHz(Receivers.Sinrs[stream]);
        part.ThroughputBps = Receivers.ThroughputsBps[stream];
        if (part.PowerW > 0)
        {
            part.SinrDb = Decibels.FromPowerRatio(Math.Max(Receivers.Sinrs[stream], MinSinr));
            part.PlannedSinrDb = Decibels.FromPowerRatio(Math.Max(Streams.PlannedSinrs[stream], MinSinr));
            foreach (double sinr in cell.Model.Band.Subbands > 1 ? Receivers.SinrsOf(stream) : [])
            {
                part.SubbandSinrDb.Add((float)Decibels.FromPowerRatio(Math.Max(sinr, MinSinr)));
            }
        }

        if (Receivers.MeanInterferenceMw(stream) is > 0 and double mw)
        {
            part.InterferenceDbm = Decibels.FromPowerRatio(mw);
        }
    }

    private void WriteMeasurements(MobileUser user, bool areWanted)
    {
        if (user.Measurements is not { } measurements)
        {
            return;
        }

        var listed = user.Frame.Measurements;
        int count = 0;
        void List(in Measurement measured)
        {
            if (count == listed.Count)
            {
                listed.Add(new CellMeasurement());
            }

            (listed[count].Cell, listed[count].RsrpDbm) = (measured.Cell.Id, measured.RsrpDbm);
            count++;
        }

        if (areWanted)
        {
            List(measurements.Of(cell));
            foreach (ref readonly Measurement other in measurements.All)
            {
                if (count <= ReportedNeighbours && other.Cell != cell && !other.Cell.Settings.Asleep)
                {
                    List(other);

                    // They come in the order of their unfiltered powers.
                    for (int i = count - 1; i > 1 && listed[i].RsrpDbm > listed[i - 1].RsrpDbm; i--)
                    {
                        (listed[i], listed[i - 1]) = (listed[i - 1], listed[i]);
                    }
                }
            }
        }

        while (listed.Count > count)
        {
            listed.RemoveAt(listed.Count - 1);
        }
    }
}
