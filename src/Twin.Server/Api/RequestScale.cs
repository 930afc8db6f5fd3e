using System.Buffers;
using Google.Protobuf.Reflection;
using Twin.Formats;
using Twin.Hosting;
using Twin.Protocol;
using static Google.Protobuf.WireFormat;

namespace Twin.Server.Api;

/// <summary>
/// Finds what parsing a request would allocate, without allocating: two bytes on the wire can become an object. What is
/// malformed is left for the parser to report.
/// </summary>
internal ref struct RequestScale(ReadOnlySequence<byte> request, HostLimits limits)
{
    private const int ObjectBytes = 96;
    private const int MaxDepth = 100;

    // No request that makes sense grows by more.
    private const int MaxGrowth = 12;

    private SequenceReader<byte> reader = new(request);
    private long parsedBytes;
    private int commands;

    /// <exception cref="InputException">It has too many parts.</exception>
    public long Weigh(MessageDescriptor type)
    {
        Weigh(type, reader.Length, depth: 0);
        return parsedBytes;
    }

    public static void CheckGrowth(long parsedBytes, HostLimits limits)
    {
        if (parsedBytes > (long)MaxGrowth * limits.MessageBytes)
        {
            throw new InputException("", "the request has too many parts; send fewer", Refusal.ResourceExhausted);
        }
    }

    private void Weigh(MessageDescriptor type, long end, int depth)
    {
        while (reader.Consumed < end)
        {
            uint tag = (uint)ReadVarint();
            FieldDescriptor? field = type.FindFieldByNumber(GetTagFieldNumber(tag));
            long length = ReadLength(GetTagWireType(tag));
            bool isDelimited = GetTagWireType(tag) == WireType.LengthDelimited;
            if (isDelimited && field is { FieldType: FieldType.Message } && depth < MaxDepth)
            {
                Count(field, ObjectBytes);
                Weigh(field.MessageType, reader.Consumed + length, depth + 1);
            }
            else
            {
                Count(field, isDelimited ? ObjectBytes + (length * GrowthOf(field)) : BytesOfNumber(field));
                reader.Advance(length);
            }
        }
    }

    /// <summary>A single number is part of its object. The parser keeps even a field that it does not know.</summary>
    private static int BytesOfNumber(FieldDescriptor? field) =>
        field is null or { FieldType: FieldType.Message } ? ObjectBytes : field.IsRepeated ? 2 * sizeof(long) : 0;

    private static int GrowthOf(FieldDescriptor? field) => field?.FieldType switch
    {
        null or FieldType.Bytes or FieldType.Double or FieldType.Float => 1,
        FieldType.String => sizeof(char),

        // Packed varints, in a list that doubles.
        _ => 2 * sizeof(uint),
    };

    private void Count(FieldDescriptor? field, long bytes)
    {
        if (field is { IsRepeated: true, FieldType: FieldType.Message } && field.MessageType == Command.Descriptor
            && ++commands > limits.QueuedCommands)
        {
            throw limits.TooManyCommands();
        }

        CheckGrowth(parsedBytes += bytes, limits);
    }

    /// <returns>The bytes of the field that are still to be read.</returns>
    private long ReadLength(WireType wire)
    {
        ulong varint = wire is WireType.Varint or WireType.LengthDelimited ? ReadVarint() : 0;
        ulong length = wire switch
        {
            WireType.LengthDelimited => varint,
            WireType.Fixed64 => sizeof(long),
            WireType.Fixed32 => sizeof(int),
            _ => 0,
        };
        return (long)Math.Min(length, (ulong)reader.Remaining);
    }

    private ulong ReadVarint()
    {
        ulong value = 0;
        for (int shift = 0; reader.TryRead(out byte next); shift += 7)
        {
            value |= shift < 64 ? (ulong)(next & 0x7f) << shift : 0;
            if (next < 0x80)
            {
                break;
            }
        }

        return value;
    }
}
