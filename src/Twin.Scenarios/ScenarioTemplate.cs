using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios;

/// <summary>A scenario as it was written, before any default is filled in, so that keys can still be changed.</summary>
/// <param name="Name">Its file.</param>
/// <param name="Open">As for <see cref="ScenarioAttachments"/>.</param>
internal sealed record ScenarioTemplate(string Name, YamlNode? Document, Func<string, Stream> Open)
{
    /// <summary>The paper's set-up without end, with its four users walking around their places.</summary>
    public static ScenarioTemplate Walkers => FromText("name: Four walkers\nusers:\n" + string.Concat(
        Enumerable.Range(0, 4).Select(
            k => $"- {{id: u{k}, position: [0, {10 * k}], motion: {{random_walk: {{}}, area: {{radius_m: 4}}}}}}\n")));

    /// <summary>Warnings about the file's text.</summary>
    public IReadOnlyList<Problem> Remarks { get; init; } = [];

    /// <summary>As for <see cref="ScenarioAttachments"/>.</summary>
    public Func<string, string?>? Locate { get; init; }

    /// <summary>Its file is a trace or a ray tracer's output, and no scenario.</summary>
    public bool IsBare { get; init; }

    private bool IsChanged { get; init; }

    /// <summary>The paths in it are relative to the working folder.</summary>
    public static ScenarioTemplate FromText(string yaml) =>
        new("", YamlTree.Parse(yaml, "scenario"), path => ScenarioFile.OpenNamed("", path))
        {
            Locate = path => ScenarioFile.Locate("", path),
        };

    public ScenarioTemplate With(IEnumerable<KeyOverride> changes) => changes.Aggregate(
        this, (template, change) => template with { Document = change.ApplyTo(template.Document), IsChanged = true });

    /// <summary>Templates that give equal messages describe the same run.</summary>
    /// <exception cref="InputException">With every unknown key and unreadable value.</exception>
    public Scenario Read()
    {
        var problems = new Problems();
        Scenario scenario = MessageReader.Read<Scenario>(Document, new SourceLines(Name), problems);
        return problems.HasErrors ? throw new InputException([.. problems.All.Select(Blame)]) : scenario;
    }

    /// <summary>Reads the files that it names, each time.</summary>
    /// <exception cref="InputException">With every error, each with its line and key.</exception>
    public ResolvedScenario Resolve()
    {
        var lines = new SourceLines(Name);
        Problems misread = new(), invalid = new();
        Scenario scenario = MessageReader.Read<Scenario>(Document, lines, misread);
        if (ScenarioResolver.TryResolve(scenario, Open, invalid, Locate) is { } resolved && !misread.HasErrors)
        {
            IEnumerable<Problem> warnings = Remarks.Concat(resolved.Warnings).Select(lines.Locate).Select(Blame);
            return resolved with { Warnings = [.. warnings] };
        }

        IEnumerable<Problem> further = invalid.All
            .Where(problem => problem.Severity == Severity.Error && !misread.All.Any(cause => Echoes(problem, cause)))
            .Select(lines.Locate);
        throw new InputException(
            [.. misread.All.Concat(further).OrderBy(p => p.File == Name ? p.Line : uint.MaxValue).Select(Blame)]);
    }

    /// <summary>Whether a problem is only that a value which could not be read is missing.</summary>
    private static bool Echoes(Problem problem, Problem cause) =>
        IsWithin(problem.Field, cause.Field) || problem.Field == SourceLines.ParentOf(cause.Field);

    private static bool IsWithin(string field, string outer) =>
        field.StartsWith(outer, StringComparison.Ordinal)
            && (field.Length == outer.Length || field[outer.Length] is '.' or '[');

    /// <summary>A key that was changed has no line, and is not the file's fault.</summary>
    private Problem Blame(Problem problem) =>
        problem.File == Name && (Name.Length == 0 || (IsChanged && problem is { Line: 0, Field.Length: > 0 }))
            ? new(problem) { File = "", Line = 0 }
            : problem;
}
