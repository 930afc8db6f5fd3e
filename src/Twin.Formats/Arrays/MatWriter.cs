using System.IO.Compression;
using System.Text;

namespace Twin.Formats.Arrays;

/// <summary>Writes a MAT-file of version 7, which every MATLAB since 2004, Octave and SciPy read.</summary>
internal static class MatWriter
{
    /// <summary>The format's limit is 2 GiB for a variable, which packing may add a little to.</summary>
    private const long MaxVariableBytes = 2_000_000_000;

    /// <summary>Integers become floats, since MATLAB rounds whatever is computed from an integer.</summary>
    public static MatClass ClassOf(OutputArray array) => array.Type switch
    {
        ElementType.Single or ElementType.Short => MatClass.Single,
        ElementType.Flag => MatClass.UInt8,
        ElementType.Text => array.NumpyShape.Length == 0 ? MatClass.Char : MatClass.Cell,
        _ => MatClass.Double,
    };

    public static bool Fits(OutputArray array) => DataBytes(array) <= MaxVariableBytes;

    /// <param name="seekable">Each variable starts with its packed length.</param>
    public static void Write(Stream seekable, IReadOnlyList<OutputArray> arrays)
    {
        var file = new BinaryWriter(seekable);
        file.Write(MatFormat.Header(isHdf5: false));
        foreach (OutputArray array in arrays)
        {
            long start = seekable.Position;
            WriteTag(file, MatType.Compressed, 0);
            using (var packed = new BinaryWriter(
                new BufferedStream(new ZLibStream(seekable, CompressionLevel.Fastest, leaveOpen: true), 1 << 16)))
            {
                WriteVariable(packed, array);
            }

            (long end, seekable.Position) = (seekable.Position, start);
            WriteTag(file, MatType.Compressed, end - start - 8);
            seekable.Position = end;
        }
    }

    private static (MatType Type, int Bytes) StorageOf(OutputArray array) => ClassOf(array) switch
    {
        MatClass.Single => (MatType.Single, 4),
        MatClass.UInt8 => (MatType.UInt8, 1),
        _ => (MatType.Double, 8),
    };

    private static long Padded(long bytes) => (bytes + 7) & ~7L;

    private static IEnumerable<byte[]> Cells(OutputArray array)
    {
        byte[][] texts = [.. array.Texts.Select(text => TextMatrix("", text))];
        return array.MatlabBatches().SelectMany(batch => batch.ToArray()).Select(index => texts[(int)index]);
    }

    private static long DataBytes(OutputArray array) => array.Type == ElementType.Text
        ? Cells(array).Sum(cell => (long)cell.Length)
        : array.Parts * (8 + Padded(array.Length * StorageOf(array).Bytes));

    private static void WriteVariable(BinaryWriter output, OutputArray array)
    {
        MatClass kind = ClassOf(array);
        if (kind == MatClass.Char)
        {
            output.Write(TextMatrix(array.Name, array.Texts[0]));
            return;
        }

        int flags = (int)kind | (array.Parts == 2 ? MatFormat.ComplexFlag : 0)
            | (array.Type == ElementType.Flag ? MatFormat.LogicalFlag : 0);
        WriteMatrixStart(output, array.Name, flags, array.MatlabShape, DataBytes(array));
        if (kind == MatClass.Cell)
        {
            foreach (byte[] cell in Cells(array))
            {
                output.Write(cell);
            }

            return;
        }

        for (int part = 0; part < array.Parts; part++)
        {
            WritePart(output, array, part);
        }
    }

    private static void WritePart(BinaryWriter output, OutputArray array, int part)
    {
        ((MatType type, int size), int parts) = (StorageOf(array), array.Parts);
        WriteTag(output, type, array.Length * size);
        foreach (ReadOnlyMemory<double> batch in array.MatlabBatches())
        {
            ReadOnlySpan<double> values = batch.Span;
            for (int i = part; i < values.Length; i += parts)
            {
                switch (type)
                {
                    case MatType.Double: output.Write(values[i]); break;
                    case MatType.Single: output.Write((float)values[i]); break;
                    default: output.Write(values[i] == 1); break;
                }
            }
        }

        output.Write(new byte[-(array.Length * size) & 7]);
    }

    /// <summary>Readers disagree on whether a surrogate pair is one character, so such a text takes UTF-32.</summary>
    private static byte[] TextMatrix(string name, string text)
    {
        int length = text.EnumerateRunes().Count();
        byte[] data = (length == text.Length ? Encoding.Unicode : Encoding.UTF32).GetBytes(text);
        using var matrix = new MemoryStream();
        var output = new BinaryWriter(matrix);
        WriteMatrixStart(output, name, (int)MatClass.Char, [Math.Min(length, 1), length], 8 + Padded(data.Length));
        WriteElement(output, length == text.Length ? MatType.Utf16 : MatType.Utf32, data);
        return matrix.ToArray();
    }

    private static void WriteMatrixStart(BinaryWriter output, string name, int flags, long[] shape, long dataBytes)
    {
        WriteTag(output, MatType.Matrix, 32 + Padded(4 * shape.Length) + Padded(name.Length) + dataBytes);
        WriteElement(output, MatType.UInt32, BitConverter.GetBytes((long)flags));
        WriteElement(output, MatType.Int32, [.. shape.SelectMany(size => BitConverter.GetBytes((int)size))]);
        WriteElement(output, MatType.Int8, Encoding.ASCII.GetBytes(name));
    }

    private static void WriteElement(BinaryWriter output, MatType type, byte[] data)
    {
        WriteTag(output, type, data.Length);
        output.Write(data);
        output.Write(new byte[-data.Length & 7]);
    }

    private static void WriteTag(BinaryWriter output, MatType type, long bytes)
    {
        output.Write((int)type);
        output.Write(checked((uint)bytes));
    }
}
