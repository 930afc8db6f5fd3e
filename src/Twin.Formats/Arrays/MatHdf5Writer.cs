using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace Twin.Formats.Arrays;

/// <summary>Writes a MAT-file of version 7.3, whose variables may be of any size. It is not compressed.</summary>
internal sealed class MatHdf5Writer
{
    private readonly H5File file = [];
    private readonly H5Group cells = [];
    private readonly List<Action<H5NativeWriter>> fills = [];

    /// <param name="seekable">It must be readable too.</param>
    public static void Write(Stream seekable, IReadOnlyList<OutputArray> arrays)
    {
        var content = new MatHdf5Writer();
        content.file["#refs#"] = content.cells;
        foreach (OutputArray array in arrays)
        {
            content.file[array.Name] = content.VariableOf(array);
        }

        // MATLAB needs the name of a class as a string of fixed length. The longest is "logical".
        var options = new H5WriteOptions(DefaultStringLength: 7)
        {
            UserBlockSize = 512,
            PreferCompactDatasetLayout = false,
            FieldNameMapper = field => field.Name.ToLowerInvariant(),
        };
        using (H5NativeWriter writer = content.file.BeginWrite(seekable, options))
        {
            content.fills.ForEach(fill => fill(writer));
        }

        seekable.Position = 0;
        seekable.Write(MatFormat.Header(isHdf5: true));
    }

    /// <param name="decode">How integers stand for something else: 1 for logical values, and 2 for UTF-16.</param>
    private static H5Dataset Marked(H5Dataset dataset, string kind, int decode = 0)
    {
        dataset.Attributes["MATLAB_class"] = kind;
        if (decode > 0)
        {
            dataset.Attributes["MATLAB_int_decode"] = decode;
        }

        return dataset;
    }

    private static H5Dataset Empty(string kind, long[] shape) =>
        Marked(new(shape.Select(size => (ulong)size).ToArray()) { Attributes = { ["MATLAB_empty"] = (byte)1 } }, kind);

    private static H5Dataset Text(string text) => text.Length == 0
        ? Empty("char", [0, 0])
        : Marked(new(text.Select(unit => (ushort)unit).ToArray(), fileDims: [(ulong)text.Length, 1]), "char", 2);

    private static T[] Convert<T>(ReadOnlyMemory<double> batch, Converter<double, T> convert) =>
        Array.ConvertAll(batch.ToArray(), convert);

    private H5Dataset VariableOf(OutputArray array)
    {
        MatClass kind = MatWriter.ClassOf(array);
        string name = kind == MatClass.UInt8 ? "logical" : kind.ToString().ToLowerInvariant();
        return kind switch
        {
            MatClass.Char => Text(array.Texts[0]),
            _ when array.Length == 0 => Empty(name, array.MatlabShape),
            MatClass.Cell => Marked(Cells(array), name),
            MatClass.UInt8 => Marked(Filled(array, batch => Convert(batch, x => x == 1 ? (byte)1 : (byte)0)), name, 1),
            MatClass.Single => Marked(Filled(array, batch => Convert(batch, x => (float)x)), name),
            _ when array.Parts == 2 =>
                Marked(Filled(array, batch => MemoryMarshal.Cast<double, Pair>(batch.Span).ToArray()), name),
            _ => Marked(Filled(array, batch => batch.ToArray()), name),
        };
    }

    private H5Dataset<H5ObjectReference[]> Cells(OutputArray array)
    {
        H5ObjectReference[] references =
            [.. array.Texts.Select(text => new H5ObjectReference((H5Dataset)(cells[$"t{cells.Count}"] = Text(text))))];
        return Filled(array, batch => Convert(batch, index => references[(int)index]));
    }

    private H5Dataset<T[]> Filled<T>(OutputArray array, Func<ReadOnlyMemory<double>, T[]> convert)
    {
        ulong[] shape = [.. array.MatlabShape.Select(size => (ulong)size).Reverse()];
        var dataset = new H5Dataset<T[]>(fileDims: shape);
        fills.Add(writer =>
        {
            int series = array.Shape.Length == 0 ? 1 : 0;
            ulong done = 0;
            foreach (T[] batch in array.MatlabBatches().Select(convert))
            {
                (ulong[] starts, ulong[] sizes) = (new ulong[shape.Length], [.. shape]);
                if (array.Count is not null)
                {
                    (starts[series], sizes[series]) = (done, (ulong)(batch.Length / array.ItemLength));
                    done += sizes[series];
                }

                writer.Write(dataset, batch, fileSelection: new HyperslabSelection(shape.Length, starts, sizes));
            }
        });
        return dataset;
    }

    private struct Pair(double real, double imag)
    {
        public double Real = real;
        public double Imag = imag;
    }
}
