using System.Numerics;
using System.Runtime.CompilerServices;

namespace Twin.Core.Numerics;

/// <summary>Zeroed floats that never move and start on a cache line, so that no vector load straddles two.</summary>
internal sealed unsafe class FloatBuffer
{
    /// <summary>The widest vector's lanes. Every padded length is a multiple, whichever width runs.</summary>
    public const int Padding = 16;

    // Owns the memory behind Start.
    private readonly float[] storage;

    public FloatBuffer(int length)
    {
        storage = GC.AllocateArray<float>(length + Padding, pinned: true);
        Start = (float*)(((nuint)Unsafe.AsPointer(ref storage[0]) + 63) & ~(nuint)63);
        Length = length;
    }

    public float* Start { get; }

    public int Length { get; }

    public Span<float> Span => new(Start, Length);

    public static int Pad(int length) => (length + Padding - 1) / Padding * Padding;
}

/// <summary>
/// Rows of complex floats. A row is its real parts and then its imaginary parts, so no kernel shuffles.
/// </summary>
internal sealed unsafe class ComplexRows(int rows, int length)
{
    private readonly FloatBuffer buffer = new(2 * rows * length);

    public int Length => length;

    public Span<float> Span => buffer.Span;

    public Complex this[int row, int column]
    {
        get => new(Row(row)[column], Row(row)[length + column]);
        set
        {
            Row(row)[column] = (float)value.Real;
            Row(row)[length + column] = (float)value.Imaginary;
        }
    }

    public float* Row(int row) => buffer.Start + (2 * row * length);

    public Span<float> RowSpan(int row) => Span.Slice(2 * row * length, 2 * length);
}
