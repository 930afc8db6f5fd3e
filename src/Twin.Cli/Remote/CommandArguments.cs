using System.CommandLine;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;
using Command = Twin.Protocol.Command;

namespace Twin.Cli.Remote;

/// <summary>Commands for a twin, written as in a scenario's events, as arguments or in a file.</summary>
internal sealed class CommandArguments
{
    public const string Example = "'set_weight: {id: u3, weight: 4}'";

    public Argument<string[]> Words { get; } = new("command")
    {
        Description = $"YAML or JSON, as in a scenario's events, such as {Example}.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public Option<string> File { get; } = new("--file")
    {
        Description = "Holds a command or a list of them, which go before the arguments; - is standard input.",
        HelpName = "file",
    };

    public Option<string> Cell { get; } = new("--cell")
    {
        Description = "The cell of every command that names none, as for 'hand_over: {id: u3}'.",
        HelpName = "id",
    };

    public Option<string> RequestId { get; } = new("--request-id")
    {
        Description = "Makes it harmless to run this twice: the twin carries out each id once.",
        HelpName = "id",
    };

    public Option<ulong?> ExpectedRevision { get; } =
        Flags.Count("--expected-revision", 0UL, "Refuse unless this is the twin's revision.");

    public List<Command> Read(ParseResult parsed)
    {
        var problems = new Problems();
        List<Command> commands = [];
        if (parsed.GetValue(File) is { } path)
        {
            string name = path == "-" ? "standard input" : path;
            using Stream bytes = path == "-" ? Console.OpenStandardInput() : TextFiles.OpenBytes(path);

            // One more than is allowed, for the parser to refuse.
            Add(TextFiles.ReadStart(bytes, name, ScenarioLimits.TextBytes + 1), name);
        }

        foreach ((int index, string word) in (parsed.GetValue(Words) ?? []).Index())
        {
            Add(Flags.RefuseUnknown(parsed, word), $"argument {index + 1}");
        }

        problems.ThrowIfErrors();
        if (parsed.GetValue(Cell) is { } cell)
        {
            commands = commands.Count > 0 && cell.Length > 0
                ? commands
                : throw new InputException(Cell.Name, "takes the id of a cell, and goes with a command");
            commands.FindAll(command => command.Cell.Length == 0).ForEach(command => command.Cell = cell);
        }

        return commands;

        void Add(string text, string name)
        {
            YamlNode? root = YamlTree.Parse(text, name);
            foreach (YamlNode? node in root is YamlList list ? list.Items.AsEnumerable<YamlNode?>() : [root])
            {
                commands.Add(MessageReader.Read<Command>(node, new SourceLines(name), problems));
            }
        }
    }
}
