using Twin.Formats.Files;

namespace Twin.Analysis.Exports;

/// <summary>UTF-8, with numbers in the shortest form that reads back exactly. A list's are spaced.</summary>
internal static class CsvExport
{
    public static void Write(Stream output, IReadOnlyList<ExportColumn> columns, IEnumerable<ExportRow> rows)
    {
        using var text = new StreamWriter(output, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        text.WriteLine(string.Join(',', columns.Select(column => column.Name)));
        Span<char> digits = stackalloc char[32];
        foreach (ExportRow row in rows)
        {
            for (int i = 0; i < columns.Count; i++)
            {
                if (columns[i].Text(row) is { } cell)
                {
                    text.Write(CsvText.Cell(cell));
                }
                else if (columns[i].Number(row) is { } number)
                {
                    Write(text, number, digits);
                }
                else if (columns[i].Numbers(row) is { } list)
                {
                    for (int n = 0; n < list.Count; n++)
                    {
                        text.Write(n > 0 ? " " : "");
                        Write(text, list[n], digits);
                    }
                }

                text.Write(i + 1 < columns.Count ? ',' : '\n');
            }
        }
    }

    private static void Write(StreamWriter text, double number, Span<char> digits)
    {
        number.TryFormat(digits, out int length);
        text.Write(digits[..length]);
    }
}
