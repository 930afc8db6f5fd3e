using System.Numerics;
using System.Runtime.InteropServices;
using Google.Protobuf;
using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios;

/// <summary>
/// Turns channels as people save them into the one form that a resolved scenario holds: a complex <c>.npy</c> array
/// [blocks, users, atoms]. One in that form is left as it is, so a stored scenario always reads the same.
/// </summary>
/// <param name="scenario">Its defaults are filled in, but for the number of users.</param>
/// <param name="field">That names or holds the file.</param>
internal sealed class ChannelImport(Scenario scenario, string field, Problems problems)
{
    private const string Smaller = "save fewer blocks, or single precision";

    private readonly long atoms = ScenarioDefaults.AtomsPerLayer(scenario);
    private readonly long antennas = scenario.Radio.Antennas;

    private readonly long? users =
        scenario.UserLine.HasCount || scenario.Users.Count > 0 ? scenario.UserLine.Count + scenario.Users.Count : null;

    private bool isMatlab;

    /// <summary>The array to take from a file of several. Default: the only one that fits.</summary>
    public string? Variable { get; init; }

    /// <summary>Where no axis fits the scenario's layers, one that fits a square layer is the atoms'.</summary>
    public bool MayResizeLayers { get; init; }

    public static InvalidDataException TooLarge() =>
        new($"it is over the limit of {ScenarioLimits.ChannelFileBytes >> 20} MiB; {Smaller}");

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public ReadOnlyMemory<byte> Read(ByteString file, string name)
    {
        FileKind? kind = FileKind.Of(file.Span);
        using Stream bytes = ScenarioAttachments.AsStream(file);
        if (kind == FileKind.Gzip)
        {
            using Stream unpacked = GunzipStream.Unpack(bytes, name);
            using MemoryStream whole = TableFile.Buffered(unpacked, ScenarioLimits.ChannelFileBytes);
            return Read(whole);
        }

        // A stored scenario's array is used where it lies.
        return kind == FileKind.Npy && Variable is null
            ? Arranged(new NpyArray(file.Memory), null, "the array")
            : Read(bytes);
    }

    private static bool IsNamedAsChannels(StoredArray array) =>
        array.Name.Split('.')[^1].ToLowerInvariant() is "h" or "channel" or "channels";

    private static StoredArray? PartnerOf(StoredArray real, ArrayFile file) => file.Arrays.FirstOrDefault(
        other => other.Name.Equals(ImaginaryPartOf(real.Name), StringComparison.OrdinalIgnoreCase)
            && other.Header.Shape.SequenceEqual(real.Header.Shape)
            && other.Header.FortranOrder == real.Header.FortranOrder
            && other.Header.Descr == real.Header.Descr && real.Header.Descr.Contains('f'));

    private static string? ImaginaryPartOf(string name) => name.EndsWith("re", StringComparison.OrdinalIgnoreCase)
        ? name[..^2] + "im"
        : name.Contains("real", StringComparison.OrdinalIgnoreCase)
            ? name.Replace("real", "imag", StringComparison.OrdinalIgnoreCase)
            : null;

    private static byte[] Copy<T>(string dtype, Axis[] axes, Func<int, Complex> at)
        where T : struct, INumber<T>
    {
        byte[] header = NpyHeader.Format(dtype, string.Join(", ", axes.Select(axis => axis.Size)));
        long length = header.Length + axes.Aggregate(2L * Marshal.SizeOf<T>(), (bytes, axis) => bytes * axis.Size);
        byte[] file = length <= ScenarioLimits.ChannelFileBytes ? new byte[length] : throw TooLarge();
        header.CopyTo(file, 0);
        Span<T> parts = MemoryMarshal.Cast<byte, T>(file.AsSpan(header.Length));
        for (int i = 0; i < parts.Length / 2; i++)
        {
            (int row, int atom) = Math.DivRem(i, axes[2].Size);
            (int block, int user) = Math.DivRem(row, axes[1].Size);
            Complex value = at((block * axes[0].Stride) + (user * axes[1].Stride) + (atom * axes[2].Stride));
            (parts[2 * i], parts[(2 * i) + 1]) = (T.CreateChecked(value.Real), T.CreateChecked(value.Imaginary));
        }

        return file;
    }

    private ReadOnlyMemory<byte> Read(Stream seekable)
    {
        using var file = ArrayFile.Open(seekable, ScenarioLimits.ChannelFileBytes, Smaller);
        isMatlab = file.IsMatlab;
        StoredArray chosen = Variable is null ? Choose(file) : file.Find(Variable) ?? throw new InvalidDataException(
            $"there is no array {Problems.Quote(Variable)}; {file.DescribeContent()}");
        return PartnerOf(chosen, file) is { } imaginary
            ? Arranged(chosen.Read(), imaginary.Read(), $"{chosen.Title} + j {imaginary.Title}")
            : chosen.Name.Length == 0 ? Arranged(chosen.Read(), null, chosen.Title)
            : Arranged(chosen.Read(), null, $"the array {chosen.Title}", isChosen: true);
    }

