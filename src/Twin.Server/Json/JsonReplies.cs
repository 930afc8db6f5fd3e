using System.Buffers;
using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Twin.Protocol;
using BadRequest = Google.Rpc.BadRequest;

namespace Twin.Server.Json;

/// <summary>
/// Writes a call's replies, one to a line, in protobuf's JSON mapping with the protos' field names and with default
/// values. Unlike <see cref="JsonFormatter"/> it waits for a slow reader, so a reply's text is never held whole.
/// </summary>
internal sealed class JsonReplies(HttpResponse response) : IDisposable
{
    public const string MediaType = "application/json";
    public const string StreamMediaType = "application/x-ndjson";

    private const int MaxUnflushedBytes = 32 << 10;

    // No browser takes a reply for markup: it has its type, and `nosniff`.
    private readonly Utf8JsonWriter json = new(
        response.BodyWriter, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true });

    private long flushedBytes;

    /// <summary>Whether a request is for the API, and is neither gRPC nor gRPC-Web.</summary>
    public static bool AreExpectedBy(HttpRequest request) =>
        request.Path.StartsWithSegments($"/{TwinService.Descriptor.FullName}")
        && request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) != true;

    public static async Task RefuseAsync(HttpResponse response, StatusCode code, string message)
    {
        using var replies = new JsonReplies(response);
        await replies.WriteErrorAsync(new(new Status(code, message)));
    }

    public static string NameOf(StatusCode code) => JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString());

    /// <summary>Leaves the end of the line unflushed.</summary>
    public async Task WriteAsync(IMessage message, string mediaType)
    {
        await StartAsync(mediaType);
        await WriteMessageAsync(message);
        EndLine();
    }

    /// <summary>As the whole reply, or where a stream has begun, as its last line.</summary>
    public async Task WriteErrorAsync(JsonError error)
    {
        bool endsStream = response.HasStarted;
        if (endsStream)
        {
            json.WriteStartObject();
            json.WritePropertyName("error");
        }
        else if (response.StatusCode == StatusCodes.Status200OK)
        {
            response.StatusCode = error.HttpStatus;
        }

        await StartAsync(MediaType);
        json.WriteStartObject();
        json.WriteNumber("code", (int)error.Status.StatusCode);
        json.WriteString("status", NameOf(error.Status.StatusCode));
        json.WriteString("message", error.Status.Detail);
        json.WritePropertyName("field_violations");
        json.WriteStartArray();
        foreach (BadRequest.Types.FieldViolation violation in error.Details?.FieldViolations ?? [])
        {
            json.WriteStartObject();
            json.WriteString("field", violation.Field);
            json.WriteString("description", violation.Description);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (error.OldestBlock is not null)
        {
            json.WriteString("oldest_block", error.OldestBlock);
        }

        json.WriteEndObject();
        if (endsStream)
        {
            json.WriteEndObject();
        }

        EndLine();
    }

    public void Dispose() => json.Dispose();

    private Task StartAsync(string mediaType)
    {
        if (response.HasStarted)
        {
            return Task.CompletedTask;
        }

        response.ContentType = mediaType;
        return response.StartAsync();
    }

    private void EndLine()
    {
        json.Flush();
        json.Reset();
        flushedBytes = 0;
        response.BodyWriter.Write("\n"u8);
    }

    private async ValueTask WriteMessageAsync(IMessage message)
    {
        json.WriteStartObject();
        foreach (FieldDescriptor field in message.Descriptor.Fields.InDeclarationOrder())
        {
            if (JsonFields.IsWritten(field, message))
            {
                json.WritePropertyName(field.Name);
                await WriteFieldAsync(field, field.Accessor.GetValue(message));
            }
        }

        json.WriteEndObject();
    }

    private async ValueTask WriteFieldAsync(FieldDescriptor field, object value)
    {
        if (field.IsMap)
        {
            json.WriteStartObject();
            foreach (DictionaryEntry entry in (IDictionary)value)
            {
                json.WritePropertyName($"{entry.Key}");
                await WriteValueAsync(field.MessageType.Fields[2], entry.Value!);
            }

            json.WriteEndObject();
        }
        else if (field.IsRepeated)
        {
            json.WriteStartArray();
            foreach (object item in (IList)value)
            {
                await WriteValueAsync(field, item);
            }

            json.WriteEndArray();
        }
        else
        {
            await WriteValueAsync(field, value);
        }
    }

    private ValueTask WriteValueAsync(FieldDescriptor field, object value)
    {
        if (value is IMessage message)
        {
            return WriteMessageAsync(message);
        }

        WriteScalar(field, value);
        return json.BytesCommitted + json.BytesPending - flushedBytes < MaxUnflushedBytes ? default : FlushAsync();
    }

    private async ValueTask FlushAsync()
    {
        json.Flush();
        flushedBytes = json.BytesCommitted;
        await response.BodyWriter.FlushAsync(response.HttpContext.RequestAborted);
    }

    private void WriteScalar(FieldDescriptor field, object value)
    {
        switch (value)
        {
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case float number when float.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case uint number:
                json.WriteNumberValue(number);
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case ByteString bytes:
                json.WriteBase64StringValue(bytes.Span);
                break;
            case Enum choice when field.EnumType.FindValueByNumber(Convert.ToInt32(choice)) is { } known:
                json.WriteStringValue(known.Name);
                break;
            case Enum choice:
                json.WriteNumberValue(Convert.ToInt32(choice));
                break;
            default:
                // Text, and what a JSON number cannot hold: 64 bits, NaN and Infinity.
                json.WriteStringValue(value.ToString());
                break;
        }
    }
}
