using Twin.Core.Metasurface;
using Twin.Formats.Arrays;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Analysis.Exports;

/// <summary>Turns frames into the arrays of a .npz or .mat file, which last as long as this does.</summary>
internal sealed class ArrayExport(string scratchPrefix) : IDisposable
{
    private readonly OrderedDictionary<string, Spool> spools = [];

    public IEnumerable<OutputArray> Arrays => spools.Values.Select(spool => spool.ToArray());

    /// <summary>Every table, the phases, and the vectors that the frames have.</summary>
    public void Add(IEnumerable<Frame> frames, ScenarioModel model)
    {
        Action<ExportRow> addBlock = Columns("", ExportColumns.OfBlock);
        var tables = ExportTable.In(model.Scenario).Select(table => (
            table.RowsOf, Frames: SpoolOf(table.Prefix + "frame", ElementType.Index),
            Add: Columns(table.Prefix, table.Columns))).ToList();
        StackGeometry first = model.Cells[0].Geometry;
        Spool users = SpoolOf("user_frame", ElementType.Index), phases = PhaseSpool("", first);
        Spool[] cellPhases =
            model.ListsCells ? [.. model.Cells.Select(cell => PhaseSpool("cell_", cell.Geometry)).Distinct()] : [];
        long index = 0;
        foreach (Frame frame in frames)
        {
            addBlock(new ExportRow(frame, null));
            AddPhases(phases, frame.Configuration, first);
            foreach (CellFrame cell in frame.Cells)
            {
                // Where some stacks are continuous and some are not, both arrays have a row for every cell.
                StackGeometry stack = GeometryOf(model, cell.Id);
                Array.ForEach(cellPhases, spool =>
                    AddPhases(spool, spool == PhaseSpool("cell_", stack) ? cell.Configuration : null, stack));
            }

            AddSubbands(frame, model);
            AddVectors(frame, index, users.Count, model);
            foreach (var table in tables)
            {
                foreach (ExportRow row in table.RowsOf(frame))
                {
                    table.Frames.Add(index);
                    table.Add(row);
                }
            }

            index++;
        }
    }

    /// <summary>One table alone.</summary>
    public void Add(IEnumerable<ExportColumn> columns, IEnumerable<ExportRow> rows)
    {
        Action<ExportRow> add = Columns("", columns);
        foreach (ExportRow row in rows)
        {
            add(row);
        }
    }

    public void Dispose()
    {
        foreach (Spool spool in spools.Values)
        {
            spool.Dispose();
        }
    }

    private static StackGeometry GeometryOf(ScenarioModel model, string cellId) =>
        model.Cells[model.FindCell(cellId) ?? 0].Geometry;

    /// <summary>A frame of zero-forcing has no phases, so they are absent.</summary>
    private static void AddPhases(Spool spool, Configuration? phases, StackGeometry stack) =>
        spool.Add([stack.Layers, stack.Atoms], phases?.Numbers() ?? []);

    private Spool PhaseSpool(string prefix, StackGeometry stack) => stack.PhaseBits == 0
        ? SpoolOf(prefix + "phases_rad", ElementType.Single)
        : SpoolOf(prefix + "phase_indices", ElementType.Short);

    private void AddSubbands(Frame frame, ScenarioModel model)
    {
        foreach (UserFrame user in model.Scenario.Radio.Subbands > 1 ? frame.Users : [])
        {
            SpoolOf("user_subband_sinr_db", ElementType.Single)
                .Add([(int)model.Scenario.Radio.Subbands], user.SubbandSinrDb.Select(db => (double)db));
        }
    }

    /// <summary>A matrix for each cell and block, with a row for each antenna, as `twin solve` takes it.</summary>
    private void AddVectors(Frame frame, long index, long firstUserRow, ScenarioModel model)
    {
        foreach ((string name, Func<UserFrame, ComplexVector?> vectorOf) in ExportColumns.Vectors)
        {
            foreach (var cell in frame.Users.Index().Where(user => vectorOf(user.Item) is not null)
                .GroupBy(user => user.Item.Cell).OrderBy(cell => model.FindCell(cell.Key)))
            {
                StackGeometry stack = GeometryOf(model, cell.Key);
                int antennas = stack.Antennas, length = vectorOf(cell.First().Item)!.Real.Count;
                int[] shape = model.Scenario.Radio.Subbands > 1 && name != "aperture_field"
                    ? [antennas, length / stack.Atoms, stack.Atoms]
                    : [antennas, length];
                (int Index, UserFrame? Item)[] byAntenna =
                    [.. Enumerable.Range(0, antennas).Select(k => cell.FirstOrDefault(user => user.Item.Antenna == k))];
                SpoolOf(name, ElementType.Complex).Add(shape, byAntenna.SelectMany(
                    user => user.Item is null ? new double[2 * length] : vectorOf(user.Item)!.Interleaved()));
                SpoolOf(name + "_frame", ElementType.Index).Add(index);
                SpoolOf(name + "_user", ElementType.Index).Add(
                    [antennas], byAntenna.Select(user => user.Item is null ? double.NaN : firstUserRow + user.Index));
                if (model.ListsCells)
                {
                    SpoolOf(name + "_cell", ElementType.Text).Add(cell.Key);
                }
            }
        }
    }

    private Action<ExportRow> Columns(string prefix, IEnumerable<ExportColumn> columns)
    {
        (ExportColumn Column, Spool Spool)[] targets = [.. columns.Select(column => (column, SpoolOf(
            prefix + column.Name,
            column.Type switch
            {
                ColumnType.Whole => ElementType.Whole,
                ColumnType.Flag => ElementType.Flag,
                ColumnType.Text => ElementType.Text,
                _ => ElementType.Real,
            })))];
        return row =>
        {
            foreach ((ExportColumn column, Spool spool) in targets)
            {
                if (column.Type == ColumnType.Text)
                {
                    spool.Add(column.Text(row));
                }
                else
                {
                    spool.Add(column.Number(row));
                }
            }
        };
    }

    private Spool SpoolOf(string name, ElementType type) => spools.TryGetValue(name, out Spool? spool)
        ? spool
        : spools[name] = new Spool($"{scratchPrefix}.{name}", name, type);
}
