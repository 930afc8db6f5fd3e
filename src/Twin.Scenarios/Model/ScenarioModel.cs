using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Metasurface;
using Twin.Core.Nr;
using Twin.Core.Numerics;
using Twin.Core.Optimization;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>
/// What follows from a resolved scenario and never changes, in the core's types and plain units. Whatever concerns a
/// radio or a stack is to be asked of one of its <see cref="Cells"/>.
/// </summary>
internal sealed class ScenarioModel
{
    /// <summary>That a user compares: two rings of three-sector sites around its own, as 3GPP evaluates.</summary>
    public const int MeasuredCells = 57;

    private readonly Lazy<StackModel> idealStack;
    private readonly Lazy<PacketTraces> packetTraces;
    private readonly Lazy<ScenarioModel[]> cells;
    private readonly Lazy<Dictionary<string, int>> cellIndices;
    private ulong? csiMemoryBlocks;

    public ScenarioModel(Scenario resolved, ChannelFile? channelFile = null)
        : this(resolved, channelFile, [])
    {
    }

    /// <param name="stacks">Cells with like stacks share one.</param>
    private ScenarioModel(
        Scenario resolved, ChannelFile? channelFile,
        Dictionary<(StackGeometry, double, Band), Lazy<StackModel>> stacks)
    {
        (Scenario, ChannelFile, Trace) = (resolved, channelFile, resolved.Trace);
        Geometry = GeometryOf(resolved);
        WavelengthM = ScenarioDefaults.WavelengthM(resolved.Radio);
        NoiseMw = Decibels.ToPowerRatio(resolved.Radio.NoiseDbm);
        double lossDb = resolved.Hardware.LayerLossDb;
        Band = new(WavelengthM, resolved.Radio.BandwidthMhz * 1e6, (int)Math.Max(resolved.Radio.Subbands, 1));
        idealStack = stacks.GetValueOrDefault((Geometry, lossDb, Band))
            ?? (stacks[(Geometry, lossDb, Band)] = new(() => StackWith(null)));
        packetTraces = new(() => new PacketTraces(resolved));
        cells = new(() => !ListsCells ? [this] :
        [
            .. resolved.Cells.Select(cell => new ScenarioModel(CellScenarios.Of(resolved, cell), channelFile, stacks)
            {
                CellId = cell.Id,
                Trace = Trace,
            }),
        ]);
        cellIndices = new(() => resolved.Cells.Index().DistinctBy(cell => cell.Item.Id)
            .ToDictionary(cell => cell.Item.Id, cell => cell.Index));
    }

    /// <summary>A model for each cell; without <c>cells</c>, this one alone.</summary>
    public IReadOnlyList<ScenarioModel> Cells => cells.Value;

    public bool ListsCells => Scenario.Cells.Count > 0;

    /// <summary>This is the model of one of a scenario's <c>cells</c>.</summary>
    public bool IsListedCell => CellId.Length > 0;

    public string CellId { get; private init; } = "";

    public Scenario Scenario { get; }

    public StackGeometry Geometry { get; }

    public double WavelengthM { get; }

    public Band Band { get; }

    /// <summary>The values of one user's channel: each subband's row in turn.</summary>
    public int RowLength => Geometry.Atoms * Band.Subbands;

    /// <summary>Room is kept for them wherever a command could ask for any.</summary>
    public int MaxNulls => IsListedCell ? ScenarioLimits.Nulls : 0;

    public double NoiseMw { get; }

    public ChannelFile? ChannelFile { get; }

    /// <summary>The twin's, in the model of a cell too.</summary>
    public Trace? Trace { get; private init; }

    /// <summary>At the start of a run.</summary>
    public Pose Pose => new(
        Scenario.Radio.Position.ToPoint() + new Point3(0, 0, Scenario.Radio.HeightM), Scenario.Radio.AzimuthDeg,
        Scenario.Radio.DowntiltDeg);

    /// <summary>Null for a run without end.</summary>
    public ulong? BlockCount =>
        Scenario.Clock.DurationS > 0 ? Math.Max(FirstBlockFrom(Scenario.Clock.DurationS), 1) : null;

    /// <summary>How many blocks back an estimate of a channel can reach. A neighbour's is at least one old.</summary>
    public ulong CsiMemoryBlocks => csiMemoryBlocks ??= ListsCells ? Cells.Max(cell => cell.CsiMemoryBlocks)
        : Scenario.Csi is { Prediction: true, DelayBlocks: > 0 and var delay }
            ? delay + (ulong)ChannelPredictor.MemoryFor(RowLength, (int)delay)
        : IsListedCell ? Math.Max(Scenario.Csi.DelayBlocks, 1)
        : Scenario.Csi.DelayBlocks;

    /// <summary>The stack's nominal geometry, with its known loss.</summary>
    public StackModel IdealStack => idealStack.Value;

    public double BlockSeconds => Scenario.Clock.BlockMs / 1000;

