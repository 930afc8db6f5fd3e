using System.Numerics;
using Twin.Core.Metasurface;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Analysis.Solves;

/// <summary>A user's own phases, and perhaps powers: one set for all channels, or one for each.</summary>
internal sealed class GivenPhases
{
    /// <summary>Forgives phases that were printed with a few digits.</summary>
    private const double ToleranceRad = 0.01;

    private readonly Configuration[] configurations;
    private readonly double[][]? powersW;

    private GivenPhases(ArrayFile file, string path, ScenarioModel model, Problems remarks)
    {
        (StackGeometry geometry, ChannelFile channels) = (model.Geometry, model.ChannelFile!);
        StoredArray phases = file.Find("phases_rad") ?? file.Find("phase_indices") ?? Choose(file, geometry);
        NpyArray array = phases.Read();
        Layout layout = PhaseLayouts(geometry).Select(item => Layout.Find(array, item, channels.Blocks, file.IsMatlab))
            .FirstOrDefault(found => found is not null) ?? throw new InvalidDataException(
                $"{phases} fits no stack of {geometry.Layers} layers of {geometry.Atoms} atoms; give [layers, atoms]"
                + (channels.Blocks > 1 ? $", with a further axis of {channels.Blocks} for a set for each channel" : "")
                + ", or describe the stack, as with --set metasurface.layers=L");
        bool areIndices = phases.Name == "phase_indices";
        configurations = [.. layout.Items.Select(item => ConfigurationOf(item, array.Kind, areIndices, geometry))];
        string unit = areIndices ? "indices" : array.Kind == NpyKind.Complex ? "coefficients exp(j phase)" : "radians";
        if (file.Find("power_w") is { } powers)
        {
            powersW = ReadPowers(powers, file.IsMatlab, model);
        }

        remarks.Note(path, $"{phases} is read as {unit}, [{layout.Axes}], with "
            + (powersW is null ? "powers that Twin chooses for them" : "the powers in 'power_w'"));
    }

    /// <exception cref="InputException">With a message for the user.</exception>
    public static GivenPhases Read(string path, ScenarioModel model, Problems remarks)
    {
        try
        {
            using FileStream bytes = TextFiles.OpenBytes(path);
            using var file = bytes.CanSeek
                ? ArrayFile.Open(bytes, ScenarioLimits.ChannelFileBytes, "save fewer blocks")
                : throw new InvalidDataException("this is a pipe; name a file");
            return new GivenPhases(file, path, model, remarks);
        }
        catch (InvalidDataException refused)
        {
            throw InputException.InFile(path, 0, refused.Message);
        }
    }

    /// <param name="ids">User k is on antenna k.</param>
    public Impose For(int block, IEnumerable<string> ids) => new()
    {
        Configuration = configurations[block % configurations.Length],
        Powers =
        {
            ids.Zip(powersW?[block % powersW.Length] ?? []).Select(
                (user, k) => new UserPower { Id = user.First, PowerW = user.Second, Antenna = (uint)k }),
        },
    };

    private static (string Name, int Size, int Rank)[][] PhaseLayouts(StackGeometry geometry) =>
    [
        [("layers", geometry.Layers, 0), ("atoms", geometry.Atoms, 1)],
        [("atoms", geometry.Atoms, 1), ("layers", geometry.Layers, 0)],
        [("layers x atoms", geometry.Layers * geometry.Atoms, 0)],
    ];

    private static StoredArray Choose(ArrayFile file, StackGeometry geometry)
    {
        List<StoredArray> found = [.. file.Arrays.Where(array => array.Name != "power_w")];
        found = found.Count == 1 ? found : found.FindAll(array =>
            array.Header.Shape.Contains(geometry.Layers * geometry.Atoms)
            || (array.Header.Shape.Contains(geometry.Layers) && array.Header.Shape.Contains(geometry.Atoms)));
        return found is [var only] ? only : throw new InvalidDataException(
            $"{(found.Count > 1 ? "several arrays" : "nothing")} could be the phases: {file.DescribeContent()}; "
            + $"save them as phases_rad [{geometry.Layers}, {geometry.Atoms}]");
    }

