using System.Numerics;
using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Twin.Formats.Files;

internal enum NpyKind
{
    Signed,
    Unsigned,
    Real,
    Complex,
}

/// <summary>The numbers in a <c>.npy</c> file, read in place, whatever their width, byte order and layout.</summary>
internal sealed class NpyArray
{
    private readonly ReadOnlyMemory<byte> data;
    private readonly bool bigEndian;
    private readonly int elementBytes;
    private readonly int[] strides;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public NpyArray(ReadOnlyMemory<byte> file)
        : this(file, NpyHeader.Parse(file.Span))
    {
    }

    private NpyArray(ReadOnlyMemory<byte> file, NpyHeader header)
    {
        (File, Header) = (file, header);
        bigEndian = Header.Descr.StartsWith('>');
        string type = Header.Descr.TrimStart('<', '>', '|', '=');
        Kind = type switch
        {
            "i1" or "i2" or "i4" or "i8" => NpyKind.Signed,
            "u1" or "u2" or "u4" or "u8" => NpyKind.Unsigned,
            "f4" or "f8" => NpyKind.Real,
            "c8" or "c16" => NpyKind.Complex,
            _ => throw new InvalidDataException(
                $"the dtype {Problems.Quote(Header.Descr)} cannot be read; "
                + "convert the array to a plain type such as complex128 or float64 with astype"),
        };
        elementBytes = int.Parse(type[1..]);
        data = file[Header.DataOffset..];

        BigInteger needed = Shape.Aggregate((BigInteger)elementBytes, (product, size) => product * size);
        if (needed != data.Length)
        {
            throw new InvalidDataException(
                $"a {TypeName} array of shape {Header.ShapeText} takes {needed} bytes, "
                + $"and the file holds {data.Length}; "
                + (needed > data.Length ? "it was cut short, so copy or save it again" : "save one array to a file"));
        }

        strides = new int[Shape.Count];
        for (int i = 0, stride = 1; i < strides.Length; i++)
        {
            int axis = Header.FortranOrder ? i : strides.Length - 1 - i;
            strides[axis] = stride;
            stride *= Shape[axis];
        }
    }

    public ReadOnlyMemory<byte> File { get; }

    public NpyHeader Header { get; }

    public NpyKind Kind { get; }

    public IReadOnlyList<int> Shape => Header.Shape;

    public int Count => data.Length / elementBytes;

    /// <summary>NumPy's name for the dtype, such as <c>complex64</c>.</summary>
    public string TypeName =>
        Kind switch { NpyKind.Signed => "int", NpyKind.Unsigned => "uint", NpyKind.Real => "float", _ => "complex" }
        + (8 * elementBytes);

    /// <summary>An array from another format.</summary>
    /// <param name="fill">Writes the elements.</param>
    public static NpyArray Filled(NpyHeader header, Action<Memory<byte>> fill)
    {
        byte[] start = NpyHeader.Format(
            header.Descr, string.Concat(header.Shape.Select(size => $"{size},")), header.FortranOrder);
        byte[] file = new byte[start.Length + (int)header.DataBytes];
        start.CopyTo(file, 0);
        fill(file.AsMemory(start.Length));
        return new NpyArray(file);
    }

    /// <summary>The same array with axes of length 1 added or removed, if that gives it this shape.</summary>
    public NpyArray? WithShape(params int[] shape) =>
        shape.Where(size => size != 1).SequenceEqual(Shape.Where(size => size != 1))
            ? new NpyArray(File, Header with { Shape = shape })
            : null;

    /// <summary>array[index], flattened with the last axis fastest, whatever the order in the file.</summary>
    public IEnumerable<Complex> Slice(int index) => Slice(0, index, Enumerable.Range(1, Shape.Count - 1));

    /// <summary>The elements at one index of an axis, flattened with the last of the other axes fastest.</summary>
    public IEnumerable<Complex> Slice(int axis, int index, IEnumerable<int> otherAxes) => otherAxes
        .Aggregate<int, IEnumerable<int>>([index * strides[axis]], (starts, other) =>
            starts.SelectMany(start => Enumerable.Range(0, Shape[other]).Select(i => start + (i * strides[other]))))
        .Select(ComplexAt);

    /// <summary>An element's offset is the sum over the axes of its index times this.</summary>
    public int Stride(int axis) => strides[axis];

    public int[] IndicesAt(int offset) => [.. strides.Select((stride, axis) => offset / stride % Shape[axis])];

    /// <summary>The element at an offset, or its real part.</summary>
    public double RealAt(int offset) => ComplexAt(offset).Real;

    public Complex ComplexAt(int offset)
    {
        ReadOnlySpan<byte> bytes = data.Span.Slice(offset * elementBytes, elementBytes);
        return Kind switch
        {
            NpyKind.Complex => new Complex(Float(bytes[..(elementBytes / 2)]), Float(bytes[(elementBytes / 2)..])),
            NpyKind.Real => Float(bytes),
            _ => (double)new BigInteger(bytes, Kind == NpyKind.Unsigned, bigEndian),
        };
    }

    /// <returns>The offset of the first element that is NaN or larger than a magnitude, or -1.</returns>
    public int FirstBeyond(double magnitude)
    {
        for (int offset = 0, count = AllPartsWithin(magnitude / 2) ? 0 : Count; offset < count; offset++)
        {
            Complex value = ComplexAt(offset);
            if (!((value.Real * value.Real) + (value.Imaginary * value.Imaginary) <= magnitude * magnitude))
            {
                return offset;
            }
        }

        return -1;
    }

    /// <summary>
    /// A quick pass that clears the usual file: floats in the machine's byte order, none near the bound.
    /// </summary>
    private bool AllPartsWithin(double bound) =>
        bigEndian != BitConverter.IsLittleEndian && (Kind, elementBytes) switch
        {
            (NpyKind.Real, 4) or (NpyKind.Complex, 8) =>
                AllWithin(MemoryMarshal.Cast<byte, float>(data.Span), (float)bound),
            (NpyKind.Real, 8) or (NpyKind.Complex, 16) => AllWithin(MemoryMarshal.Cast<byte, double>(data.Span), bound),
            _ => false,
        };

    private static bool AllWithin<T>(ReadOnlySpan<T> values, T bound)
        where T : INumber<T>
    {
        foreach (T value in values)
        {
            if (!(T.Abs(value) <= bound))
            {
                return false;
            }
        }

        return true;
    }

    private double Float(ReadOnlySpan<byte> bytes) => (bytes.Length, bigEndian) switch
    {
        (4, false) => ReadSingleLittleEndian(bytes),
        (4, true) => ReadSingleBigEndian(bytes),
        (_, false) => ReadDoubleLittleEndian(bytes),
        (_, true) => ReadDoubleBigEndian(bytes),
    };
}
