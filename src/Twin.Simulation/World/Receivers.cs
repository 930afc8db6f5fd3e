using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Channels;
using Twin.Core.Metasurface;
using Twin.Core.Optimization;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>
/// What the users of a transmission get, on their true channels and through the true stack: first as if the cell were
/// alone, and then with what other cells put on them.
/// </summary>
internal sealed class Receivers(ScenarioModel model, SimulationState state, Cell cell)
{
    private readonly LinkMeter meter = new(model.IdealStack);
    private readonly Reception late = new(model.Geometry.Antennas);
    private readonly Reception early = new(model.Geometry.Antennas);
    private readonly double[] interferenceMw = new double[model.Geometry.Antennas];
    private readonly double[] sinrs = new double[model.Geometry.Antennas];
    private readonly double[] throughputsBps = new double[model.Geometry.Antennas];
    private readonly double[] blockSinrs = new double[model.Geometry.Antennas];
    private readonly Complex[] field = new Complex[Math.Max(model.Geometry.Atoms, model.Geometry.Antennas)];
    private Beams? beams;
    private double switchingShare;
    private int count;

    /// <summary>At the end of the block.</summary>
    public ReadOnlySpan<double> Sinrs => sinrs.AsSpan(0, count);

    /// <summary>The steady ones that would give the same rates over the whole block.</summary>
    public ReadOnlySpan<double> BlockSinrs => blockSinrs.AsSpan(0, count);

    /// <summary>From other cells, at each stream's user. Write it before <see cref="Conclude"/>.</summary>
    public Span<double> InterferenceMw => interferenceMw.AsSpan(0, count);

    /// <summary>Of the block, what pilots leave.</summary>
    public double DataShare => 1 - Math.Min(
        count * (model.Scenario.Csi.Pilots?.SymbolsPerUser ?? 0)
            / (model.Scenario.Radio.BandwidthMhz * 1e6 * model.BlockSeconds),
        1);

    public ReadOnlySpan<double> ThroughputsBps => throughputsBps.AsSpan(0, count);

    /// <summary>Of streams that crossed the stack.</summary>
    public StreamChannels Channels { get; } = new(model.IdealStack);

    /// <summary>A block, during part of which older phases may still be in force.</summary>
    public void Receive(Transmission streams)
    {
        if (streams.Elements == Elements.Stack)
        {
            Receive(streams, streams.Phases.InForce, streams.Phases.Outgoing, streams.Phases.SwitchingShare);
            return;
        }

        (count, switchingShare) = (streams.Count, 0);
        if (count > 0)
        {
            ZeroForcing.Measure(
                ReadAntennas(streams, model.Geometry.Antennas), streams.DigitalBeams!, streams.PowerShares, late.Sinrs,
                late.NoiseRises);
        }
    }

    /// <summary>Through phases that take the place of others after a share of the block.</summary>
    public void Receive(
        Transmission streams, ReadOnlySpan<double> phasesRad, ReadOnlySpan<double> outgoingRad = default,
        double outgoingShare = 0)
    {
        (count, switchingShare) = (streams.Count, outgoingShare);
        for (int stream = 0; stream < count; stream++)
        {
            cell.Links.Read(cell[streams.Users[stream]], Elements.Stack, state.NextBlock, Channels[stream]);
        }

        Channels.Load(streams, cell.Hardware.Model);
        meter.PrefersFft = cell.Settings.Optimizer.Method == Method.Relaxed;
        if (switchingShare > 0)
        {
            Measure(outgoingRad, streams.PowerShares, early);
        }

        Measure(phasesRad, streams.PowerShares, late);
    }

