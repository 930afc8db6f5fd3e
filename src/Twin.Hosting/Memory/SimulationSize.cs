using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.World;

namespace Twin.Hosting.Memory;

/// <summary>A generous guess at the bytes of one simulation of a scenario, apart from its traffic.</summary>
internal sealed class SimulationSize
{
    /// <summary>With its motion, its link and its part of a frame.</summary>
    private const int OneCellUserBytes = 2048;

    /// <summary>In a list that has just doubled, in a frame, and in a checkpoint.</summary>
    private const int MeasurementBytes = 160;

    /// <summary>To one more site, with its clusters.</summary>
    private const int LinkBytes = 1024;

    /// <summary>A silent one, with its settings, its surroundings and its neighbourhood.</summary>
    private const int CellBytes = 12 << 10;

    /// <summary>In the state, and in a description.</summary>
    private const int FaultBytes = 160;

    /// <summary>That a cell keeps within a block: at most, and for each of its users.</summary>
    private const int BlockRows = 512, BlockRowsPerUser = 4;

    private readonly ScenarioModel model;
    private readonly Stack[] stacks;
    private readonly HashSet<string> calibratedByEvents;
    private readonly long fixedBytes;

    public SimulationSize(Scenario resolved)
    {
        model = new ScenarioModel(resolved);
        stacks = [.. model.Cells.Select(cell => new Stack(cell))];
        calibratedByEvents =
        [
            .. resolved.Events.Where(timed => timed.Command.SetCalibration is not null)
                .Select(timed => model.Cells[IndexOf(timed.Command.Cell)].CellId),
        ];

        long cells = resolved.Cells.Count;
        long sites = ChannelModels.Of(resolved).IsGeometric
            ? model.Cells.DistinctBy(cell => (cell.Pose.MastTopM, cell.WavelengthM)).Count()
            : cells;

        // A site's last sectors may take it past the number. With traced paths, users measure every cell.
        long measured = resolved.Channel.Model == ChannelModel.Paths
            ? cells
            : Math.Min(cells, ScenarioModel.MeasuredCells + (cells / Math.Max(sites, 1)));
        long links = cells > 1 ? Math.Min(measured, 1 + (measured * sites / cells)) : 0;
        UserBytes = OneCellUserBytes + (measured * MeasurementBytes) + (links * LinkBytes);

        // Each site has a mean gain from every cell.
        fixedBytes = (cells * (CellBytes + (sites * sizeof(double)))) + stacks.Sum(stack => stack.KeptBytes)
            + stacks.DistinctBy(stack => stack.Kind).Sum(stack => stack.SharedBytes);
    }

    public long UserBytes { get; }

    /// <summary>What a calibration adds.</summary>
    public long CalibrationBytes(string cell) => stacks[IndexOf(cell)].ErrorBytes;

    /// <param name="live">Says which cells commands have calibrated.</param>
    public long Bytes(long users, LiveSettings live)
    {
        long calibrations = model.Cells.Index()
            .Where(cell => cell.Item.Scenario.Hardware.Calibration is not null
                || calibratedByEvents.Contains(cell.Item.CellId)
                || (live.Cells.ElementAtOrDefault(cell.Index)?.Calibrated ?? live.Calibrated))
            .Sum(cell => stacks[cell.Index].ErrorBytes);

        // Only a cell with users is switched on, and the first. One that they have just left still is.
        int active = (int)Math.Min(stacks.Length, (2 * users) + 1);
        long rows = Math.Min(active * (long)BlockRows, BlockRows + (BlockRowsPerUser * users));
        return fixedBytes + calibrations + (users * UserBytes) + (rows * stacks.Max(stack => stack.RowBytes))
            + stacks.Select(stack => stack.WorkingBytes).OrderDescending().Take(active).Sum();
    }

    private int IndexOf(string cell) => model.FindCell(cell) ?? 0;

    /// <summary>One cell's matrices, and all else that grows with its atoms.</summary>
    private sealed class Stack
    {
        public Stack(ScenarioModel cell)
        {
            (StackGeometry geometry, HardwareSettings hardware) = (cell.Geometry, cell.Scenario.Hardware);
            long layers = geometry.Layers, subbands = cell.Band.Subbands;
            long antennas = geometry.Antennas + cell.Scenario.Optimizer.Nulls;

            // With the padding of each quadrant to whole vectors.
            long atoms = ((geometry.AtomsX + 1) * (geometry.AtomsY + 1)) + 64;
            Kind = (geometry, hardware.LayerLossDb, cell.Band);
            RowBytes = subbands * atoms * MemoryEstimates.ComplexBytes;

            // An N x N matrix in single precision. The nominal gap and the fading's root each take a quarter of one,
            // and as much again while they are built. An imperfect stack has two for each layer. So has each subband.
            SharedBytes = geometry.Atoms > Propagation.MaxMatrixAtoms ? 0 : subbands * atoms * atoms * 8;
            long matrix = geometry.Atoms > ScenarioLimits.AtomsPerDetailedLayer ? 0 : SharedBytes;
            ErrorBytes = layers * ((2 * matrix) + (32 * RowBytes));

            // Its last phases, and its atoms' responses once some have failed.
            double faults = (hardware.DeadFraction + hardware.StuckFraction) * layers * geometry.Atoms;
            KeptBytes = (2 * layers * RowBytes) + (FaultBytes * (long)(faults + hardware.Faults.Count))
                + (HiddenHardware.HasErrors(hardware) ? ErrorBytes : 0)
                + (cell.Scenario.Csi.Pilots is null ? 0 : 16 * matrix);

            // Fields and spectra at each layer, the optimizer's vectors, and past observations.
            WorkingBytes = RowBytes * ((layers * ((4 * antennas) + 32)) + (2 * antennas * (long)cell.CsiMemoryBlocks));
        }

        /// <summary>Cells of one kind have their <see cref="SharedBytes"/> together.</summary>
        public object Kind { get; }

        public long SharedBytes { get; }

        public long RowBytes { get; }

        /// <summary>Of a stack with errors, be they true or assumed.</summary>
        public long ErrorBytes { get; }

        /// <summary>From its first user on.</summary>
        public long KeptBytes { get; }

        /// <summary>While it has users.</summary>
        public long WorkingBytes { get; }
    }
}
