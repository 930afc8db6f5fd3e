using Twin.Analysis.Exports;
using Twin.Core.Metasurface;
using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Calibrations;

namespace Twin.Analysis.Calibrations;

/// <summary>Measurements as arrays, which have the same shapes in a <c>.npz</c> and a <c>.mat</c> file.</summary>
internal static class MeasurementArrays
{
    private const string Names = "probes_m, fields, and phase_indices or phases_rad";

    /// <summary>Of one array, unpacked: the most phases in double precision, with a header.</summary>
    private const long MaxBytes = (8 * MeasurementRules.MaxPhases) + (1 << 16);

    /// <summary>Or were meant to be: Octave saves in a format of its own unless it is told otherwise.</summary>
    public static bool AreIn(Stream seekable) => ArrayFile.IsOctaves(seekable)
        || new[] { FileKind.Zip, FileKind.Matlab, FileKind.Npy }.Contains(FileKind.Of(seekable));

    public static ProbeMeasurements Read(Stream seekable, string name, ScenarioModel model)
    {
        try
        {
            using var file = ArrayFile.Open(seekable, MaxBytes, "use fewer measurements");
            return Read(file, model);
        }
        catch (InvalidDataException refused)
        {
            throw InputException.InFile(name, 0, refused.Message);
        }
    }

    public static OutputArray[] Of(ProbeMeasurements measured, StackGeometry geometry)
    {
        Configuration[] configurations =
            [.. measured.Measurements.Where(one => one.Antenna == 0).Select(one => one.Configuration)];
        bool areContinuous = geometry.PhaseBits == 0;
        return
        [
            OutputArray.Of("format_version", ElementType.Byte, [], MeasurementFile.FormatVersion),
            OutputArray.Of("probes_m", ElementType.Real, [measured.Probes.Count, 3],
                [.. measured.Probes.SelectMany(p => new[] { p.XM, p.YM, p.ZM })]),
            OutputArray.Of(
                "fields", ElementType.Complex, [configurations.Length, geometry.Antennas, measured.Probes.Count],
                [.. measured.Measurements.SelectMany(one => one.Fields.Interleaved())]),
            OutputArray.Of(
                areContinuous ? "phases_rad" : "phase_indices", areContinuous ? ElementType.Single : ElementType.Byte,
                [configurations.Length, geometry.Layers, geometry.Atoms],
                [.. configurations.SelectMany(one => one.Numbers())]),
        ];
    }

    private static ProbeMeasurements Read(ArrayFile file, ScenarioModel model)
    {
        if (Find(file, "format_version") is { Count: > 0 } version
            && MeasurementFile.VersionFault(version.RealAt(0)) is { } fault)
        {
            throw new InvalidDataException(fault);
        }

        NpyArray fields = Needed(file, "fields");
        fields = file.IsMatlab && fields.Shape.Count == 2 ? fields.WithShape([.. fields.Shape, 1])! : fields;
        Require(fields is { Kind: NpyKind.Complex, Shape: [> 0, > 0, > 0] }, "fields", fields,
            "complex, [configurations, antennas, probes]");
        (int count, int senders, int probes) = (fields.Shape[0], fields.Shape[1], fields.Shape[2]);
        MeasurementRules.CheckSize(model.Geometry, (long)count * senders, probes, "fields");
        if (fields.FirstBeyond(ScenarioLimits.ChannelMagnitude) is >= 0 and int bad)
        {
            throw new InvalidDataException(
                $"fields[{string.Join(", ", fields.IndicesAt(bad))}] is NaN or larger "
                + $"than {ScenarioLimits.ChannelMagnitude:N0}; "
                + "leave that configuration out, or scale all fields by one factor");
        }

        var measured = new ProbeMeasurements { Probes = { ReadProbes(Needed(file, "probes_m"), probes, model) } };
        uint[] antennas = ReadAntennas(Find(file, "antennas"), senders, model.Geometry);
        foreach ((int i, Configuration configuration) in ReadConfigurations(file, count, model.Geometry).Index())
        {
            measured.Measurements.AddRange(fields.Slice(i).Chunk(probes).Zip(antennas, (values, antenna) =>
                MeasurementRules.MeasurementOf(configuration, antenna, values)));
        }

        return measured;
    }

