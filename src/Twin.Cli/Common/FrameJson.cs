using Google.Protobuf;
using Google.Protobuf.Reflection;
using Twin.Protocol;
using Twin.Server.Json;

namespace Twin.Cli.Common;

/// <summary>Frames as <see cref="JsonFormatter"/> spells them, with the fields of <see cref="JsonFields"/>.</summary>
internal static class FrameJson
{
    private static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    /// <returns>One line, without its end.</returns>
    public static string Format(Frame frame)
    {
        using var line = new StringWriter();
        Write(line, frame);
        return line.ToString();
    }

    private static void Write(TextWriter line, IMessage message)
    {
        string separator = "{ \"";
        foreach (FieldDescriptor field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            if (JsonFields.IsWritten(field, message))
            {
                line.Write(separator);
                line.Write(field.Name);
                line.Write("\": ");
                WriteValue(line, field.Accessor.GetValue(message));
                separator = ", \"";
            }
        }

        line.Write(" }");
    }

    private static void WriteValue(TextWriter line, object value)
    {
        if (value is not IList<UserFrame> { Count: > 0 } users)
        {
            Formatter.WriteValue(line, value);
            return;
        }

        for (int i = 0; i < users.Count; i++)
        {
            line.Write(i == 0 ? "[ " : ", ");
            Write(line, users[i]);
        }

        line.Write(" ]");
    }
}
