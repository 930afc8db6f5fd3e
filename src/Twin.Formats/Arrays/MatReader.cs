using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Twin.Formats.Files;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Twin.Formats.Arrays;

/// <summary>
/// Lists the variables of a MAT-file. Versions 5 to 7 are one format, of tagged elements that may be compressed. Only
/// the start of each variable is unpacked until its numbers are asked for, so a whole workspace costs little.
/// </summary>
internal sealed class MatReader(Stream seekable, ArrayFile file, bool bigEndian)
{
    private const int MaxSmallElementBytes = 1 << 20;

    /// <summary>An object such as a string or a table, which has no dimensions before its name.</summary>
    private const MatClass Opaque = (MatClass)17;

    private readonly byte[] chunk = new byte[1 << 16];
    private Stream input = Stream.Null;

    /// <summary>Within the variable that is being read, unpacked.</summary>
    private long position;

    private long skipped;

    public static void List(Stream seekable, ArrayFile file)
    {
        byte[] header = new byte[MatFormat.HeaderBytes];
        seekable.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        switch (header.AsSpan(124))
        {
            case [0, 2, (byte)'I', (byte)'M']:
                MatHdf5Reader.List(seekable, file);
                break;
            case [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I']:
                new MatReader(seekable, file, bigEndian: header[124] == 1).ListVariables();
                break;
            default:
                throw MatFormat.Damaged();
        }
    }

    private void ListVariables()
    {
        for (long start = MatFormat.HeaderBytes; start < seekable.Length;)
        {
            long variable = start;
            start = Within(variable, () => ListMatrix(variable, "", 0));
        }
    }

    /// <summary>Reads from just behind the tag of the variable that starts at a place in the file.</summary>
    /// <returns>Where the next one starts.</returns>
    private long Within(long start, Action read)
    {
        (input, seekable.Position) = (seekable, start);
        (MatType type, long length, _) = ReadTag();
        long next = seekable.Position + length;
        using Stream? unpacked =
            type == MatType.Compressed ? new ZLibStream(seekable, CompressionMode.Decompress, leaveOpen: true) : null;
        input = unpacked ?? seekable;
        if (next > seekable.Length || (unpacked is null ? type : ReadTag().Type) != MatType.Matrix)
        {
            throw MatFormat.Damaged();
        }

        position = 0;
        read();
        return next;
    }

    /// <param name="path">Of a struct's field, which has no name of its own.</param>
    private void ListMatrix(long variable, string path, int depth)
    {
        int flags = ReadIntegers() is [var first, _] ? first : throw MatFormat.Damaged();
        var kind = (MatClass)(flags & 0xFF);
        int[] shape = kind == Opaque ? [] : ReadIntegers();
        string name = path + Encoding.UTF8.GetString(ReadElement());
        if (shape.Length > NpyHeader.MaxDimensions || shape.Any(size => size < 0))
        {
            throw MatFormat.Damaged();
        }

        if (name.Length == 0)
        {
            // MATLAB keeps the insides of objects in a variable without a name.
        }
        else if (kind == MatClass.Struct && shape.All(size => size == 1) && depth < MatFormat.MaxStructDepth)
        {
            ListFields(variable, name, depth);
        }
        else if (MatFormat.WhyUnreadable(kind) is { } why)
        {
            file.AddUnreadable(name, why);
        }
        else
        {
            int parts = (flags & MatFormat.ComplexFlag) == 0 ? 1 : 2, width = kind == MatClass.Single ? 4 : 8;
            var header = new NpyHeader($"<{(parts == 2 ? 'c' : 'f')}{parts * width}", FortranOrder: true, shape, 0);
            long offset = position;
            file.Add(name, header, () => NpyArray.Filled(header, data => Within(variable, () =>
            {
                skipped = 0;
                Skip(offset);
                for (int part = 0; part < parts; part++)
                {
                    ReadPart(data.Span, width, part, parts);
                }

                // The checksum is at the end.
                while (input != seekable && Read(chunk) is > 0 and var count)
                {
                    CountSkipped(count);
                }
            })));
        }
    }

    private void ListFields(long variable, string name, int depth)
    {
        int width = ReadIntegers() is [>= 0 and var only] ? only : throw MatFormat.Damaged();
        foreach (byte[] field in ReadElement().Chunk(Math.Max(width, 1)))
        {
            (MatType type, long length, _) = ReadTag();
            long end = type == MatType.Matrix ? position + length : throw MatFormat.Damaged();
            if (length > 0)
            {
                ListMatrix(variable, Problems.Join(name, Encoding.UTF8.GetString(field).Split('\0')[0]), depth + 1);
            }

            Skip(end - position);
        }
    }

    private void ReadPart(Span<byte> data, int width, int part, int parts)
    {
        if (width == sizeof(float))
        {
            ReadPart(MemoryMarshal.Cast<byte, float>(data), part, parts);
        }
        else
        {
            ReadPart(MemoryMarshal.Cast<byte, double>(data), part, parts);
        }
    }

    /// <summary>Whatever the class, MATLAB stores numbers in the narrowest type that holds them exactly.</summary>
    private void ReadPart<T>(Span<T> numbers, int part, int parts)
        where T : struct, INumber<T>
    {
        (MatType type, long length, int padding) = ReadTag();
        switch (type)
        {
            case MatType.Int8: Widen<sbyte, T>(length, numbers, part, parts); break;
            case MatType.UInt8: Widen<byte, T>(length, numbers, part, parts); break;
            case MatType.Int16: Widen<short, T>(length, numbers, part, parts); break;
            case MatType.UInt16: Widen<ushort, T>(length, numbers, part, parts); break;
            case MatType.Int32: Widen<int, T>(length, numbers, part, parts); break;
            case MatType.UInt32: Widen<uint, T>(length, numbers, part, parts); break;
            case MatType.Int64: Widen<long, T>(length, numbers, part, parts); break;
            case MatType.UInt64: Widen<ulong, T>(length, numbers, part, parts); break;
            case MatType.Single: Widen<float, T>(length, numbers, part, parts); break;
            case MatType.Double: Widen<double, T>(length, numbers, part, parts); break;
            default: throw MatFormat.Damaged();
        }

        Skip(part + 1 < parts ? padding : 0);
    }

    private void Widen<TStored, T>(long length, Span<T> numbers, int part, int parts)
        where TStored : struct, INumber<TStored>
        where T : struct, INumber<T>
    {
        int size = Unsafe.SizeOf<TStored>();
        if (length != (long)size * (numbers.Length / parts))
        {
            throw MatFormat.Damaged();
        }

        for (int next = part; length > 0; length -= chunk.Length)
        {
            Span<byte> bytes = ReadExactly((int)Math.Min(length, chunk.Length));
            for (int i = 0; bigEndian && i < bytes.Length; i += size)
            {
                bytes.Slice(i, size).Reverse();
            }

            foreach (TStored value in MemoryMarshal.Cast<byte, TStored>(bytes))
            {
                numbers[next] = T.CreateTruncating(value);
                next += parts;
            }
        }
    }

    /// <summary>Up to four bytes of data may take the place of the tag's second word.</summary>
    private (MatType Type, long Length, int Padding) ReadTag()
    {
        uint first = (uint)ToInteger(ReadExactly(4));
        if (first >> 16 is > 0 and var few)
        {
            return few <= 4 ? ((MatType)(first & 0xFFFF), few, (int)(4 - few)) : throw MatFormat.Damaged();
        }

        long length = (uint)ToInteger(ReadExactly(4));
        return ((MatType)first, length, (int)(-length & 7));
    }

    private byte[] ReadElement()
    {
        (_, long length, int padding) = ReadTag();
        byte[] bytes = length <= MaxSmallElementBytes ? new byte[length] : throw MatFormat.Damaged();
        CountSkipped(length);
        ReadExactly(bytes);
        Skip(padding);
        return bytes;
    }

    private int[] ReadIntegers() =>
        [.. ReadElement().Chunk(4).Select(word => word.Length == 4 ? ToInteger(word) : throw MatFormat.Damaged())];

    private int ToInteger(ReadOnlySpan<byte> word) =>
        bigEndian ? ReadInt32BigEndian(word) : ReadInt32LittleEndian(word);

    private void Skip(long count)
    {
        CountSkipped(count >= 0 ? count : throw MatFormat.Damaged());
        for (; count > 0; count -= chunk.Length)
        {
            ReadExactly((int)Math.Min(count, chunk.Length));
        }
    }

    private void CountSkipped(long count)
    {
        if (!GunzipStream.MayGrow(seekable.Length, skipped += count))
        {
            throw new InvalidDataException(GunzipStream.GrowsTooMuch);
        }
    }

    private Span<byte> ReadExactly(int count) => ReadExactly(chunk.AsSpan(0, count));

    private Span<byte> ReadExactly(Span<byte> bytes) => Read(bytes) == bytes.Length ? bytes : throw MatFormat.Damaged();

    private int Read(Span<byte> bytes)
    {
        try
        {
            int count = input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            position += count;
            return count;
        }
        catch (Exception bad) when (input != seekable && bad is InvalidDataException or IOException)
        {
            throw MatFormat.Damaged();
        }
    }
}
