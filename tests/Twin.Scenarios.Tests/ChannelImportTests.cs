using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using Google.Protobuf;
using Twin.Core.Metasurface;
using Twin.Core.Optimization;
using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Tests;

/// <summary>Channels of 5 blocks, 2 users and 9 atoms, saved with the axes b, u and a in any order.</summary>
public sealed class ChannelImportTests
{
    private const string Stack = "metasurface: {atoms_x: 3, atoms_y: 3}\nchannel: {file: h}\n";
    private const string TwoUsers = "user_line: {count: 2}\n";

    [Theory]
    [InlineData("bua", "", "shape [5, 2, 9], and is read as [blocks, users, atoms]")]
    [InlineData("uba", TwoUsers, "[users, blocks, atoms]")]
    [InlineData("aub", "", "[atoms, users, blocks]")]
    [InlineData("abu", "radio: {antennas: 2}", "[atoms, blocks, users]")]
    [InlineData("bau", "", "[blocks, atoms, users]")]
    [InlineData("uab", "", "[users, atoms, blocks]")]
    [InlineData("bu11a", "", "[blocks, users, -, -, atoms]")]
    [InlineData("buap", TwoUsers, "[blocks, users, atoms, real and imaginary]")]
    public void AxesAreFoundByTheirLengths(string axes, string yaml, string note) => AssertRead(Npy(axes), yaml, note);

    [Theory]
    [InlineData("uab", "", "[users, atoms, blocks]")]
    [InlineData("uab", "radio: {antennas: 5}", "[users, atoms, blocks]")]
    [InlineData("bua", "", "[blocks, users, atoms]")]
    [InlineData("bau", TwoUsers, "[blocks, atoms, users]")]
    [InlineData("aub", "", "[atoms, users, blocks]; each column is taken as it is for a row h^H")]
    public void AMatFileIsInMatlabsOrderWhereThatFits(string axes, string yaml, string note)
    {
        AssertRead(Mat(asHdf5: false, ("W", Npy("aub")), ("H", Npy(axes))), yaml, note);
        AssertRead(Gzip(Mat(asHdf5: true, ("t", Npy("b")), ("fading", Npy(axes)))), yaml, note);
    }

    [Fact]
    public void MatlabDropsImaginaryPartsOfZero()
    {
        Assert.NotNull(Check(Mat(asHdf5: false, ("H", Npy("ua", part: 0))), "").Scenario);
        Assert.Contains("it holds 'x' [2, 9]", Said(Mat(asHdf5: false, ("x", Npy("ua", part: 0)))));
    }

    [Fact]
    public void AnArchiveGivesItsArrayOfChannels()
    {
        AssertRead(Npz(("times", Npy("b")), ("arr_1", Npy("bua")), ("gains", Npy("bu"))), TwoUsers, "'arr_1' has");
        AssertRead(Npz(("W", Npy("aub")), ("H", Npy("bua"))), "", "'H' has the shape");
        AssertRead(Npz(("h_imag", Npy("bua", part: 1)), ("h_real", Npy("bua", part: 0))), "", "'h_real' + j 'h_imag'");
        Assert.Contains("several of the arrays 'a' [5, 2, 9], 'b'", Said(Npz(("a", Npy("bua")), ("b", Npy("bua")))));
        Assert.Contains("channels: it holds 'a' [5, 2, 9]", Said(Npz(("a", Npy("bua", part: 0)))));
    }

    [Fact]
    public void GzipIsUnpackedAndABombIsRefused()
    {
        AssertRead(Gzip(Npy("bua")), "", "shape");
        byte[] zeros = [.. NpyHeader.Format("<c8", "300000, 2, 9"), .. new byte[300_000 * 2 * 9 * 8]];
        Assert.Contains("200 times its size", Said(Gzip(zeros)));
        Assert.Contains("200 times its size", Said(Npz(("H", zeros))));
    }

    [Fact]
    public void TheDocumentedOrderHoldsWhereItFitsButMayGetAWarning()
    {
        CheckScenarioResponse response = Check(Npy("uba"), "radio: {antennas: 2}");
        Assert.Equal(5u, response.Scenario.UserLine.Count);
        Assert.Contains(
            response.Problems, p => p.Severity == Severity.Warning && p.Message.Contains("set user_line.count: 2"));
    }

    [Theory]
    [InlineData(1, "far too high")]
    [InlineData(1.0 / 3, "far too high")]
    [InlineData(0, "all zero")]
    [InlineData(1e-10, "next to 0")]
    [InlineData(1e-3, null)]
    [InlineData(1e-6, null)]
    public void ChannelsWithoutPathLossGetAWarning(double amplitude, string? warning)
    {
        string said = Said(Npy("bua", (_, _, _) => amplitude));
        Assert.Equal(warning is not null, said.Contains("path loss"));
        Assert.Contains(warning ?? "", said);
    }

