using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>The Input folder of a NIST Q-D scene, with the carrier, times and places that its paths lack.</summary>
internal sealed class QdScene
{
    private const string Settings = "paraCfgCurrent.txt";

    private readonly string input;
    private readonly Problems problems;
    private readonly Dictionary<string, (string Text, long Line)> values = [];

    private QdScene(string input, Problems problems)
    {
        (this.input, this.problems) = (input, problems);
        using TextSource source = PathFile.OpenText(Path.Combine(input, Settings), problems);
        while (source.ReadLine() is { } line)
        {
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [var name, var value, ..])
            {
                values[name] = (value, source.Line);
            }
        }

        CarrierGhz =
            Number("carrierFrequency", PathLimits.MinCarrierGhz * 1e9, PathLimits.MaxCarrierGhz * 1e9) / 1e9 ?? 60;
        Steps = (int?)Number("numberOfTimeDivisions", 1, PathLimits.Points);
        StepS = Number("totalTimeDuration", 0, 1e9) / Steps is > 0 and double stepS ? stepS : null;
        PhasesHoldDelay = Number("enablePhaseOutput", 0, 1) is { } isOn ? isOn == 1 : null;
    }

    public double CarrierGhz { get; }

    public int? Steps { get; }

    public double? StepS { get; }

    /// <summary>Null if the scene does not say.</summary>
    public bool? PhasesHoldDelay { get; }

    /// <summary>The scene whose Output/Ns3/QdFiles holds a file, or that lies as near.</summary>
    public static QdScene? Around(string file, Problems problems)
    {
        string folder = Path.GetDirectoryName(file) ?? "";
        for (int up = 0; up <= 3; up++)
        {
            if (File.Exists(Path.Combine(folder, "Input", Settings)))
            {
                return new(Path.Combine(folder, "Input"), problems);
            }

            folder = Path.GetFileName(folder) is "" or "." or ".."
                ? Path.Combine(folder, "..")
                : Path.GetDirectoryName(folder)!;
        }

        return null;
    }

    /// <returns>A row for each step, or one for all; null if there is no such file.</returns>
    public List<Place>? PlacesOf(int node, int steps)
    {
        string path = Path.Combine(input, $"NodePosition{node}.dat");
        List<Place>? places = Rows(path);
        return places is null || places.Count == 1 || places.Count >= steps ? places : throw InputException.InFile(
            path, 0, $"there are {places.Count:N0} positions for {steps:N0} steps; give one for each, or one for all");
    }

    /// <summary>Its angles then count from its own axes.</summary>
    public bool IsRotated(int node) =>
        Rows(Path.Combine(input, $"NodeRotation{node}.dat"))?.Exists(angles => angles != default) == true;

    private List<Place>? Rows(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        using TextSource source = PathFile.OpenText(path, problems);
        var lines = new NumberLines(source);
        List<Place> rows = [];
        while (rows.Count <= PathLimits.Points && lines.NextText() is { } line)
        {
            List<double> row = lines.Parse(line, "x, y and z", 3, 3);
            rows.Add(new(row[0], row[1], row[2]));
        }

        return rows;
    }

    private double? Number(string name, double min, double max) =>
        !values.TryGetValue(name, out var value) ? null
        : TableFields.TryNumber(value.Text, out double number) && number >= min && number <= max ? number
        : throw InputException.InFile(
            Path.Combine(input, Settings), value.Line,
            $"{name} is {Problems.Quote(value.Text)}, and must be a number from {min:g4} to {max:g4}");
}
