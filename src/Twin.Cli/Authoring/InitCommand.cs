using System.CommandLine;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Scenarios;

namespace Twin.Cli.Authoring;

internal sealed class InitCommand : ICliCommand
{
    private readonly Argument<string?> name = new("name")
    {
        Description = "The example to write out. Without it, they are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> output =
        new("--out") { Description = "Where to write it. Default: NAME.yaml.", HelpName = "file" };

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace files that exist." };

    public Command Build()
    {
        var command = new Command("init", "List the example scenarios, or write one out to start from.")
        {
            name, output, overwrite,
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(name) is { } chosen)
            {
                ShippedScenario scenario = ShippedScenario.Find(chosen);
                WriteOut(scenario, parsed.GetValue(output) ?? scenario.FileName, parsed.GetValue(overwrite));
            }
            else if (parsed.GetValue(output) is not null)
            {
                throw new InputException("--out", $"name the example to write, one of {ShippedScenario.Names}");
            }
            else
            {
                List();
            }
        });
        return command;
    }

    private static void List()
    {
        int width = ShippedScenario.All.Max(scenario => scenario.Name.Length);
        foreach (ShippedScenario scenario in ShippedScenario.All)
        {
            Console.WriteLine($"{scenario.Name.PadRight(width)}  {scenario.Title}");
        }

        Messages.Note("write one out with `twin init NAME`");
    }

    private static void WriteOut(ShippedScenario scenario, string path, bool overwrite)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
        {
            throw new InputException(
                "--out", $"{Problems.Quote(path)} is a folder; name a file, such as {scenario.FileName}");
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        var files = new Dictionary<string, byte[]> { [path] = ShippedScenario.ReadFile(scenario.FileName) };
        foreach (string companion in scenario.NeededFiles().Append(ShippedScenario.SchemaFile))
        {
            string target = Path.Combine(folder, companion);
            byte[] content = ShippedScenario.ReadFile(companion);
            if (companion == Path.GetFileName(path))
            {
                throw new InputException(
                    "--out", $"the example needs a file of that name; choose another, such as {scenario.FileName}");
            }

            // The schema of another release does no harm, so it is no reason to refuse.
            bool isThere = File.Exists(target) && ((companion == ShippedScenario.SchemaFile && !overwrite)
                || (new FileInfo(target).Length == content.Length && File.ReadAllBytes(target).SequenceEqual(content)));
            if (!isThere)
            {
                files[target] = content;
            }
        }

        if (!overwrite && files.Keys.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw InputException.InFile(taken, 0, "this file exists; write elsewhere with --out, or add --overwrite");
        }

        Directory.CreateDirectory(Path.GetFullPath(Path.Combine(folder, ".")));
        foreach ((string target, byte[] content) in files)
        {
            using var file = new FileStream(target, overwrite ? FileMode.Create : FileMode.CreateNew);
            file.Write(content);
        }

        Messages.Note($"wrote {string.Join(", ", files.Keys)}; try `twin run {path}`");
    }
}
