using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Server.Json;

/// <summary>
/// A request's body: strict JSON, whose values are read as a scenario file's are. So a misspelt key is refused by name,
/// and a JSON scenario can be sent as it is.
/// </summary>
internal ref struct JsonRequest
{
    // Of the tree, of each field's path, and of the message and the copy that checking it makes.
    private const int ValueBytes = 112, ContainerBytes = 512, KeyBytes = 384, BytesPerCharacter = 5;

    private readonly ReadOnlySpan<byte> text;
    private Utf8JsonReader reader;
    private int line = 1;
    private int lineCountedTo;

    public JsonRequest(ReadOnlySpan<byte> body)
    {
        text = body.StartsWith("\uFEFF"u8) ? body[3..] : body;
        reader = new(text, new JsonReaderOptions { MaxDepth = ScenarioLimits.YamlDepth });
    }

    /// <summary>Finds what <see cref="Read"/> would allocate, without allocating.</summary>
    /// <exception cref="InputException">It is not JSON.</exception>
    public readonly long Weigh()
    {
        if (text.Trim(" \t\r\n"u8).IsEmpty)
        {
            // It may be all that a failed command left in a pipe, and would then act on the first twin.
            throw new InputException("", "the request is empty; send a JSON object, such as {}");
        }

        long bytes = 0;
        Utf8JsonReader ahead = reader;
        try
        {
            while (ahead.Read())
            {
                bytes += (BytesPerCharacter * (long)ahead.ValueSpan.Length) + ahead.TokenType switch
                {
                    JsonTokenType.StartObject or JsonTokenType.StartArray => ContainerBytes,
                    JsonTokenType.EndObject or JsonTokenType.EndArray => 0,
                    JsonTokenType.PropertyName => KeyBytes,
                    _ => ValueBytes,
                };
            }
        }
        catch (JsonException fault)
        {
            // The rest of its message is the place again, and advice for the programmer who called the reader.
            string cause = fault.Message.Split([" LineNumber:", " Change the reader"], StringSplitOptions.None)[0];
            throw new InputException(
                "",
                $"the request is not valid JSON at line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1} "
                + $"({cause[..Math.Min(cause.Length, 200)].TrimEnd('.')}); put keys and text in double quotes, "
                + "and check the commas and brackets");
        }

        return bytes;
    }

    /// <summary>Call <see cref="Weigh"/> first, which checks the syntax.</summary>
    /// <exception cref="InputException">With every key and value that does not fit the message.</exception>
    public T Read<T>()
        where T : IMessage, new()
    {
        reader.Read();
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException("", "the request must be one JSON object, such as {}");
        }

        var problems = new Problems();
        try
        {
            T message = MessageReader.Read<T>(ReadValue(), new SourceLines(""), problems);
            problems.ThrowIfErrors();
            return message;
        }
        catch (InputException refused)
        {
            // Every error of the API starts with its field's path.
            throw new InputException([.. refused.Errors.Select(error => new Problem(error) { Line = 0 })]);
        }
    }

    private YamlNode ReadValue()
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var map = new YamlMap(0, []);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    YamlScalar key = ReadScalar(CountLines());
                    reader.Read();
                    map.Entries.Add((key, ReadValue()));
                }

                return map;
            case JsonTokenType.StartArray:
                var list = new YamlList(0, []);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    list.Items.Add(ReadValue());
                }

                return list;
            default:
                return ReadScalar(0);
        }
    }

    /// <summary>Only null is plain: JSON's numbers need none of the guesses about YAML's unquoted text.</summary>
    private YamlScalar ReadScalar(int onLine)
    {
        try
        {
            string value = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName
                ? reader.GetString()!
                : Encoding.UTF8.GetString(reader.ValueSpan);
            return new(onLine, value, IsPlain: reader.TokenType == JsonTokenType.Null, Start: 0);
        }
        catch (InvalidOperationException)
        {
            throw new InputException("", $"the text on line {CountLines()} is not valid Unicode; send it as UTF-8");
        }
    }

    private int CountLines()
    {
        int end = (int)reader.TokenStartIndex;
        line += text[lineCountedTo..end].Count((byte)'\n');
        lineCountedTo = end;
        return line;
    }
}
