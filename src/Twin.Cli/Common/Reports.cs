using Spectre.Console;
using Twin.Formats;

namespace Twin.Cli.Common;

/// <summary>Tables and lists of facts for people, on standard output.</summary>
internal static class Reports
{
    /// <summary>Wide enough that no id is wrapped in a file or a pipe.</summary>
    private const int RedirectedWidth = 240;

    public static Table Table(string subject, string[] figures) => new Table()
        .Border(TableBorder.Rounded)
        .AddColumn(new TableColumn(new Text(subject)))
        .AddColumns([.. figures.Select(heading => new TableColumn(new Text(heading)).RightAligned())]);

    /// <summary>Cells are <see cref="Text"/>, so that brackets in an id are never taken for markup.</summary>
    public static void AddRow(Table table, string subject, params string[] figures) =>
        table.AddRow(figures.Prepend(subject).Select(cell => new Text(Problems.Printable(cell))));

    public static void Write(Table table)
    {
        IAnsiConsole console =
            AnsiConsole.Create(new() { Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect });
        if (Console.IsOutputRedirected)
        {
            console.Profile.Width = RedirectedWidth;
        }

        console.Write(table);
    }

    public static void WriteFacts(IReadOnlyList<(string Label, string Text)> facts)
    {
        int width = facts.Max(fact => fact.Label.Length);
        foreach ((string label, string text) in facts)
        {
            Console.WriteLine($"{label.PadRight(width)}  {Problems.Printable(text)}");
        }
    }
}