    [Theory]
    [InlineData("ua", false, "", "has one block")]
    [InlineData("bua", true, "", "independent blocks")]
    [InlineData("bua", false, "", null)]
    [InlineData("ua", false, ", sweeps: 5", null)]
    [InlineData("ua", false, ", warm_start: false", null)]
    public void ChannelsThatCannotBeTrackedGetAWarning(string axes, bool areIndependent, string keys, string? warning)
    {
        var random = new Random(1);
        string said = Said(
            Npy(axes, (b, u, a) => Complex.FromPolarCoordinates(1e-5, areIndependent ? random.Next(99) : a + b)),
            $"optimizer: {{method: annealed{keys}}}");
        int cold = new OptimizerOptions { Method = SolveMethod.Annealed }.DefaultSweeps(new StackGeometry());
        Assert.Equal(warning is not null, said.Contains($"optimizer.warm_start: false, which takes {cold}"));
        Assert.Contains(warning ?? "", said);
    }

    private static Complex Element(int block, int user, int atom) =>
        new(1e-5 * (atom + 1), 1e-6 * ((10 * block) + user));

    /// <summary>Also once it is resolved again, as a recording's or a stored twin's scenario is.</summary>
    private static void AssertRead(byte[] file, string yaml, string note)
    {
        CheckScenarioResponse response = Check(file, yaml);
        Assert.Contains(note, string.Join('\n', response.Problems.Select(Problems.Describe)));
        ResolvedScenario again = ScenarioResolver.Resolve(response.Scenario);
        Assert.Equal(response.Scenario, again.Scenario);
        ChannelFile channels = again.Channels!;
        Assert.Equal((5, 2, 9), (channels.Blocks, channels.Users, channels.Atoms));
        var row = new Complex[9];
        for (int i = 0; i < 10; i++)
        {
            channels.ReadRow(i / 2, i % 2, row);
            Assert.Equal(Enumerable.Range(0, 9).Select(atom => Element(i / 2, i % 2, atom)), row);
        }
    }

    private static CheckScenarioResponse Check(byte[] file, string yaml) => ScenarioFile.Check(new CheckScenarioRequest
    {
        FileName = "s.yaml",
        Content = ByteString.CopyFromUtf8(Stack + yaml),
        Attachments = { ["h"] = ByteString.CopyFrom(file) },
    });

    private static string Said(byte[] file, string yaml = "") =>
        string.Join('\n', Check(file, yaml).Problems.Select(Problems.Describe));

    /// <param name="axes">Also 1 for an axis of that length, and a last p for the two parts of each number.</param>
    /// <param name="part">To save only the real (0) or the imaginary (1) parts.</param>
    private static byte[] Npy(string axes, Func<int, int, int, Complex>? element = null, int? part = null)
    {
        int[] shape = [.. axes.Select(axis => axis switch { 'b' => 5, 'u' or 'p' => 2, 'a' => 9, _ => 1 })];
        IEnumerable<int[]> indices = shape.TakeWhile((_, i) => axes[i] != 'p').Aggregate(
            (IEnumerable<int[]>)[[]],
            (all, size) => all.SelectMany(_ => Enumerable.Range(0, size), (a, i) => (int[])[.. a, i]));
        double[] numbers = [.. indices
            .Select(index => "bua".Select(axis => index.ElementAtOrDefault(axes.IndexOf(axis))).ToArray())
            .Select(at => (element ?? Element)(at[0], at[1], at[2]))
            .SelectMany(value => new[] { value.Real, value.Imaginary }.Where((_, i) => i == (part ?? i)))];
        string dtype = part is null && !axes.EndsWith('p') ? "<c16" : "<f8";
        return [.. NpyHeader.Format(dtype, string.Join(", ", shape)), .. MemoryMarshal.AsBytes(numbers.AsSpan())];
    }

    private static byte[] Npz(params (string Name, byte[] Npy)[] arrays)
    {
        var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] npy) in arrays)
            {
                using Stream entry = zip.CreateEntry(name + ".npy").Open();
                entry.Write(npy);
            }
        }

        return packed.ToArray();
    }

    private static byte[] Mat(bool asHdf5, params (string Name, byte[] Npy)[] arrays)
    {
        var file = new MemoryStream();
        ArrayWriter.Write(file, ".mat", [.. arrays.Select(saved =>
        {
            var array = new NpyArray(saved.Npy);
            return OutputArray.Of(
                saved.Name, array.Kind == NpyKind.Complex ? ElementType.Complex : ElementType.Real, [.. array.Shape],
                MemoryMarshal.Cast<byte, double>(saved.Npy.AsSpan(array.Header.DataOffset)).ToArray());
        })], asHdf5);
        return file.ToArray();
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