    /// <summary>With <c>link.model: nr</c>.</summary>
    public ResourceGrid Grid => ResourceGrid.Of((int)Scenario.Link.SubcarrierSpacingKhz, Scenario.Radio.BandwidthMhz);

    public PacketTraces PacketTraces => packetTraces.Value;

    /// <summary>The measure by which a server limits a block. FFTs keep a large layer's from growing as N^2.</summary>
    public static double WorkPerBlock(Scenario resolved, OptimizerSettings complete)
    {
        StackGeometry geometry = GeometryOf(resolved);
        int sweeps = complete.Method == Method.ZeroForcing ? 1 : OptionsOf(complete, geometry).Sweeps;
        return (double)geometry.Layers * geometry.Atoms * Math.Min(geometry.Atoms, 1024) * sweeps
            * (geometry.Antennas + complete.Nulls) * Math.Max(resolved.Radio.Subbands, 1);
    }

    /// <summary>The settings in the core's terms, with the budget filled in.</summary>
    public static OptimizerOptions OptionsOf(OptimizerSettings complete, StackGeometry geometry)
    {
        var options = new OptimizerOptions
        {
            Method = complete.Method switch
            {
                Method.Relaxed => SolveMethod.Relaxed,
                Method.Refinement => SolveMethod.Refinement,
                Method.Gradient => SolveMethod.Gradient,
                Method.Quantized => SolveMethod.Quantized,
                Method.Codebook => SolveMethod.Codebook,
                _ => SolveMethod.Annealed,
            },
            WarmStart = complete.WarmStart,
            Powers = complete.PowerAllocation == PowerAllocation.Equal ? PowerRule.Equal : PowerRule.Optimized,
            ChangeCostBpsHz = complete.ChangeCostBpsHz,
            Starts = (int)complete.Starts,
        };
        return options with { Sweeps = complete.Sweeps > 0 ? (int)complete.Sweeps : options.DefaultSweeps(geometry) };
    }

    /// <summary>With its known loss, in every subband.</summary>
    public StackModel StackWith(IReadOnlyList<LayerErrors>? errors) =>
        new StackModel(Geometry, errors, Scenario.Hardware.LayerLossDb)
            .WithSubbands([.. Enumerable.Range(0, Band.Subbands).Select(Band.Stretch)]);

    /// <returns>Its place in <see cref="Cells"/>; null if there is none.</returns>
    public int? FindCell(string id) => cellIndices.Value.TryGetValue(id, out int index) ? index : null;

    /// <summary>A power x both antenna gains / the noise power.</summary>
    public double TransmitSnr(double powerDbm) =>
        Decibels.ToPowerRatio(
            powerDbm + Scenario.Radio.AntennaGainDbi + Scenario.Radio.UserGainDbi - Scenario.Radio.NoiseDbm);

    /// <summary>A power x both antenna gains.</summary>
    public double TransmitMw(double powerDbm) => TransmitSnr(powerDbm) * NoiseMw;

    /// <summary>What a channel of unit gain receives of a power, through random phases.</summary>
    public double MeanMw(double powerDbm) => TransmitMw(powerDbm) * Math.Pow(IdealStack.Amplitude, 2);

    /// <summary>Interference plus the noise, over the noise.</summary>
    public double NoiseRise(double interferenceMw) => 1 + (interferenceMw / NoiseMw);

    /// <summary>
    /// The SNR over a channel of unit gain, for a stream with its share of the power whose whole field arrives in
    /// phase.
    /// </summary>
    public double BeamSnr(double powerDbm) =>
        TransmitSnr(powerDbm) * Math.Pow(IdealStack.Amplitude, 2) * Geometry.Atoms / Geometry.Antennas;

    public IChannelModel CreateChannelModel(ulong seed) => ChannelModels.Of(Scenario).Create(this, seed);

    /// <summary>Where the antenna of a user at a place is.</summary>
    public Point3 AntennaOf(Point3 userM) => userM with { Z = userM.Z + Scenario.Channel.UserHeightM };

    public double TimeOf(ulong block) => block * Scenario.Clock.BlockMs / 1000;

    /// <summary>
    /// The first block that starts at or after a time. The margin forgives a decimal time's rounding.
    /// </summary>
    public ulong FirstBlockFrom(double timeS) => (ulong)Math.Ceiling((timeS / BlockSeconds) - 1e-6);

    private static StackGeometry GeometryOf(Scenario resolved) => new()
    {
        Antennas = (int)resolved.Radio.Antennas,
        AntennaSpacingWavelengths = resolved.Radio.AntennaSpacingWavelengths,
        Layers = (int)resolved.Metasurface.Layers,
        AtomsX = (int)resolved.Metasurface.AtomsX,
        AtomsY = (int)resolved.Metasurface.AtomsY,
        PhaseBits = (int)resolved.Metasurface.PhaseBits,
        ThicknessWavelengths = resolved.Metasurface.ThicknessWavelengths,
        AtomSpacingWavelengths = resolved.Metasurface.AtomSpacingWavelengths,
        AtomSizeWavelengths = resolved.Metasurface.AtomSizeWavelengths,
    };
}
