using Twin.Formats.Arrays;

namespace Twin.Analysis.Exports;

/// <summary>
/// One array's items in a scratch file. An array file takes one array after another, each with its size first, and
/// frames bring a little of each. Items may differ in shape, and are padded to the largest.
/// </summary>
internal sealed class Spool(string path, string name, ElementType type) : IDisposable
{
    private const int BatchNumbers = 1 << 14;

    private readonly BinaryWriter writer = new(new FileStream(
        path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose));

    private readonly OrderedDictionary<string, int> texts = [];
    private int[] largest = [];

    public long Count { get; private set; }

    private int Parts => type == ElementType.Complex ? 2 : 1;

    /// <summary>An antenna or an atom that is not there has no field. Any other missing number is absent.</summary>
    private double Padding => type == ElementType.Complex ? 0 : double.NaN;

    public void Add(double? number)
    {
        Count++;
        Write(number ?? double.NaN);
    }

    public void Add(string? text)
    {
        texts.TryAdd(text ?? "", texts.Count, out int index);
        Add(index);
    }

    /// <param name="shape">With as many axes as every other item's.</param>
    /// <param name="numbers">With the last axis fastest. Those that are lacking are padded.</param>
    public void Add(int[] shape, IEnumerable<double> numbers)
    {
        largest = Count++ == 0 ? shape : [.. largest.Zip(shape, Math.Max)];
        Array.ForEach(shape, writer.Write7BitEncodedInt);
        using IEnumerator<double> next = numbers.GetEnumerator();
        for (int left = LengthOf(shape); left > 0; left--)
        {
            Write(next.MoveNext() ? next.Current : Padding);
        }
    }

    public OutputArray ToArray() => new(name, type, Count, largest, Batches()) { Texts = [.. texts.Keys] };

    public void Dispose()
    {
        try
        {
            writer.Dispose();
        }
        catch (IOException)
        {
            // A full disk refuses the last bytes of a scratch file, which nobody needs; the other files must go too.
        }
    }

    private int LengthOf(ReadOnlySpan<int> shape) => shape.IsEmpty ? Parts : shape[0] * LengthOf(shape[1..]);

    private IEnumerable<ReadOnlyMemory<double>> Batches()
    {
        writer.BaseStream.Position = 0;
        var reader = new BinaryReader(writer.BaseStream);
        int length = LengthOf(largest), perBatch = Math.Max(BatchNumbers / Math.Max(length, 1), 1);
        (double[] batch, int[] shape) = (new double[perBatch * length], new int[largest.Length]);
        for (long left = Count; left > 0; left -= perBatch)
        {
            int items = (int)Math.Min(left, perBatch);
            Array.Fill(batch, Padding);
            for (int item = 0; item < items; item++)
            {
                for (int axis = 0; axis < shape.Length; axis++)
                {
                    shape[axis] = reader.Read7BitEncodedInt();
                }

                Read(reader, shape, batch.AsSpan(item * length, length));
            }

            yield return batch.AsMemory(0, items * length);
        }
    }

    private void Read(BinaryReader reader, ReadOnlySpan<int> shape, Span<double> padded)
    {
        if (shape.Length > 1)
        {
            int stride = LengthOf(largest.AsSpan(^(shape.Length - 1)));
            for (int i = 0; i < shape[0]; i++)
            {
                Read(reader, shape[1..], padded[(i * stride)..]);
            }

            return;
        }

        foreach (ref double number in padded[..LengthOf(shape)])
        {
            number = type switch
            {
                ElementType.Short => (double)reader.ReadHalf(),
                ElementType.Single => reader.ReadSingle(),
                _ => reader.ReadDouble(),
            };
        }
    }

    /// <summary>Phases are most of an export, and a phase's index is exact in half precision.</summary>
    private void Write(double number)
    {
        switch (type)
        {
            case ElementType.Short: writer.Write((Half)number); break;
            case ElementType.Single: writer.Write((float)number); break;
            default: writer.Write(number); break;
        }
    }
}