    private static Configuration ConfigurationOf(
        IEnumerable<Complex> values, NpyKind kind, bool areIndices, StackGeometry geometry)
    {
        double Radians(Complex value)
        {
            int levels = geometry.PhaseLevels;
            double x = value.Real;
            double phase = kind == NpyKind.Complex ? value.Phase : areIndices ? x * Math.Tau / levels : x;
            string? fault = !Complex.IsFinite(value) ? "a phase is NaN or infinite; give finite numbers"
                : kind == NpyKind.Complex && Math.Abs(value.Magnitude - 1) > ToleranceRad
                    ? $"a coefficient has the magnitude {value.Magnitude:g3}, and an atom's is 1; give exp(j phase)"
                : areIndices && levels == 0 ? "this stack's phases are continuous; give phases_rad"
                : areIndices && !(double.IsInteger(x) && x >= 0 && x < levels)
                    ? $"a phase index must be a whole number from 0 to {levels - 1}, not {x}"
                : Math.Abs(Math.IEEERemainder(phase - geometry.NearestPhaseRad(phase), Math.Tau)) > ToleranceRad
                    ? $"{phase:g6} rad is none of this stack's {levels} phases; for continuous ones add "
                        + "--set metasurface.phase_bits=0, and name indices phase_indices"
                : null;
            return fault is null ? geometry.NearestPhaseRad(phase) : throw new InvalidDataException(fault);
        }

        var configuration = new Configuration();
        configuration.Set(geometry, [.. values.Select(Radians)]);
        return configuration;
    }

    private static double[][] ReadPowers(StoredArray powers, bool isMatlab, ScenarioModel model)
    {
        ChannelFile channels = model.ChannelFile!;
        double budgetW = Decibels.DbmToWatts(model.Scenario.Radio.PowerDbm);
        Layout layout = Layout.Find(powers.Read(), [("users", channels.Users, 0)], channels.Blocks, isMatlab)
            ?? throw new InvalidDataException($"{powers} must have a value for each of the {channels.Users} users");
        return [.. layout.Items.Select(item =>
        {
            double[] watts = [.. item.Select(value => value.Imaginary == 0 ? value.Real : double.NaN)];
            double sumW = watts.Sum();

            // Rounded powers may pass the budget by a little.
            return watts.All(w => w >= 0) && sumW <= 1.001 * budgetW
                ? Array.ConvertAll(watts, w => w * budgetW / Math.Max(sumW, budgetW))
                : throw new InvalidDataException(
                    $"'power_w' must be watts, none negative and at most {budgetW:g6} W together, "
                    + $"and sums to {sumW:g6}; correct it, or set radio.power_dbm");
        })];
    }

    /// <summary>An array as one item, or as one for each block.</summary>
    private sealed record Layout(string Axes, IEnumerable<IEnumerable<Complex>> Items)
    {
        /// <param name="item">Its axes as they are stored; the highest rank runs fastest in the result.</param>
        public static Layout? Find(NpyArray array, (string Name, int Size, int Rank)[] item, int blocks, bool isMatlab)
        {
            (string Name, int Size, int Rank) each = ("blocks", blocks, -1);
            (string Name, int Size, int Rank)[] first = [each, .. item], last = [.. item, each];
            foreach (var axes in new[] { [("", 1, -1), .. item], isMatlab ? last : first, isMatlab ? first : last })
            {
                if (array.WithShape([.. axes.Select(axis => axis.Size)]) is { } shaped)
                {
                    int[] order = [.. Enumerable.Range(0, axes.Length).OrderBy(axis => axes[axis].Rank)];
                    return new(
                        string.Join(", ", axes.Select(axis => axis.Name).Where(name => name.Length > 0)),
                        Enumerable.Range(0, axes[order[0]].Size).Select(i => shaped.Slice(order[0], i, order[1..])));
                }
            }

            return null;
        }
    }
}
