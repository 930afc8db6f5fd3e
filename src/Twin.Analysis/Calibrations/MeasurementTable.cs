using System.Numerics;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Calibrations;

namespace Twin.Analysis.Calibrations;

/// <summary>Measurements as a table: a row for each configuration, antenna and probe, in any order.</summary>
internal sealed class MeasurementTable
{
    private const string Columns = "antenna,probe_x_m,probe_y_m,probe_z_m,real,imag";

    private readonly TextSource source;
    private readonly TableReader table;
    private readonly ScenarioModel model;
    private readonly int antenna, real, imag, phases, version;
    private readonly (int Column, double Metres)[] axes;
    private readonly bool areIndices;
    private readonly List<Position> probes = [];
    private readonly Dictionary<string, Configuration> configurations = [];

    // Each holds the repeats of one configuration and antenna.
    private readonly OrderedDictionary<(Configuration Configuration, uint Antenna), Repeats> groups = [];
    private long measurements;

    private MeasurementTable(TextSource source, TableReader table, ScenarioModel model)
    {
        (this.source, this.table, this.model) = (source, table, model);
        (antenna, real, imag) = (Needed("antenna"), Needed("real", "re"), Needed("imag", "im"));
        axes = [Axis("x"), Axis("y"), Axis("z")];
        phases = Needed("phase_indices", "phases");
        version = Find("formatversion");
        areIndices = table.Header![phases].Key != "phases";
        if (!areIndices && table.Header[phases].Unit != "rad")
        {
            throw source.Error(
                table.FirstLine, "name the column of phases phases_rad, and give radians, or phase_indices");
        }

        table.ExpectNumbers([real, imag, .. axes.Select(axis => axis.Column)]);
    }

    public static ProbeMeasurements Read(TextSource source, ScenarioModel model)
    {
        if (TableLayout.Find(source, IsHeader) is not { HasHeader: true } layout)
        {
            throw source.Error(
                0, $"this is no table of measurements; start it with the header {Columns},phase_indices");
        }

        using var table = new TableReader(source, layout);
        var reader = new MeasurementTable(source, table, model);
        while (table.Read())
        {
            reader.ReadRow();
        }

        return reader.Gathered();
    }

    public static void Write(Stream output, ProbeMeasurements measured)
    {
        using var text = new StreamWriter(output, leaveOpen: true) { NewLine = "\n" };
        bool areIndices = measured.Measurements[0].Configuration.PhaseIndices.Count > 0;
        text.WriteLine($"format_version,{Columns},{(areIndices ? "phase_indices" : "phases_rad")}");
        foreach (ProbeMeasurement one in measured.Measurements)
        {
            string phases = areIndices
                ? string.Join(' ', one.Configuration.PhaseIndices)
                : string.Join(' ', one.Configuration.PhasesRad);
            foreach ((int i, Position probe) in measured.Probes.Index())
            {
                text.WriteLine(string.Join(
                    ',', MeasurementFile.FormatVersion, one.Antenna, probe.XM, probe.YM, probe.ZM, one.Fields.Real[i],
                    one.Fields.Imag[i], phases));
            }
        }
    }

    public static bool IsHeader(IReadOnlyList<ColumnName> names) =>
        names.Count(name => name.Key is "antenna" or "real" or "imag" or "probex" or "probey" or "probez") >= 3;

    private int Find(params string[] keys)
    {
        int[] found = [.. table.Header!.Index().Where(name => keys.Contains(name.Item.Key)).Select(name => name.Index)];
        return found.Length > 1
            ? throw source.Error(
                table.FirstLine, $"columns {found[0] + 1} and {found[1] + 1} mean the same; remove one")
            : found.FirstOrDefault(-1);
    }

    private int Needed(string name, string otherKey = "?") =>
        Find(ColumnName.Parse(name).Key, otherKey) is >= 0 and int column
            ? column
            : throw source.Error(
                table.FirstLine,
                $"no column is named {name}; the header needs {Columns} and phase_indices or phases_rad");

    private (int Column, double Metres) Axis(string axis)
    {
        int column = Needed($"probe_{axis}_m");
        return (column, table.Header![column].Unit switch
        {
            "" or "m" => 1,
            "cm" => 0.01,
            "mm" => 0.001,
            var unit => throw source.Error(
                table.FirstLine, $"a probe's position is in {Problems.Quote(unit)}; use m, cm or mm"),
        });
    }

