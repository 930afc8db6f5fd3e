using System.Numerics;

namespace Twin.Core.Numerics;

/// <summary>
/// A square complex matrix in strips of 16 rows, each stored column by column, so that a product reads it in one
/// forward pass and a strip stays in the first-level cache while every stream uses it.
/// </summary>
internal sealed unsafe class PackedMatrix
{
    public const int StripRows = FloatBuffer.Padding;
    private readonly FloatBuffer strips;

    public PackedMatrix(int size, Func<int, int, Complex> entry)
    {
        Size = size;
        strips = new FloatBuffer(2 * FloatBuffer.Pad(size) * size);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                Complex value = entry(row, column);
                float* at = FirstColumnAt(row) + (2 * StripRows * column);
                at[0] = (float)value.Real;
                at[StripRows] = (float)value.Imaginary;
            }
        }
    }

    public int Size { get; }

    public float* FirstColumnAt(int row) => strips.Start + (row / StripRows * 2 * StripRows * Size) + (row % StripRows);
}
