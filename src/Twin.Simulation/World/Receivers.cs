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
    private readonly int subbands = model.Band.Subbands;
    private readonly Reception late = new(model.Geometry.Antennas * model.Band.Subbands);
    private readonly Reception early = new(model.Geometry.Antennas * model.Band.Subbands);

    // Each stream's subbands in turn.
    private readonly double[] interferenceMw = new double[model.Geometry.Antennas * model.Band.Subbands];
    private readonly double[] subbandSinrs = new double[model.Geometry.Antennas * model.Band.Subbands];
    private readonly double[] blockSinrs = new double[model.Geometry.Antennas * model.Band.Subbands];
    private readonly double[] sinrs = new double[model.Geometry.Antennas];
    private readonly double[] throughputsBps = new double[model.Geometry.Antennas];
    private readonly Complex[] field = new Complex[Math.Max(model.Geometry.Atoms, model.Geometry.Antennas)];
    private Beams[]? beams;
    private double switchingShare;
    private int count;

    /// <summary>At the end of the block; the flat ones with the rates of all subbands.</summary>
    public ReadOnlySpan<double> Sinrs => sinrs.AsSpan(0, count);

    /// <summary>Of the block, what pilots leave.</summary>
    public double DataShare => 1 - Math.Min(
        count * subbands * (model.Scenario.Csi.Pilots?.SymbolsPerUser ?? 0)
            / (model.Scenario.Radio.BandwidthMhz * 1e6 * model.BlockSeconds),
        1);

    public ReadOnlySpan<double> ThroughputsBps => throughputsBps.AsSpan(0, count);

    /// <summary>Of streams that crossed the stack.</summary>
    public StreamChannels Channels { get; } = new(model.IdealStack);

    /// <summary>In each subband, at the end of the block.</summary>
    public ReadOnlySpan<double> SinrsOf(int stream) => Of(subbandSinrs, stream);

    /// <summary>The steady ones that would give the same rates over the whole block.</summary>
    public ReadOnlySpan<double> BlockSinrsOf(int stream) => Of(blockSinrs, stream);

    /// <summary>
    /// From other cells in each subband, as if it filled the band. Write it before <see cref="Conclude"/>.
    /// </summary>
    public Span<double> InterferenceMwOf(int stream) => Of(interferenceMw, stream);

    public double MeanInterferenceMw(int stream)
    {
        double sum = 0;
        foreach (double mw in InterferenceMwOf(stream))
        {
            sum += mw;
        }

        return sum / subbands;
    }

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

    /// <summary>Of the last reception in each subband, in roots of milliwatts with both antennas' gains.</summary>
    public Beams[] FormBeams(Transmission streams)
    {
        bool hasStack = streams.Elements == Elements.Stack;
        beams ??= [.. Enumerable.Range(0, subbands).Select(_ => new Beams(model.Geometry.Antennas, field.Length))];
        Span<Complex> leaving = field.AsSpan(0, hasStack ? model.Geometry.Atoms : model.Geometry.Antennas);
        double budgetMw = model.TransmitMw(cell.Settings.PowerDbm);
        for (int subband = 0; subband < subbands; subband++)
        {
            beams[subband].Clear(leaving.Length);
            for (int stream = 0; stream < count; stream++)
            {
                if (hasStack)
                {
                    meter.ReadApertureField(stream, subband, leaving);
                }
                else
                {
                    streams.DigitalBeams![subband].Column(stream).ToArray().CopyTo(leaving);
                }

                beams[subband].Add(leaving, budgetMw * streams.PowerShares[stream]);
            }
        }

        return beams;
    }

    /// <summary>What a stream of the last reception has at the block's end, under flat interference.</summary>
    public void ReadSinrsWith(int stream, double mw, Span<double> bySubband)
    {
        for (int subband = 0; subband < subbands; subband++)
        {
            bySubband[subband] = late.SinrWith((stream * subbands) + subband, mw / model.NoiseMw);
        }
    }

    /// <summary>Works out the SINRs and throughputs.</summary>
    public void Conclude()
    {
        Span<double> before = stackalloc double[subbands];
        for (int stream = 0; stream < count; stream++)
        {
            for (int subband = 0, i = stream * subbands; subband < subbands; subband++, i++)
            {
                double sinr = subbandSinrs[i] = blockSinrs[i] = late.SinrWith(i, interferenceMw[i] / model.NoiseMw);
                if (switchingShare > 0)
                {
                    before[subband] = early.SinrWith(i, interferenceMw[i] / model.NoiseMw);
                    blockSinrs[i] = ((1 + sinr) * Math.Pow((1 + before[subband]) / (1 + sinr), switchingShare)) - 1;
                }
            }

            sinrs[stream] = LinkMeter.FlatSinr(SinrsOf(stream));
            throughputsBps[stream] = switchingShare > 0
                ? double.Lerp(ThroughputBps(sinrs[stream]), ThroughputBps(LinkMeter.FlatSinr(before)), switchingShare)
                : ThroughputBps(sinrs[stream]);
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

        Matrix<Complex>[] rows = ReadAntennas(streams, antennas);
        double[] powers = new double[streams.Count], achieved = new double[streams.Count * subbands];
        ZeroForcing.Measure(rows, ZeroForcing.Solve(rows, [.. powers.Select(_ => 1.0)], powers), powers, achieved);
        return achieved.Sum(LinkMeter.RateBpsHz) / subbands;
    }

    /// <summary>Of a stream that crossed the stack.</summary>
    public ComplexVector ApertureField(int stream)
    {
        meter.ReadApertureField(stream, field.AsSpan(0, model.Geometry.Atoms));
        return Conversions.ToVector(field.AsSpan(0, model.Geometry.Atoms));
    }

    private void Measure(ReadOnlySpan<double> phasesRad, ReadOnlySpan<double> powerShares, Reception reception)
    {
        meter.Measure(Channels.Downlink, phasesRad);
        for (int stream = 0; stream < count; stream++)
        {
            meter.ReadSinrs(stream, powerShares, Of(reception.Sinrs, stream), Of(reception.NoiseRises, stream));
        }
    }

    private Span<double> Of(double[] values, int stream) => values.AsSpan(stream * subbands, subbands);

    private Matrix<Complex>[] ReadAntennas(Transmission streams, int antennas) =>
        ZeroForcing.Channels(streams.Count, antennas, subbands, (stream, row) =>
        {
            cell.Links.Read(cell[streams.Users[stream]], Elements.Antennas, state.NextBlock, row);
            return streams.TransmitSnr;
        });

    private double ThroughputBps(double sinr) =>
        LinkMeter.RateBpsHz(sinr) * model.Scenario.Radio.BandwidthMhz * 1e6 * DataShare;

    /// <summary>Of a cell that is alone, for each stream's subbands in turn.</summary>
    private sealed class Reception(int length)
    {
        public double[] Sinrs { get; } = new double[length];

        /// <summary>The cell's other streams plus the noise, over the noise.</summary>
        public double[] NoiseRises { get; } = new double[length];

        public double SinrWith(int i, double interferenceOverNoise) =>
            Sinrs[i] / (1 + (interferenceOverNoise / NoiseRises[i]));
    }
}