    /// <summary>Those of the last reception, in square roots of milliwatts with both antennas' gains.</summary>
    public Beams FormBeams(Transmission streams)
    {
        bool hasStack = streams.Elements == Elements.Stack;
        beams ??= new Beams(model.Geometry.Antennas, field.Length);
        beams.Clear(hasStack ? model.Geometry.Atoms : model.Geometry.Antennas);
        Span<Complex> leaving = field.AsSpan(0, beams.Elements);
        double budgetMw = model.TransmitMw(cell.Settings.PowerDbm);
        for (int stream = 0; stream < count; stream++)
        {
            if (streams.PowerShares[stream] > 0)
            {
                if (hasStack)
                {
                    meter.ReadApertureField(stream, leaving);
                }
                else
                {
                    streams.DigitalBeams!.Column(stream).ToArray().CopyTo(leaving);
                }

                beams.Add(leaving, budgetMw * streams.PowerShares[stream]);
            }
        }

        return beams;
    }

    /// <summary>What a stream of the last reception has at the block's end, under some interference.</summary>
    public double SinrWith(int stream, double mw) => late.SinrWith(stream, mw / model.NoiseMw);

    /// <summary>Works out the SINRs and throughputs.</summary>
    public void Conclude()
    {
        for (int stream = 0; stream < count; stream++)
        {
            double sinr = sinrs[stream] = blockSinrs[stream] = SinrWith(stream, interferenceMw[stream]);
            throughputsBps[stream] = ThroughputBps(sinr);
            if (switchingShare > 0)
            {
                double before = early.SinrWith(stream, interferenceMw[stream] / model.NoiseMw);
                throughputsBps[stream] = double.Lerp(throughputsBps[stream], ThroughputBps(before), switchingShare);
                blockSinrs[stream] = ((1 + sinr) * Math.Pow((1 + before) / (1 + sinr), switchingShare)) - 1;
            }
        }
    }

    /// <summary>The sum rate of the same users under zero-forcing on bare antennas, with perfect CSI.</summary>
    /// <returns>Null unless a model gives all of their channels.</returns>
    public double? ReferenceRateBpsHz(Transmission streams, int antennas)
    {
        if (streams.Count == 0 || !streams.Users.TrueForAll(user => cell.Links.IsModelled(cell[user])))
        {
            return streams.Count == 0 ? 0 : null;
        }

        Matrix<Complex> rows = ReadAntennas(streams, antennas);
        double[] powers = new double[rows.RowCount], achieved = new double[rows.RowCount];
        ZeroForcing.Measure(rows, ZeroForcing.Solve(rows, [.. powers.Select(_ => 1.0)], powers), powers, achieved);
        return achieved.Sum(LinkMeter.RateBpsHz);
    }

    /// <summary>Of a stream that crossed the stack.</summary>
    public ComplexVector ApertureField(int stream)
    {
        meter.ReadApertureField(stream, field.AsSpan(0, model.Geometry.Atoms));
        return Conversions.ToVector(field.AsSpan(0, model.Geometry.Atoms));
    }

    private void Measure(ReadOnlySpan<double> phasesRad, ReadOnlySpan<double> powerShares, Reception reception)
    {
        meter.Measure(Channels.Downlink, phasesRad, powerShares, reception.Sinrs);
        for (int stream = 0; stream < count; stream++)
        {
            reception.NoiseRises[stream] = meter.NoiseRise(stream, powerShares);
        }
    }

    private Matrix<Complex> ReadAntennas(Transmission streams, int antennas) => ZeroForcing.Channels(
        streams.Count, antennas, streams.TransmitSnr,
        (stream, row) => cell.Links.Read(cell[streams.Users[stream]], Elements.Antennas, state.NextBlock, row));

    private double ThroughputBps(double sinr) =>
        LinkMeter.RateBpsHz(sinr) * model.Scenario.Radio.BandwidthMhz * 1e6 * DataShare;

    /// <summary>Of a cell that is alone.</summary>
    private sealed class Reception(int streams)
    {
        public double[] Sinrs { get; } = new double[streams];

        /// <summary>The cell's other streams plus the noise, over the noise.</summary>
        public double[] NoiseRises { get; } = new double[streams];

        public double SinrWith(int stream, double interferenceOverNoise) =>
            Sinrs[stream] / (1 + (interferenceOverNoise / NoiseRises[stream]));
    }
}
