using System.IO.Compression;
using System.Text;
using Twin.Formats.Files;

namespace Twin.Formats.Arrays;

/// <summary>Writes arrays that NumPy loads without pickle. An absent integer is -1.</summary>
internal static class NumpyWriter
{
    public static void WriteArchive(Stream output, IReadOnlyList<OutputArray> arrays)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        foreach (OutputArray array in arrays)
        {
            using Stream entry = zip.CreateEntry(array.Name + ".npy", CompressionLevel.Fastest).Open();
            entry.Write(NpyHeader.Format(DescrOf(array), ShapeOf(array)));
            WriteData(entry, array);
        }
    }

    /// <summary>A <c>.npy</c> file holds one array, so these become the fields of one record.</summary>
    public static void WriteRecord(Stream output, IReadOnlyList<OutputArray> arrays)
    {
        string fields = string.Join(", ", arrays.Select(a => $"('{a.Name}', '{DescrOf(a)}', ({ShapeOf(a)}))"));
        output.Write(NpyHeader.Format($"[{fields}]", ""));
        foreach (OutputArray array in arrays)
        {
            WriteData(output, array);
        }
    }

    private static string ShapeOf(OutputArray array) =>
        string.Join(", ", array.NumpyShape) + (array.NumpyShape.Length == 1 ? "," : "");

    private static int LongestText(OutputArray array) =>
        array.Texts.Select(text => text.EnumerateRunes().Count()).Append(1).Max();

    private static string DescrOf(OutputArray array) => array.Type switch
    {
        ElementType.Real => "<f8",
        ElementType.Single => "<f4",
        ElementType.Complex => "<c16",
        ElementType.Whole or ElementType.Index => "<i8",
        ElementType.Short => "<i2",
        ElementType.Byte => "|u1",
        ElementType.Flag => "|b1",
        _ => $"<U{LongestText(array)}",
    };

    private static void WriteData(Stream output, OutputArray array)
    {
        var writer = new BinaryWriter(new BufferedStream(output, 1 << 16));
        byte[] padded = new byte[4 * LongestText(array)];
        foreach (ReadOnlyMemory<double> batch in array.Batches)
        {
            foreach (double value in batch.Span)
            {
                long whole = double.IsNaN(value) ? -1 : (long)value;
                switch (array.Type)
                {
                    case ElementType.Real or ElementType.Complex: writer.Write(value); break;
                    case ElementType.Single: writer.Write((float)value); break;
                    case ElementType.Whole or ElementType.Index: writer.Write(whole); break;
                    case ElementType.Short: writer.Write((short)whole); break;
                    case ElementType.Byte: writer.Write((byte)whole); break;
                    case ElementType.Flag: writer.Write(whole == 1); break;
                    default:
                        Array.Clear(padded);
                        Encoding.UTF32.GetBytes(array.Texts[(int)whole], padded);
                        writer.Write(padded);
                        break;
                }
            }
        }

        writer.Flush();
    }
}
