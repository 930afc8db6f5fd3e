using System.CommandLine;
using Twin.Formats;
using Twin.Scenarios;

namespace Twin.Cli.Common;

/// <summary>The scenario that a command takes, and the flags that change it.</summary>
internal sealed class ScenarioArgument : Argument<string?>
{
    public ScenarioArgument()
        : base("scenario")
    {
        Description = "A YAML or JSON scenario, a mobility trace, or ray-traced paths. Default: the paper's set-up.";
        Arity = ArgumentArity.ZeroOrOne;
    }

    public ScenarioOptions Changes { get; } = new();

    /// <summary>The file at a path that was typed, or the paper's set-up.</summary>
    public static ScenarioTemplate Read(ParseResult parsed, string? path) => path switch
    {
        null => ScenarioTemplate.FromText("{}"),
        _ when !Path.Exists(path) && ShippedScenario.All.Any(example => example.Name == path) =>
            throw InputException.InFile(path, 0, $"no such file; write this example out with `twin init {path}`"),
        _ => ScenarioFile.Load(Flags.RefuseUnknown(parsed, path)),
    };

    /// <summary>Loads it with the changes, and shows its warnings.</summary>
    public ResolvedScenario Load(ParseResult parsed) => Changes.Resolve(parsed, Read(parsed, parsed.GetValue(this)));
}
