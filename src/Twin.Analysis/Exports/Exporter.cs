using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Hosting.Recordings;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;

namespace Twin.Analysis.Exports;

/// <summary>
/// Writes a recording in the format that a file's extension names. The file appears whole or not at all.
/// </summary>
/// <param name="rows">An array file holds all tables of blocks together, or else that of KPIs.</param>
internal sealed class Exporter(Recording recording, ExportRows rows, CancellationToken cancellation)
{
    public const uint DefaultWindowBlocks = 100;

    /// <summary>For KPIs.</summary>
    public uint WindowBlocks { get; init; } = DefaultWindowBlocks;

    /// <summary>Makes a MAT-file of version 7.3, even if version 7 could hold it.</summary>
    public bool AsHdf5 { get; init; }

    /// <summary>What the user should know of the file, such as what it leaves out.</summary>
    public List<string> Notes { get; } = [];

    private IEnumerable<Frame> Frames => recording.Frames().Select(frame =>
    {
        cancellation.ThrowIfCancellationRequested();
        return frame;
    });

    private IEnumerable<ExportRow> Kpis => KpiRows.Of(Frames, WindowBlocks, recording.Scenario);

    private ExportTable? NetworkTable => ExportTable.OfNetwork.FirstOrDefault(table => table.Rows == rows);

    public static string JsonOf(Scenario resolved) =>
        RecordingFormat.Json.Format(new ResolvedScenario(resolved, null, []).WithoutBulk());

    public void Write(string path, bool overwrite)
    {
        string extension = OutputFiles.ExtensionOf(path, ".csv", ".parquet", ".npz", ".mat");
        OutputFiles.CheckTarget(path, overwrite, recording.Path);
        bool hasCells = recording.Scenario.Cells.Count > 0;
        if (NetworkTable is not null && !hasCells)
        {
            throw InputException.InFile(
                recording.Path, 0, $"this run has no `cells`, so it has no {Name(rows)}; export its users or blocks");
        }

        if (rows == ExportRows.Measurements && !Frames.Any(frame => NetworkTable!.RowsOf(frame).Any()))
        {
            throw InputException.InFile(
                recording.Path, 0, "no measurements were recorded; record with `twin run --include measurements`");
        }

        if (rows == ExportRows.Kpis && !hasCells && !Frames.Any(frame => frame.Users.Any(user => user.HasQueueBits)))
        {
            throw InputException.InFile(
                recording.Path, 0, "this run carried no traffic, so it has no KPIs; export its users or blocks");
        }

        WholeFile.Write(path, overwrite, output =>
        {
            if (extension is ".csv" or ".parquet")
            {
                WriteTable(output, extension);
            }
            else
            {
                WriteArrays(output, extension);
            }
        });
    }

    private static string Name(ExportRows rows) => rows.ToString().ToLowerInvariant();

    private void WriteArrays(FileStream output, string extension)
    {
        using var export = new ArrayExport(output.Name);
        if (rows == ExportRows.Kpis)
        {
            export.Add(KpiRows.Columns, Kpis);
        }
        else
        {
            export.Add(Frames, new ScenarioModel(recording.Scenario));
        }

        OutputArray[] arrays =
        [
            .. export.Arrays.Select(array => array with
            {
                Batches = array.Batches.Select(batch =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return batch;
                }),
            }),
            OutputArray.Of("scenario_json", JsonOf(recording.Scenario)),
            OutputArray.Of("export_version", ElementType.Byte, [], ExportColumns.Version),
        ];
        if (ArrayWriter.Write(output, extension, arrays, AsHdf5) && !AsHdf5)
        {
            Notes.Add("an array takes over 2 GB, so this is a MAT-file of version 7.3");
        }
    }

    private void WriteTable(Stream output, string extension)
    {
        ExportColumn[] lists = rows == ExportRows.Kpis ? [] : Survey();
        (IReadOnlyList<ExportColumn> columns, IEnumerable<ExportRow> table) =
            rows == ExportRows.Kpis ? (KpiRows.Columns, Kpis)
            : NetworkTable is { } own
                ? ([.. ExportColumns.OfBlock.Take(3), .. own.Columns], Frames.SelectMany(own.RowsOf))
            : ([.. ExportColumns.Of(rows), .. lists], ExportColumns.Rows(Frames, rows));
        if (extension == ".csv")
        {
            CsvExport.Write(output, columns, table);
        }
        else
        {
            ParquetExport.WriteAsync(output, columns, table, JsonOf(recording.Scenario)).GetAwaiter().GetResult();
        }
    }

    /// <summary>Notes what the recording has and this table cannot hold.</summary>
    /// <returns>The columns of lists that it needs.</returns>
    private ExportColumn[] Survey()
    {
        List<ExportColumn> absent = [.. ExportColumns.ListsOfUser];
        List<ExportTable> empty = [.. ExportTable.OfNetwork];
        bool hasPhases = false;
        foreach (Frame frame in Frames)
        {
            hasPhases |= frame.Configuration is not null || frame.Cells.Any(cell => cell.Configuration is not null);
            empty.RemoveAll(table => table.RowsOf(frame).Any());
            absent.RemoveAll(column => frame.Users.Any(user => column.Numbers(new(frame, user)) is not null));
        }

        ExportColumn[] lists = [.. ExportColumns.ListsOfUser.Except(absent)];
        List<string> elsewhere = hasPhases ? ["the phases (in .npz or .mat)"] : [];
        elsewhere.AddRange(ExportTable.OfNetwork.Except(empty).Where(table => table.Rows != rows)
            .Select(table => $"the {Name(table.Rows)} (--rows {Name(table.Rows)})"));
        if (rows != ExportRows.Users && lists.Length > 0)
        {
            elsewhere.Add($"{string.Join(", ", lists.Select(column => column.Name))} (--rows users)");
        }

        if (elsewhere.Count > 0)
        {
            Notes.Add($"this table leaves out {string.Join("; ", elsewhere)}");
        }

        return rows == ExportRows.Users ? lists : [];
    }
}
