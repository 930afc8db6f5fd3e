using System.IO.Compression;
using System.Text;
using Twin.Analysis.Calibrations;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Calibrations;

namespace Twin.Analysis.Tests.Calibrations;

public sealed class MeasurementFileTests : IDisposable
{
    private const string Header = "antenna,probe_x_m,probe_y_m,probe_z_m,real,imag,phase_indices\n";
    private static readonly ScenarioModel Tiny = Play.Start(
        "radio: {antennas: 2}\nmetasurface: {layers: 2, atoms_x: 3, atoms_y: 2}").Model;
    private static readonly ScenarioModel TwoAtoms = Play.Start("metasurface: {layers: 1, atoms_x: 2, atoms_y: 1}")
        .Model;
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("m.csv", 2)]
    [InlineData("m.csv", 0)]
    [InlineData("m.npz", 8)]
    [InlineData("m.NPZ", 0)]
    [InlineData("m.mat", 8)]
    [InlineData("m.mat", 0)]
    public void WhatIsWrittenIsReadBackExactly(string name, int bits)
    {
        var stack = StackSnapshot.Of(
            Play.Start($"metasurface: {{layers: 3, atoms_x: 4, atoms_y: 2, phase_bits: {bits}}}"));
        ProbeMeasurements measured = StackProber.Measure(
            stack, new() { Configurations = 70 }, MeasurementRules.MaxWork, default);
        string path = folder.PathOf(name);
        WholeFile.Write(path, overwrite: false, file => MeasurementFile.WriterFor(path, stack.Model)(file, measured));
        Assert.Equal(measured, MeasurementFile.Read(path, stack.Model, new()));
    }

    [Fact]
    public void ATableMayBeGzipped()
    {
        using (var packed = new GZipStream(File.Create(folder.PathOf("m.csv.gz")), CompressionMode.Compress))
        {
            packed.Write(Encoding.UTF8.GetBytes(Header + "0,0,0,1,5,1,0 0\n"));
        }

        ProbeMeasurements measured = MeasurementFile.Read(folder.PathOf("m.csv.gz"), TwoAtoms, new());
        Assert.Equal([5], Assert.Single(measured.Measurements).Fields.Real);
    }

    [Fact]
    public void RowsMayComeInAnyOrderRepeatedAndAsASpreadsheetSavesThem()
    {
        ProbeMeasurements measured = Read("""
            Bench 2
            Phases [rad];Re;Im;Antenna;Probe X [mm];Probe Y [mm];Probe Z [cm];note
            0 3,1416;1,5;-2;1;0;0;50;a
            -1,571 0;3;4;0;250;0;50;
            0 3,1416;5;6;1;250;0;50;
            0 3,142;7;8;1;250;0;50;again
            4,712 0;9;10;0;0;0;50;
            0 3,1416;11;12;1;0;0;50;again
            """);
        Assert.Equal([new Position { ZM = 0.5 }, new Position { XM = 0.25, ZM = 0.5 }], measured.Probes);
        Assert.Equal(
            ["1: 0 2: 1.5 5", "1: 0 2: 11 7", "0: 3 0: 9 3"],
            measured.Measurements.Select(
                one => $"{one.Antenna}: {string.Join(' ', one.Configuration.PhaseIndices)}: "
                    + string.Join(' ', one.Fields.Real)));
    }

    [Theory]
    [InlineData("", "m.csv: this is no table of measurements")]
    [InlineData("1,2,3\n4,5,6\n", "m.csv: this is no table of measurements")]
    [InlineData(Header, "m.csv:1: the table has no rows")]
    [InlineData("antenna,probe_x_m,probe_y_m,real,imag,phase_indices\n0,0,0,1,1,0 0\n",
        "m.csv:1: no column is named probe_z_m")]
    [InlineData("antenna,probe_x_ft,probe_y_m,probe_z_m,real,imag,phase_indices\n0,0,0,1,1,1,0 0\n",
        "m.csv:1: a probe's position is in 'ft'")]
    [InlineData("antenna,probe_x_m,probe_y_m,probe_z_m,real,imag,phases\n0,0,0,1,1,1,0 0\n",
        "m.csv:1: name the column of phases")]
    [InlineData(
        "format_version," + Header + "2,0,0,0,1,1,1,0 0\n", "m.csv:2: these measurements have format version 2")]
    [InlineData(Header + "4,0,0,1,1,1,0 0\n", "m.csv:2: antenna must be a whole number from 0 to 3")]
    [InlineData(Header + "0,0,0,0,1,1,0 0\n", "m.csv:2: a probe must be at least a wavelength")]
    [InlineData(Header + "0,0,0,1,nan,1,0 0\n", "m.csv:2: real is 'nan'")]
    [InlineData(Header + "0,0,0,1,1,1,0 0 0\n", "m.csv:2: phase_indices: 3 phases do not fit")]
    [InlineData(Header + "0,0,0,1,1,1,0 4\n",
        "m.csv:2: phase_indices: a phase index must be a whole number from 0 to 3, not 4")]
    [InlineData(Header + "0,0,0,1,1,1,0 x\n", "m.csv:2: phase_indices: 'x' is not a number")]
    [InlineData(Header + "0,0,0,1,1,1,0 0\n0,0,0,2,1,1,0 0\n1,0,0,2,1,1,0 0\n",
        "m.csv:4: this configuration and antenna lack a row for the probe at 0, 0, 1 m")]
    public void ABadTableIsRefusedAtItsLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    /// <summary>
    /// NumPy wrote these, with fields[c, a, p] = (100 c + 10 a + p) (1 - 0.5j) and indices (c + i) mod 4.
    /// </summary>
    [Theory]
    [InlineData("plain.npz", 0)]
    [InlineData("fortran-radians-swapped.npz", 1)]
    public void NumPysArchivesAreRead(string name, uint firstAntenna)
    {
        ProbeMeasurements measured = MeasurementFile.Read(Fixture(name), Tiny, new());
        Assert.Equal([new Position { XM = 0.25, YM = 0.5, ZM = 1 }, new Position { ZM = 2 }], measured.Probes);
        Assert.Equal(6, measured.Measurements.Count);
        ProbeMeasurement third = measured.Measurements[2];
        Assert.Equal((firstAntenna, new ComplexVector { Real = { 100, 101 }, Imag = { -50, -50.5 } }),
            (third.Antenna, third.Fields));
        Assert.Equal(Enumerable.Range(1, 12).Select(i => (uint)i % 4), third.Configuration.PhaseIndices);
    }

    [Fact]
    public void AnArchiveForAnotherStackOrASingleArrayIsRefused()
    {
        Assert.Contains("fields has 2 antennas, and the stack 4", Refusal(Fixture("plain.npz"), TwoAtoms));
        Assert.Contains(
            "must be real, [3, 7, 49]", Refusal(Fixture("plain.npz"), Play.Start("radio: {antennas: 2}").Model));
        Assert.Contains("there is no array fields", Refusal(Fixture("../Npy/archive.npz"), Tiny));
        Assert.Contains("this is one array", Refusal(Fixture("../Npy/complex64.npy"), Tiny));
    }

    [Theory]
    [InlineData("plain.npz")]
    [InlineData("fortran-radians-swapped.npz")]
    public void ADamagedArchiveIsRefusedOrReadAsItWasWritten(string name)
    {
        byte[] whole = File.ReadAllBytes(Fixture(name));
        ProbeMeasurements expected = MeasurementFile.Read(Fixture(name), Tiny, new());
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = whole[..(trial % 10 == 0 ? random.Next(2, whole.Length) : whole.Length)];
            bytes[random.Next(bytes.Length)] ^= (byte)random.Next(1, 256);
            File.WriteAllBytes(folder.PathOf("m.npz"), bytes);
            Exception? thrown = Record.Exception(() =>
                Assert.Equal(expected.Measurements.Select(one => one.Fields), MeasurementFile.Read(
                    folder.PathOf("m.npz"), Tiny, new()).Measurements.Select(one => one.Fields)));
            Assert.True(thrown is null or InputException, $"trial {trial}: {thrown}");
        }
    }

    private static string Fixture(string name) =>
        Path.Combine(AppContext.BaseDirectory, "Fixtures", "Calibrations", name);

    private static string Refusal(string path, ScenarioModel model) =>
        Assert.Throws<InputException>(() => MeasurementFile.Read(path, model, new())).Message;

    private ProbeMeasurements Read(string text) => MeasurementFile.Read(folder.Write("m.csv", text), TwoAtoms, new());
}
