using System.Buffers.Binary;
using System.Collections;
using System.IO.Compression;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Twin.Formats.Arrays;

/// <summary>
/// What PureHDF reads a file through. It trusts its input, and a server reads files from its callers: HDF5 can name
/// other files on the disk, and a damaged file can lead in circles or unpack without end.
/// </summary>
internal sealed class Hdf5Guard(Stream seekable) : Stream
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private long bytesLeft;

    static Hdf5Guard() => H5Filter.Register(new BoundedDeflate());

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = seekable.Length;

    public override long Position { get => seekable.Position; set => seekable.Position = value; }

    /// <summary>Before an object's children or numbers are read. No public member shows such links.</summary>
    public static void RefuseLinks(IH5Object inner)
    {
        static object? Get(object owner, string name) => owner.GetType().GetProperty(name, Hidden)!.GetValue(owner);
        object header = typeof(NativeObject).GetProperty("Header", Hidden)!.GetValue(inner)!;
        bool linksOut = ((IEnumerable)Get(header, "HeaderMessages")!).Cast<object>()
            .Select(message => Get(message, "Data")!)
            .Any(data => data.GetType().Name switch
            {
                "ExternalFileListMessage" => true,
                "LinkMessage" => Get(data, "LinkType")!.ToString() != "Hard",
                "LinkInfoMessage" => (ulong)Get(data, "BTree2NameIndexAddress")! != ulong.MaxValue,
                _ => false,
            });
        if (linksOut || inner is IH5Dataset { Layout.Class: H5DataLayoutClass.VirtualStorage })
        {
            throw HasLinks();
        }
    }

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public NativeFile Open()
    {
        RefuseSoftLinks();
        Position = 0;
        return H5File.Open(this, leaveOpen: true);
    }

    /// <exception cref="InvalidDataException">With a message for the user, whatever PureHDF threw.</exception>
    public void Run(Action read)
    {
        try
        {
            bytesLeft = (4 * Length) + (4 << 20);
            read();
        }
        catch (Exception bad) when (bad is not InvalidDataException)
        {
            throw MatFormat.Damaged(bad);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        int count = seekable.ReadAtLeast(buffer, buffer.Length);
        bytesLeft -= count + 1;
        return bytesLeft > 0 ? count : throw new EndOfStreamException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => seekable.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static InvalidDataException HasLinks() =>
        new("this file uses HDF5 links or outside storage, as MATLAB's files do not; save it again with -v7");

    private static bool HasLongAddresses(ReadOnlySpan<byte> superblock) =>
        superblock is [0x89, .. var rest] && rest.StartsWith("HDF\r\n\u001A\n"u8)
        && rest[7..] is [< 2, _, _, _, _, 8, 8, ..] or [>= 2, 8, 8, ..];

    /// <summary>
    /// A soft link would lead through groups that have not been checked. An old-style group keeps its links in nodes
    /// that start with SNOD, in entries of 40 bytes where addresses have 8; cache type 2 is a soft link.
    /// </summary>
    private void RefuseSoftLinks()
    {
        const int UserBlockBytes = 512, MaxNodeBytes = 8 + (40 * ushort.MaxValue), Step = 4 * MaxNodeBytes;
        byte[] window = new byte[Math.Min(Step + MaxNodeBytes, Length)];
        long entriesLeft = Length;
        for (long start = 0; start < Length; start += Step)
        {
            Position = start;
            ReadOnlySpan<byte> rest = window.AsSpan(0, seekable.ReadAtLeast(window, window.Length, false));
            if (start == 0 && !HasLongAddresses(rest[UserBlockBytes..]))
            {
                throw MatFormat.Damaged();
            }

            while (rest.IndexOf("SNOD\u0001"u8) is >= 0 and var node)
            {
                rest = rest[(node + 5)..];
                int entries = rest.Length < 3 ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(rest[1..]);
                for (int at = 3 + 16; entries-- > 0 && at + 4 <= rest.Length; at += 40)
                {
                    if (BinaryPrimitives.ReadUInt32LittleEndian(rest[at..]) == 2 || --entriesLeft < 0)
                    {
                        throw entriesLeft < 0 ? MatFormat.Damaged() : HasLinks();
                    }
                }
            }
        }
    }

    /// <summary>Unpacks no more than a chunk holds, and checks the sum. Twin writes no packed chunks.</summary>
    private sealed class BoundedDeflate : IH5Filter
    {
        public ushort FilterId => DeflateFilter.Id;

        public string Name => "deflate";

        public Memory<byte> Filter(FilterInfo info)
        {
            // An earlier filter may have added a checksum.
            byte[] chunk = new byte[info.ChunkSize + 8];
            using var packed = new ZLibStream(new MemoryStream(info.Buffer.ToArray()), CompressionMode.Decompress);
            try
            {
                int count = packed.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false);
                return count < chunk.Length ? chunk.AsMemory(0, count) : throw MatFormat.Damaged();
            }
            catch (InvalidDataException)
            {
                throw MatFormat.Damaged();
            }
        }

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            throw new NotSupportedException();
    }
}
