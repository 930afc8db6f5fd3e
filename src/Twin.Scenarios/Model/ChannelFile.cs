using System.Numerics;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Metasurface;
using Twin.Formats.Files;

namespace Twin.Scenarios.Model;

/// <summary>Channels from a complex NumPy array [blocks, users, atoms], whose rows are h^H.</summary>
internal sealed class ChannelFile : IChannelModel
{
    private const int MaxRowsAveraged = 4096;

    private readonly NpyArray array;
    private readonly int blockStride;
    private readonly int userStride;
    private readonly int atomStride;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public ChannelFile(ReadOnlyMemory<byte> npy)
    {
        array = new NpyArray(npy);
        if (array.Kind != NpyKind.Complex)
        {
            throw new InvalidDataException(
                $"channels must be complex64 or complex128, and these are {array.TypeName}; save real + 1j * imag");
        }

        int rank = array.Shape.Count;
        if (rank is not (2 or 3) || array.Count == 0)
        {
            throw new InvalidDataException(
                $"the array's shape is {array.Header.ShapeText}; it must be [blocks, users, atoms], "
                + "or [users, atoms] for one block, with at least one of each");
        }

        (Blocks, blockStride) = rank == 3 ? (array.Shape[0], array.Stride(0)) : (1, 0);
        (Users, userStride) = (array.Shape[rank - 2], array.Stride(rank - 2));
        (Atoms, atomStride) = (array.Shape[rank - 1], array.Stride(rank - 1));

        if (array.FirstBeyond(ScenarioLimits.ChannelMagnitude) is >= 0 and int offset)
        {
            Complex value = array.ComplexAt(offset);
            string element = $"element [{string.Join(", ", array.IndicesAt(offset))}]";
            throw new InvalidDataException(Complex.IsFinite(value)
                ? $"{element} has magnitude {value.Magnitude:g3}, over the limit of {ScenarioLimits.ChannelMagnitude}; "
                    + "channels are plain amplitude ratios, with path loss included"
                : $"{element} is NaN or infinite; replace it, for instance with numpy.nan_to_num");
        }
    }

    public int Blocks { get; }

    public int Users { get; }

    public int Atoms { get; }

    public double? MedianGain(Aperture from, Point3 userM) => null;

    public ILinkChannel Connect(ulong userSeed, int userIndex, string userId) => new FileRows(this, userIndex);

    public void ReadRow(int block, int user, Span<Complex> row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)block, (uint)Blocks, nameof(block));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)user, (uint)Users, nameof(user));
        int first = (block * blockStride) + (user * userStride);
        for (int atom = 0; atom < Atoms; atom++)
        {
            row[atom] = array.ComplexAt(first + (atom * atomStride));
        }
    }

    /// <summary>A user's power gain for one atom, over blocks from all of the file.</summary>
    public double MeanGain(int user)
    {
        var row = new Complex[Atoms];
        int count = Math.Clamp(MaxRowsAveraged / Users, 1, Blocks);
        return Enumerable.Range(0, count).Average(i =>
        {
            ReadRow((int)((long)i * Blocks / count), user, row);
            return Downlink.MeanPower(row);
        });
    }

    private sealed class FileRows(ChannelFile rows, int user) : GivenChannel
    {
        protected override void Read(ulong block, Span<Complex> row) => rows.ReadRow((int)block, user, row);
    }
}
