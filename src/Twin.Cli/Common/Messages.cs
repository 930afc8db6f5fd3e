using Twin.Formats;
using Twin.Protocol;

namespace Twin.Cli.Common;

/// <summary>What the program says to people. It goes to standard error, to keep standard output for data.</summary>
internal static class Messages
{
    public static void Report(IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            Console.Error.WriteLine($"{problem.Severity.ToString().ToLowerInvariant()}: {Problems.Describe(problem)}");
        }
    }

    public static void Error(string message) => Report([new Problem { Severity = Severity.Error, Message = message }]);

    public static void Warn(string message) => Report([new Problem { Severity = Severity.Warning, Message = message }]);

    public static void Note(string message) => Report([new Problem { Severity = Severity.Note, Message = message }]);
}
