using Parquet;
using Parquet.Schema;

namespace Twin.Analysis.Exports;

/// <summary>Holds one row group in memory at a time.</summary>
internal static class ParquetExport
{
    private const int RowsPerGroup = 32_768;
    private const int ListValuesPerGroup = 1 << 19;

    public static async Task WriteAsync(
        Stream output, IReadOnlyList<ExportColumn> columns, IEnumerable<ExportRow> rows, string scenarioJson)
    {
        Buffer[] buffers = [.. columns.Select(column => new Buffer(column))];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(
            new ParquetSchema(buffers.Select(buffer => buffer.Field)), output);
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["twin.export_version"] = $"{ExportColumns.Version}",
            ["twin.scenario"] = scenarioJson,
        };
        int count = 0;
        foreach (ExportRow row in rows)
        {
            foreach (Buffer buffer in buffers)
            {
                buffer.Add(row);
            }

            if (++count == RowsPerGroup || buffers.Any(buffer => buffer.Count > ListValuesPerGroup))
            {
                await WriteGroupAsync(writer, buffers);
                count = 0;
            }
        }

        if (count > 0)
        {
            await WriteGroupAsync(writer, buffers);
        }
    }

    private static async Task WriteGroupAsync(ParquetWriter writer, Buffer[] buffers)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach (Buffer buffer in buffers)
        {
            await buffer.FlushAsync(group);
        }

        group.CompleteValidate();
    }

    private sealed class Buffer(ExportColumn column)
    {
        private readonly List<double?> numbers = [];
        private readonly List<string?> texts = [];

        /// <summary>Of a list's values: 0 where a row starts.</summary>
        private readonly List<int> repetitions = [];

        public Field Field { get; } = column.Type switch
        {
            ColumnType.Real => new DataField<double?>(column.Name),
            ColumnType.Whole => new DataField<long?>(column.Name),
            ColumnType.Flag => new DataField<bool?>(column.Name),
            ColumnType.List => new ListField(column.Name, new DataField<double>("element")),
            _ => new DataField<string>(column.Name),
        };

        public int Count => numbers.Count;

        public void Add(ExportRow row)
        {
            if (column.Type == ColumnType.Text)
            {
                texts.Add(column.Text(row));
            }
            else if (column.Type == ColumnType.List)
            {
                IEnumerable<double?> list = (column.Numbers(row) ?? []).Select(value => (double?)value);
                foreach ((int i, double? value) in list.DefaultIfEmpty().Index())
                {
                    numbers.Add(value);
                    repetitions.Add(Math.Min(i, 1));
                }
            }
            else
            {
                numbers.Add(column.Number(row));
            }
        }

        public async Task FlushAsync(ParquetRowGroupWriter group)
        {
            var leaf = (DataField)((Field as ListField)?.Item ?? Field);
            await (column.Type switch
            {
                ColumnType.Real => group.WriteAsync<double>(leaf, numbers.ToArray().AsMemory()),
                ColumnType.Whole => group.WriteAsync<long>(leaf, numbers.Select(n => (long?)n).ToArray().AsMemory()),
                ColumnType.Flag =>
                    group.WriteAsync<bool>(leaf, numbers.Select(n => (bool?)(n == 1)).ToArray().AsMemory()),
                ColumnType.List => group.WriteAllPartsAsync<double>(
                    leaf, numbers.OfType<double>().ToArray(),
                    numbers.Select(n => n is null ? 0 : leaf.MaxDefinitionLevel).ToArray(),
                    repetitions.ToArray(), default),
                _ => group.WriteAsync(leaf, texts),
            });
            repetitions.Clear();
            numbers.Clear();
            texts.Clear();
        }
    }
}