    private StoredArray Choose(ArrayFile file)
    {
        // An H that cannot be read must not be passed over for some other matrix of the workspace.
        if (file.Find("") is { } only || (isMatlab && (only = file.Find("H")) is { Header.DataBytes: > 16 }))
        {
            return only;
        }

        List<StoredArray> found = [.. file.Arrays.Where(array => array.Header.Shape.Count >= 2
            && (array.Header.Descr.Contains('c') || PartnerOf(array, file) is not null
                || (array.Header.Descr.Contains('f') && array.Header.Shape is [_, _, .., 2])
                || (isMatlab && IsNamedAsChannels(array)))
            && !(isMatlab && array.Header.Shape.All(size => size <= 1)))];
        Narrow(IsNamedAsChannels);
        Narrow(array => array.Header.Shape.Any(size => size == atoms));
        string remedy = "save them as a complex array "
            + $"{(isMatlab ? "[users, atoms, blocks]" : "[blocks, users, atoms]")} named H";
        return found is [var channels] ? channels : throw new InvalidDataException(found.Count > 1
            ? $"several of the arrays {ArrayFile.List(found)} could be the channels; {remedy}, "
                + "or name one with `twin solve --variable`"
            : $"nothing in this file could be the channels: {file.DescribeContent()}; {remedy}");

        void Narrow(Predicate<StoredArray> isLikely) =>
            found = found.Exists(isLikely) ? found.FindAll(isLikely) : found;
    }

    /// <param name="what">For the note on how it was read.</param>
    /// <param name="isChosen">It is one of an archive's, which is worth a note in any case.</param>
    /// <returns>What cannot be arranged comes back as it is, for <see cref="ChannelFile"/> to refuse.</returns>
    private ReadOnlyMemory<byte> Arranged(NpyArray array, NpyArray? imaginary, string what, bool isChosen = false)
    {
        bool hasParts = imaginary is null && array is { Kind: NpyKind.Real, Shape: [_, _, .., 2] };
        List<Axis> axes = [.. array.Shape.SkipLast(hasParts ? 1 : 0).Select((n, i) => new Axis(i, n, array.Stride(i)))];
        while (axes.Count > 3 && axes.FindLastIndex(axis => axis.Size == 1) is >= 0 and var single)
        {
            axes.RemoveAt(single);
        }

        if (axes.Count is not (2 or 3) || array.Count == 0
            || !(array.Kind == NpyKind.Complex || hasParts || imaginary is not null || isMatlab))
        {
            return array.File;
        }

        Axis[] order = Order(axes);
        bool isAsDocumented = array.Kind == NpyKind.Complex && axes.Count == array.Shape.Count
            && order.TakeLast(axes.Count).SequenceEqual(axes);
        if (!isAsDocumented || isChosen || users is null)
        {
            IEnumerable<string> names = array.Shape.Select((_, i) => Array.FindIndex(order, a => a.Index == i) switch
            {
                0 => "blocks",
                1 => "users",
                2 => "atoms",
                _ => hasParts && i == array.Shape.Count - 1 ? "real and imaginary" : "-",
            });
            string shape = array.Header.ShapeText;
            string columns = isMatlab && order[2].Index == 0
                ? "; each column is taken as it is for a row h^H, so if the columns are h, save their conjugate"
                : "";
            Report($"{what} has the shape {shape}, and is read as [{string.Join(", ", names)}]{columns}", order);
        }

        int imaginaryOffset = array.Stride(array.Shape.Count - 1);
        Complex At(int offset) => !hasParts && imaginary is null ? array.ComplexAt(offset)
            : new(array.RealAt(offset), imaginary?.RealAt(offset) ?? array.RealAt(offset + imaginaryOffset));
        return isAsDocumented ? array.File
            : array.TypeName is "float32" or "complex64" ? Copy<float>("<c8", order, At)
            : Copy<double>("<c16", order, At);
    }

    /// <summary>
    /// The axes of blocks, users and atoms: in NumPy's order, or for a MAT-file in MATLAB's [users, atoms, blocks],
    /// wherever that fits the scenario.
    /// </summary>
    private Axis[] Order(List<Axis> axes)
    {
        List<Axis> likely = [.. Enumerable.Reverse(axes).OrderBy(axis => !(isMatlab && axis == axes[1]))];
        Axis atom = likely.Find(axis => axis.Size == atoms)
            ?? likely.Find(axis => MayResizeLayers && double.IsInteger(Math.Sqrt(axis.Size))
                && axis.Size > axes.Min(other => other.Size) && axis.Size > antennas)
            ?? likely[0];
        if (axes.FindAll(axis => axis != atom) is not [var first, var second])
        {
            return [new Axis(-1, 1, 0), axes.Find(axis => axis != atom)!, atom];
        }

        // Short of a size that fits, users are beside the atoms, as in MATLAB's [atoms, users, blocks], or the fewer.
        long? expected = users ?? (atom == axes[^1] ? null : antennas);
        bool usersComeFirst = (first.Size == expected || second.Size == expected) ? second.Size != expected
            : atom == axes[0] || (atom == axes[1] && first.Size < second.Size);
        if (isMatlab && atom == axes[1] && (first.Size == users || (users is null && first.Size <= atom.Size)))
        {
            usersComeFirst = true;
        }

        return usersComeFirst ? [second, first, atom] : [first, second, atom];
    }

    private void Report(string reading, Axis[] order)
    {
        (int blocks, int rows) = (order[0].Size, order[1].Size);
        bool isOpen = users is null && order[0].Index >= 0 && blocks != rows && blocks <= ScenarioLimits.Antennas
            && !(isMatlab && order[0].Index == 2 && rows <= Math.Max(blocks, antennas));
        reading += isOpen ? $"; if it has {blocks} for users and {rows} for blocks, set user_line.count: {blocks}" : "";
        if (isOpen && rows != antennas && (blocks == antennas || (blocks > 1 && rows > Math.Max(blocks, antennas))))
        {
            problems.Warn(field, reading);
        }
        else
        {
            problems.Note(field, reading);
        }
    }

    /// <param name="Index">In the saved array, or -1 for one that it lacks.</param>
    private sealed record Axis(int Index, int Size, int Stride);
}
