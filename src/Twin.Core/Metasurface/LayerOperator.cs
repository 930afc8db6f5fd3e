using System.Numerics;
using Twin.Core.Numerics;

namespace Twin.Core.Metasurface;

/// <summary>
/// A linear map from one layer's atoms to another's. One that depends only on distance commutes with both mirror
/// flips, so a butterfly over the quadrants splits it into four blocks, at a quarter of the work and memory.
/// </summary>
internal sealed unsafe class LayerOperator
{
    private readonly AtomLayout layout;
    private readonly PackedMatrix[] blocks;

    private LayerOperator(AtomLayout layout, PackedMatrix[] blocks) => (this.layout, this.blocks) = (layout, blocks);

    /// <summary>Any map, given as entry(to atom, from atom).</summary>
    public static LayerOperator Dense(AtomLayout layout, Func<int, int, Complex> entry) =>
        new(layout, [new PackedMatrix(layout.Slots, (to, from) =>
            layout.AtomInSlot(to) < 0 || layout.AtomInSlot(from) < 0
                ? Complex.Zero
                : entry(layout.AtomInSlot(to), layout.AtomInSlot(from)))]);

    /// <summary>A map that commutes with the flips, given as its four <see cref="MirrorBlock"/>s.</summary>
    public static LayerOperator Mirrored(AtomLayout layout, Func<int, Func<int, int, Complex>> blockOfParity) =>
        new(layout, [.. Enumerable.Range(0, 4).Select(blockOfParity)
            // Two butterflies multiply by 4.
            .Select(block => new PackedMatrix(layout.Places, (to, from) => block(to, from) / 4))]);

    /// <summary>What a map does to fields that are even or odd in x (bit 0 of the parity) and in y (bit 1).</summary>
    public static Func<int, int, Complex> MirrorBlock(AtomLayout layout, Func<int, int, Complex> entry, int parity) =>
        (to, from) =>
        {
            Complex sum = 0;
            for (int quadrant = 0; quadrant < 4; quadrant++)
            {
                Complex term = entry(layout.AtomAt(0, to), layout.AtomAt(quadrant, from));
                sum += int.IsEvenInteger(int.PopCount(quadrant & parity)) ? term : -term;
            }

            return sum;
        };

    /// <summary>y = this x for each row. It overwrites x, and leaves values of no meaning in y's empty slots.</summary>
    public void Apply(Kernels kernels, float* x, float* y, int rows)
    {
        int slots = layout.Slots;
        if (blocks.Length == 1)
        {
            kernels.Multiply(blocks[0], x, y, rows, slots);
            return;
        }

        kernels.Butterfly(x, rows, slots);
        for (int parity = 0, start = 0; parity < 4; parity++, start += layout.QuadrantStride)
        {
            kernels.Multiply(blocks[parity], x + start, y + start, rows, slots);
        }

        kernels.Butterfly(y, rows, slots);
    }
}
