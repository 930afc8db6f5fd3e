using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Twin.Formats.Files;

/// <summary>Where a table starts in its file, and what separates its cells.</summary>
/// <param name="Delimiter">A space stands for any run of white space.</param>
/// <param name="TitleLines">The lines above the header, or above the first row if there is none.</param>
internal sealed partial record TableLayout(char Delimiter, int TitleLines, bool HasHeader)
{
    public const int MaxLinesSearched = 100;
    private const int LongestLineSearched = 16 * 1024;

    /// <summary>The header is one that the caller was looking for, and not just the line above the numbers.</summary>
    public bool HeaderFits { get; init; }

    /// <summary>Stands in for the header of a table that has none.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <param name="isHeader">Tells whether a line names the columns that the caller needs.</param>
    /// <returns>Null if the source holds no table.</returns>
    public static TableLayout? Find(TextSource source, Func<IReadOnlyList<ColumnName>, bool> isHeader) =>
        Find(source.HeadLines, isHeader, source.Container is null ? null : RowStream.Delimiter);

    public static TableLayout? Find(
        string[] headLines, Func<IReadOnlyList<ColumnName>, bool> isHeader, char? knownDelimiter = null)
    {
        string[] lines = [.. headLines.Take(MaxLinesSearched).Select(l => l.Length > LongestLineSearched ? "" : l)];
        string delimiters = knownDelimiter?.ToString()
            ?? (SeparatorLine().Match(lines[0]) is { Success: true } told ? told.Groups[1].Value : "\t;|, ");
        var candidates = delimiters
            .Select(delimiter => (Delimiter: delimiter, Rows: Array.ConvertAll(lines, line => Split(line, delimiter))))
            .OrderByDescending(candidate => candidate.Rows.Sum(CountNumbers))
            .ToList();

        // Spaces are tried last, since cells and titles have them too.
        (char best, string[][] rows) = candidates[0];
        foreach ((char delimiter, string[][] split) in candidates
            .Where(candidate => candidate.Delimiter != ' ' || best == ' ')
            .OrderBy(candidate => candidate.Delimiter == ' '))
        {
            // Of the lines above the data, the last that fits is the header: a title may mention the columns too.
            bool Fits(string[] row) => isHeader(Array.ConvertAll(WithoutCommentMark(row), ColumnName.Parse));
            int first = Array.FindIndex(split, Fits);
            if (first < 0)
            {
                continue;
            }

            int above = split.Skip(first).TakeWhile(row => !IsData(row)).Count();
            int header = Math.Max(first, Array.FindLastIndex(split[..(first + above)], Fits));

            // A header that is a comment was often typed by hand, and lined up with tabs over rows that have none.
            string[] spaced = SplitAtSpaces(lines[header]);
            bool isLinedUp = delimiter == '\t' && delimiters.Length > 1 && IsComment(spaced) && Fits(spaced)
                && lines.Skip(header + 1).Select(SplitAtSpaces).FirstOrDefault(IsData)?.Length
                    == WithoutCommentMark(spaced).Length
                && (split[header].Contains("") || !split.Skip(header).Any(IsData));
            return new(isLinedUp ? ' ' : delimiter, header, true) { HeaderFits = true };
        }

        int start = Array.FindIndex(rows, row => IsData(row) && !IsComment(row));
        if (start < 0)
        {
            return null;
        }

        int before = Array.FindLastIndex(rows[..start], row => row.Any(cell => cell.Length > 0));
        bool hasHeader = before >= 0 && !IsComment(rows[before]) && rows[before].Length == rows[start].Length
            && rows[before].Count(cell => cell.Length > 0) > 1;
        return new TableLayout(best, hasHeader ? before : start, hasHeader);
    }

    public static bool IsData(string[] row) => CountNumbers(row) >= 2;

    public static bool IsComment(string[] row) => row is [['#' or '%', ..], ..];

    /// <summary>NumPy and gnuplot write the header as a comment.</summary>
    public static string[] WithoutCommentMark(string[] header) => header is ["#" or "%", .. var rest] ? rest : header;

    public static string[] SplitAtSpaces(string line) => line.AsSpan().ContainsAny("\"([")
        ? [.. SpacedCell().Matches(line).Select(cell => cell.Value.Trim('"'))]
        : line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static CsvConfiguration Dialect(char delimiter) => new(CultureInfo.InvariantCulture)
    {
        Delimiter = delimiter.ToString(),
        TrimOptions = TrimOptions.Trim,
        IgnoreBlankLines = false,
        BadDataFound = null,
        ExceptionMessagesContainRawData = false,
    };

    private static int CountNumbers(string[] row) =>
        row.Sum(cell => TableFields.LooksNumeric(cell) || MarkedNumber().IsMatch(cell) ? 1
            : cell.StartsWith("POINT", StringComparison.Ordinal) && cell.EndsWith(')') ? 2 : 0);

    private static string[] Split(string line, char delimiter)
    {
        if (delimiter == ' ')
        {
            return SplitAtSpaces(line);
        }

        if (!line.Contains('"'))
        {
            return line.Split(delimiter, StringSplitOptions.TrimEntries);
        }

        using var parser = new CsvParser(new StringReader(line), Dialect(delimiter));
        return parser.Read() ? Array.ConvertAll(parser.Record!, cell => cell.Trim()) : [];
    }

    /// <summary>A coordinate with its hemisphere or unit.</summary>
    [GeneratedRegex("""^[NSEW] ?[0-9]+[.,°][0-9. '"]+$|^-?[0-9]+([.,°][0-9. '"′″]+)? ?(°|°? ?[NSEW]|[ck]?m|ft)$""")]
    private static partial Regex MarkedNumber();

    [GeneratedRegex("""^"?sep=(.)"?\s*$""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex(""" "[^"]*" | \S+ (\ [(\[] [^)\]\s]* [)\]])? """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SpacedCell();
}