    private void ReadRow()
    {
        if (version >= 0 && MeasurementFile.VersionFault(table.Number(version)) is { } fault)
        {
            throw source.Error(table.Line, fault);
        }

        var key = (ReadConfiguration(), ReadAntenna());
        int probe = ReadProbe();
        var field = new Complex(table.Number(real), table.Number(imag));
        if (field.Magnitude > ScenarioLimits.ChannelMagnitude)
        {
            throw source.Error(table.Line,
                $"the field is larger than {ScenarioLimits.ChannelMagnitude:N0}; scale all fields by one factor");
        }

        Repeats repeats = groups.GetValueOrDefault(key) ?? (groups[key] = new Repeats(table.Line));
        int max = MeasurementRules.MaxMeasurementsOf(model.Geometry);
        if (repeats.Add(probe, field) && ++measurements > max)
        {
            throw source.Error(
                table.Line,
                $"the limit for this stack is {max:N0} measurements, one for each configuration and antenna; use "
                + "fewer");
        }
    }

    private uint ReadAntenna() =>
        table.Number(antenna) is var number && double.IsInteger(number) && number >= 0
            && number < model.Geometry.Antennas
            ? (uint)number
            : throw source.Error(
                table.Line,
                $"antenna must be a whole number from 0 to {model.Geometry.Antennas - 1}, not {number}; "
                + "count from 0, and name the measured stack's scenario with --scenario");

    private int ReadProbe()
    {
        double[] metres = Array.ConvertAll(axes, axis => (table.Number(axis.Column) * axis.Metres) + 0.0);
        var probe = new Position { XM = metres[0], YM = metres[1], ZM = metres[2] };
        if (probes.IndexOf(probe) is >= 0 and int known)
        {
            return known;
        }

        probes.Add(probe);
        string? fault = probes.Count > MeasurementRules.MaxProbes
            ? $"the limit is {MeasurementRules.MaxProbes} probes; write a probe's position the same way in every row"
            : MeasurementRules.ProbeFault(probe, model.WavelengthM);
        return fault is null ? probes.Count - 1 : throw source.Error(table.Line, fault);
    }

    private Configuration ReadConfiguration()
    {
        string cell = table[phases];
        if (configurations.TryGetValue(cell, out Configuration? known))
        {
            return known;
        }

        // Only recent spellings are worth their memory: rows of one configuration mostly follow each other.
        if (configurations.Count >= 64)
        {
            configurations.Clear();
        }

        try
        {
            string[] words = TableFields.Narrow(cell).Trim('[', ']').Split(
                (char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            return configurations[cell] = MeasurementRules.ConfigurationOf(
                Array.ConvertAll(words, Number), areIndices, model.Geometry);
        }
        catch (InvalidDataException refused)
        {
            throw source.Error(table.Line, $"{table.Describe(phases)}: {refused.Message}");
        }

        static double Number(string word) =>
            TableFields.TryNumber(word.TrimEnd(',').Replace(',', '.'), out double value)
            ? value
            : throw new InvalidDataException($"{Problems.Quote(word)} is not a number; put spaces between phases");
    }

    private ProbeMeasurements Gathered()
    {
        var measured = new ProbeMeasurements { Probes = { probes } };
        foreach (((Configuration configuration, uint sender), Repeats repeats) in groups)
        {
            foreach (Dictionary<int, Complex> fields in repeats.Fields)
            {
                if (fields.Count < probes.Count)
                {
                    Position lacking = probes.Where((_, i) => !fields.ContainsKey(i)).First();
                    throw source.Error(
                        repeats.FirstLine,
                        "this configuration and antenna lack a row for the probe "
                        + $"at {lacking.XM:g6}, {lacking.YM:g6}, {lacking.ZM:g6} m; give every probe as often as the "
                        + "others, with its position written the same way");
                }

                Complex[] inOrder = [.. probes.Select((_, i) => fields[i])];
                measured.Measurements.Add(MeasurementRules.MeasurementOf(configuration, sender, inOrder));
            }
        }

        return groups.Count > 0 ? measured : throw source.Error(
            table.FirstLine, "the table has no rows; add the measurements");
    }

    /// <summary>A probe's nth row belongs to the nth measurement of a configuration and antenna.</summary>
    private sealed record Repeats(long FirstLine)
    {
        private readonly Dictionary<int, int> rowsOfProbe = [];

        public List<Dictionary<int, Complex>> Fields { get; } = [];

        /// <returns>Whether it begins another measurement.</returns>
        public bool Add(int probe, Complex field)
        {
            int repeat = rowsOfProbe.GetValueOrDefault(probe);
            bool isNew = repeat == Fields.Count;
            if (isNew)
            {
                Fields.Add([]);
            }

            (Fields[repeat][probe], rowsOfProbe[probe]) = (field, repeat + 1);
            return isNew;
        }
    }
}
