using System.Numerics;
using System.Text;
using Twin.Formats.Arrays;
using Twin.Formats.Files;

namespace Twin.Formats.Tests;

/// <summary>Other programs wrote the MAT-files; see Fixtures/Mat/write.py.</summary>
public sealed class ArrayFileTests
{
    private static readonly Complex[] H = [.. Enumerable.Range(0, 24).Select(
        i => ((100 * (i % 3)) + (10 * (i / 12)) + (i / 3 % 4)) * new Complex(1, -0.5))];

    public static TheoryData<string> Workspaces =>
        ["octave-6.mat", "octave-7.mat", "scipy-5.mat", "scipy-7.mat", "hdf5storage-7.3.mat"];

    [Theory]
    [MemberData(nameof(Workspaces))]
    public void AWorkspaceGivesItsMatricesAndNamesTheRest(string name)
    {
        using ArrayFile file = Open(Fixture(name));
        Assert.True(file.IsMatlab);
        foreach (string variable in new[] { "H", "data.H", "narrow" })
        {
            Assert.Equal([2, 4, 3], file.Find(variable)!.Header.Shape);
            Assert.Equal(H, Values(file.Find(variable)!));
        }

        Assert.Equal(H.Select(value => (Complex)value.Real), Values(file.Find("counts")!));
        Assert.Equal("complex64", file.Find("narrow")!.Read().TypeName);
        Assert.Contains("cat(3", Assert.Throws<InvalidDataException>(() => file.Find("parts")).Message);
        Assert.Contains("'about': this is text", file.DescribeContent());
    }

    [Fact]
    public void PackedChunksAreRead() => Assert.Equal(H, Values(Open(Fixture("h5py-packed.mat")).Find("H")!));

    [Theory]
    [InlineData("octave-text.mat", "save it with the option -v7")]
    [InlineData("h5py-huge.mat", "'H': it takes more than the limit of 16 MiB; save less")]
    [InlineData("h5py-outside.mat", "links or outside storage")]
    [InlineData("h5py-link.mat", "links or outside storage")]
    [InlineData("h5py-soft-link.mat", "links or outside storage")]
    [InlineData("h5py-virtual.mat", "links or outside storage")]
    public void WhatCannotBeReadIsRefusedByName(string name, string cause) =>
        Assert.Contains(cause, Refusal(Fixture(name)));

    [Theory]
    [MemberData(nameof(Workspaces))]
    [InlineData("h5py-packed.mat")]
    public void ADamagedFileIsReadOrRefused(string name)
    {
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            byte[] bytes = Fixture(name);
            bytes = trial % 4 == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
            for (int i = 0; i < trial % 4 * 3; i++)
            {
                bytes[random.Next(124, bytes.Length)] ^= (byte)random.Next(1, 4);
            }

            Exception? thrown = Record.Exception(() => ReadAll(bytes));
            Assert.True(thrown is null or InvalidDataException, $"trial {trial}: {thrown}");
            refused += thrown is null ? 0 : 1;
        }

        Assert.InRange(refused, 20, 100);
    }

    [Fact]
    public void AWrongChecksumIsNoticed()
    {
        byte[] bytes = Written(".mat", false, OutputArray.Of("H", ElementType.Real, [2], 1, 2));
        bytes[^1] ^= 1;
        Assert.Contains("damaged", Refusal(bytes));
    }

    [Theory]
    [InlineData("""{"real": [[1, 2]], "imag": [[3, 4]]}""", "")]
    [InlineData("""{"run": {"H": [{"real": [1, 2], "imag": [3, 4]}]}}""", "run.H")]
    [InlineData("\uFEFF [[{\"imag\": 3, \"real\": 1}, {\"real\": 2, \"imag\": 4e0},]]", "")]
    public void JsonMayPartRealFromImaginaryAtAnyDepth(string json, string name)
    {
        StoredArray array = Open(Encoding.UTF8.GetBytes(json)).Find(name)!;
        Assert.Equal([1, 2], array.Header.Shape);
        Assert.Equal([new(1, 3), new(2, 4)], Values(array));
    }

    [Theory]
    [InlineData("[[1, 2], [3]]", "'[3]' stands where a list of 2 must")]
    [InlineData("[[1, \"2j\"]]", "stands where a number must")]
    [InlineData("[[1, 2],\n[NaN, 4]]", "at line 2")]
    [InlineData("1,2\n3,4", "not a NumPy .npy or .npz file")]
    public void BadJsonIsRefusedWithItsPlace(string json, string cause) =>
        Assert.Contains(cause, Refusal(Encoding.UTF8.GetBytes(json)));

    /// <summary>tests/exports reads the same writers' files with other programs.</summary>
    [Theory]
    [InlineData(".mat", false)]
    [InlineData(".mat", true)]
    [InlineData(".npz", false)]
    [InlineData(".npy", false)]
    [InlineData(".json", false)]
    public void ASeriesIsFirstInNumpyAndLastInMatlab(string extension, bool asHdf5)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 12; trial++)
        {
            int[] shape = [.. Enumerable.Range(0, 1 + (trial % 3)).Select(_ => random.Next(1, 5))];
            Complex[][] items = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Enumerable
                .Range(0, shape.Aggregate((a, b) => a * b))
                .Select(_ => new Complex(random.NextDouble(), random.NextDouble())).ToArray())];
            var written = new OutputArray("x", ElementType.Complex, items.Length, shape, items.Select(
                item => (ReadOnlyMemory<double>)item.SelectMany(z => new[] { z.Real, z.Imaginary }).ToArray()));
            using ArrayFile file = Open(Written(extension, asHdf5, OutputArray.Of("note", "a"), written));
            NpyArray read = file.Find("x")!.Read();
            int series = file.IsMatlab ? shape.Length : 0;
            Assert.Equal(file.IsMatlab ? [.. shape, items.Length] : [items.Length, .. shape], read.Shape);
            Assert.Equal(items, items.Select(
                (_, i) => read.Slice(series, i, Enumerable.Range(0, shape.Length + 1).Except([series])).ToArray()));
        }
    }

    private static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Mat", name));

    private static ArrayFile Open(byte[] bytes) => ArrayFile.Open(new MemoryStream(bytes), 16 << 20, "save less");

    private static byte[] Written(string extension, bool asHdf5, params OutputArray[] arrays)
    {
        using var file = new MemoryStream();
        ArrayWriter.Write(file, extension, arrays, asHdf5);
        return file.ToArray();
    }

    private static Complex[] Values(StoredArray stored)
    {
        NpyArray array = stored.Read();
        return [.. Enumerable.Range(0, array.Shape[0]).SelectMany(array.Slice)];
    }

    private static void ReadAll(byte[] bytes)
    {
        using ArrayFile file = Open(bytes);
        Assert.All(file.Arrays.Select(array => array.Read()).ToList(), Assert.NotNull);
    }

    private static string Refusal(byte[] bytes) => Assert.Throws<InvalidDataException>(() => ReadAll(bytes)).Message;
}
