using System.Text;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios;

/// <summary>One of the examples in scenarios/, which are built into the program.</summary>
internal sealed record ShippedScenario(string Name)
{
    public const string SchemaFile = "scenario.schema.json";

    private const string Folder = "scenarios/";
    private const string Extension = ".yaml";

    public static IReadOnlyList<ShippedScenario> All { get; } =
    [
        .. typeof(ShippedScenario).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal) && Path.GetExtension(name) == Extension)
            .Order(StringComparer.Ordinal)
            .Select(name => new ShippedScenario(Path.GetFileNameWithoutExtension(name))),
    ];

    public static string Names => string.Join(", ", All.Select(scenario => scenario.Name));

    public string FileName => Name + Extension;

    public string Title => Parse().Name;

    /// <summary>The files that it names.</summary>
    public IEnumerable<string> NeededFiles()
    {
        Scenario scenario = Parse();
        string?[] files = [scenario.Channel?.File, scenario.Trace?.File, scenario.Hardware?.CalibrationFile];
        return files.OfType<string>().Where(file => file.Length > 0);
    }

    public static ShippedScenario Find(string name)
    {
        if (All.FirstOrDefault(known => name == known.Name || name == known.FileName) is { } found)
        {
            return found;
        }

        string? nearest = Spelling.Nearest(name, All.Select(scenario => scenario.Name));
        string remedy = nearest is null ? $"use one of {Names}" : $"did you mean '{nearest}'?";
        throw new InputException("", $"there is no example {Problems.Quote(name)}; {remedy}");
    }

    public static byte[] ReadFile(string fileName)
    {
        using Stream resource = typeof(ShippedScenario).Assembly.GetManifestResourceStream(Folder + fileName)
            ?? throw new FileNotFoundException($"{fileName} is not among the shipped files");
        byte[] bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }

    private Scenario Parse() => MessageReader.Parse<Scenario>(Encoding.UTF8.GetString(ReadFile(FileName)), FileName);
}
