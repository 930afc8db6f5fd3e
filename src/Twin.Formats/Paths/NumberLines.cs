using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>Reads the lines of numbers that ray tracers write, past blank lines and comments.</summary>
internal sealed class NumberLines(TextSource source)
{
    private readonly List<double> numbers = [];

    /// <returns>Null at the end.</returns>
    public string? NextText()
    {
        while (source.ReadLine() is { } line)
        {
            if (line.AsSpan().Trim(" \t\u001A\0") is [not '#', ..])
            {
                return line;
            }
        }

        return null;
    }

    /// <param name="what">Should stand on the line.</param>
    /// <returns>Good until the next call.</returns>
    public List<double> Next(string what, int min, int max) => Parse(
        NextText() ?? throw source.Error(source.Line, $"the file breaks off before {what}; copy or write it again"),
        what, min, max);

    /// <summary>NaN and infinities count as numbers.</summary>
    public List<double> Parse(string line, string what, int min, int max)
    {
        numbers.Clear();
        foreach (Range range in line.AsSpan().SplitAny(" \t,"))
        {
            ReadOnlySpan<char> text = line.AsSpan(range);
            if (!text.IsEmpty)
            {
                numbers.Add(TableFields.TryNumber(text, out double number) ? number
                    : IsNotFinite(text.ToString()) ? double.NaN
                    : throw source.Error(
                        source.Line,
                        $"{Problems.Quote(text.ToString())} is not a number; this line should hold {what}"));
            }
        }

        return numbers.Count >= min && numbers.Count <= max ? numbers : throw source.Error(
            source.Line, $"this line has {numbers.Count:N0} numbers, and should hold {what}; write the file again");
    }

    public int Count(double number, string what, int max) =>
        number >= 0 && number <= max && double.IsInteger(number) ? (int)number : throw source.Error(
            source.Line, $"{what} is {number}, and must be a whole number from 0 to {max:N0}");

    /// <summary>As MATLAB and C libraries write them.</summary>
    public static bool IsNotFinite(string text) => text.TrimStart('-', '+').ToLowerInvariant()
        is "nan" or "inf" or "infinity" or "nan(ind)" or "1.#ind" or "1.#inf" or "1.#qnan";
}
