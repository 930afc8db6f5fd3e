using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Twin.Server.Tests.Support;

/// <summary>Fills any message by its descriptor, with values that are hard on a text format.</summary>
internal sealed class RandomMessages(int seed)
{
    private static readonly string[] Texts =
        ["", "null", "7", " a ", "\"\\/\n\t\0", "</script>", "ü\u2028📡", "true", "1,5"];

    private static readonly double[] Reals = [0, 1, -0.1, 1e21, 5e-324, double.MaxValue, Math.PI];

    private readonly Random random = new(seed);

    public IMessage Of(MessageDescriptor type, int depth = 0)
    {
        IMessage message = type.Parser.ParseFrom(ByteString.Empty);
        foreach (FieldDescriptor field in type.Fields.InDeclarationOrder().Where(_ => random.Next(8) >= depth + 1))
        {
            if (field.IsMap)
            {
                ((IDictionary)field.Accessor.GetValue(message))[Value(field.MessageType.Fields[1], depth)] =
                    Value(field.MessageType.Fields[2], depth);
            }
            else if (field.IsRepeated)
            {
                for (int count = random.Next(3); count > 0; count--)
                {
                    ((IList)field.Accessor.GetValue(message)).Add(Value(field, depth));
                }
            }
            else if (field.RealContainingOneof is not { } oneof || random.Next(oneof.Fields.Count) == 0)
            {
                field.Accessor.SetValue(message, Value(field, depth));
            }
        }

        return message;
    }

    private T Pick<T>(params IList<T> choices) => choices[random.Next(choices.Count)];

    private object Value(FieldDescriptor field, int depth) => field.FieldType switch
    {
        FieldType.Message => Of(field.MessageType, depth + 1),
        FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, Pick(field.EnumType.Values).Number),
        FieldType.String => Pick(Texts),
        FieldType.Bytes => ByteString.CopyFromUtf8(Pick(Texts)),
        FieldType.Bool => Pick(true, false),
        FieldType.Double => Pick(Reals),
        FieldType.Float => Pick(0f, 0.1f, float.MaxValue, float.Epsilon),
        FieldType.UInt32 or FieldType.Fixed32 => Pick(0u, 3u, uint.MaxValue),
        FieldType.UInt64 or FieldType.Fixed64 => Pick(0ul, (1ul << 53) + 1, ulong.MaxValue),
        FieldType.Int64 or FieldType.SInt64 or FieldType.SFixed64 => Pick(0L, long.MinValue),
        _ => (object)Pick(0, int.MinValue),
    };
}
