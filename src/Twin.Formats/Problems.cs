using System.Text;
using Twin.Protocol;

namespace Twin.Formats;

/// <summary>Gathers what is wrong with one input, so that all of it is reported together.</summary>
internal sealed class Problems
{
    private const int MaxKept = 100;
    private readonly List<Problem> found = [];
    private Refusal? firstRefusal;

    public IReadOnlyList<Problem> All => found;

    public bool HasErrors => firstRefusal is not null;

    /// <summary>One line: <c>file:line: field: message</c>, less the parts that it lacks.</summary>
    public static string Describe(Problem problem)
    {
        string place = problem.Line > 0 ? $"{problem.File}:{problem.Line}" : problem.File;
        return Printable(string.Join(": ", new[] { place, problem.Field, problem.Message }.Where(p => p.Length > 0)));
    }

    /// <summary>The path of a key within a field.</summary>
    public static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    /// <summary>A user's text in quotes, short enough for a message.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > 60 ? text[..57] + "..." : text)}'";

    /// <summary>Such as "1 user" or "1,200 users".</summary>
    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Escapes control characters, which could otherwise forge log lines or steer a terminal.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            printable.Append(Rune.IsControl(rune) ? $"\\x{rune.Value:x2}" : rune.ToString());
        }

        return printable.ToString();
    }

    public void Error(string field, string message, Refusal refusal = Refusal.InvalidArgument) =>
        Add(new Problem { Severity = Severity.Error, Field = field, Message = message }, refusal);

    public void Warn(string field, string message) =>
        Add(new Problem { Severity = Severity.Warning, Field = field, Message = message });

    public void Note(string field, string message) =>
        Add(new Problem { Severity = Severity.Note, Field = field, Message = message });

    public void Add(Problem problem, Refusal refusal = Refusal.InvalidArgument)
    {
        bool isFirstError = problem.Severity == Severity.Error && !HasErrors;
        if (isFirstError)
        {
            firstRefusal = refusal;
        }

        if (isFirstError || found.Count < MaxKept)
        {
            found.Add(problem);
        }
    }

    public void AddTo(Problems others) => found.ForEach(problem => others.Add(problem, firstRefusal ?? default));

    public void ThrowIfErrors()
    {
        if (firstRefusal is { } refusal)
        {
            throw new InputException([.. found.Where(p => p.Severity == Severity.Error)], refusal);
        }
    }
}