    private static Position[] ReadProbes(NpyArray array, int count, ScenarioModel model)
    {
        Require(array.Kind != NpyKind.Complex && array.Shape.SequenceEqual([count, 3]), "probes_m", array,
            $"real, [{count}, 3], as fields has {count} probes");
        Position[] probes = [.. Enumerable.Range(0, count).Select(i => array.Slice(i).ToArray())
            .Select(xyz => new Position { XM = xyz[0].Real, YM = xyz[1].Real, ZM = xyz[2].Real })];
        var problems = new Problems();
        MeasurementRules.CheckProbes(probes, model, "probes_m", problems);
        return problems.HasErrors ? throw new InvalidDataException(Problems.Describe(problems.All[0])) : probes;
    }

    private static uint[] ReadAntennas(NpyArray? array, int count, StackGeometry geometry)
    {
        if (array is null)
        {
            return count == geometry.Antennas
                ? [.. Enumerable.Range(0, count).Select(antenna => (uint)antenna)]
                : throw new InvalidDataException(
                    $"fields has {count} antennas, and the stack {geometry.Antennas}; add an array `antennas` that "
                    + "says which were measured, or name the stack's scenario with --scenario");
        }

        Require(array.WithShape(count) is not null, "antennas", array, $"[{count}], as fields has {count} antennas");
        return [.. Enumerable.Range(0, count).Select(array.RealAt).Select(antenna =>
            double.IsInteger(antenna) && antenna >= 0 && antenna < geometry.Antennas
                ? (uint)antenna
                : throw new InvalidDataException(
                    $"antennas must be whole numbers from 0 to {geometry.Antennas - 1}, not {antenna}"))];
    }

    private static IEnumerable<Configuration> ReadConfigurations(ArrayFile file, int count, StackGeometry geometry)
    {
        NpyArray? indices = Find(file, "phase_indices");
        NpyArray array = indices ?? Needed(file, "phases_rad");
        string name = indices is null ? "phases_rad" : "phase_indices";
        int[][] shapes = [[count, geometry.Layers, geometry.Atoms],
            [count, geometry.Layers, geometry.AtomsY, geometry.AtomsX], [count, geometry.Layers * geometry.Atoms]];
        NpyArray? shaped = shapes.Select(array.WithShape).FirstOrDefault(fitting => fitting is not null);
        Require(
            array.Kind != NpyKind.Complex && shaped is not null, name, array,
            $"real, [{count}, {geometry.Layers}, {geometry.Atoms}], for configurations, layers and atoms; correct it, "
            + "or name the measured stack's scenario with --scenario");
        return Enumerable.Range(0, count).Select(i =>
        {
            try
            {
                return MeasurementRules.ConfigurationOf(
                    [.. shaped!.Slice(i).Select(value => value.Real)], indices is not null, geometry);
            }
            catch (InvalidDataException refused)
            {
                throw new InvalidDataException($"{name}[{i}]: {refused.Message}");
            }
        });
    }

    private static void Require(bool holds, string name, NpyArray array, string needed)
    {
        if (!holds)
        {
            throw new InvalidDataException(
                $"{name} is {array.TypeName} of shape {array.Header.ShapeText}, and must be {needed}");
        }
    }

    private static NpyArray Needed(ArrayFile file, string name) => Find(file, name) ?? throw new InvalidDataException(
        (file.Find("") is null ? $"there is no array {name}" : "this is one array")
        + $"; save {Names} together with {(file.IsMatlab ? "save" : "numpy.savez")}");

    private static NpyArray? Find(ArrayFile file, string name) => file.Find(name)?.Read();
}
