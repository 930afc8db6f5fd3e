using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;
using Twin.Protocol;

namespace Twin.Server.Json;

/// <summary>Describes the JSON calls in OpenAPI 3.0, from the protos and their comments.</summary>
internal sealed class OpenApiDocument
{
    private const string ErrorName = "Error";

    private const string ErrorSchema = """
        {
          "type": "object",
          "description": "Why a call was refused, or a stream ended badly.",
          "required": ["code", "status", "message", "field_violations"],
          "properties": {
            "code": {"type": "integer", "description": "The gRPC status code."},
            "status": {"type": "string", "description": "Its name, such as NOT_FOUND."},
            "message": {"type": "string", "description": "The field, the cause and the remedy, for people."},
            "field_violations": {
              "type": "array",
              "description": "The errors in `message` that have a field. Empty if that is over 1,000 bytes.",
              "items": {
                "type": "object",
                "properties": {"field": {"type": "string"}, "description": {"type": "string"}}
              }
            },
            "oldest_block": {"type": "string", "description": "Where a block has left the history: the oldest held."}
          },
          "additionalProperties": false
        }
        """;

    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static byte[]? text;

    private readonly JsonObject schemas = new() { [ErrorName] = JsonNode.Parse(ErrorSchema) };

    public static Task WriteAsync(HttpResponse response, string version)
    {
        text ??= JsonSerializer.SerializeToUtf8Bytes(new OpenApiDocument().Describe(LoadService(), version), Layout);
        return Results.Bytes(text, JsonReplies.MediaType).ExecuteAsync(response.HttpContext);
    }

    /// <summary>The generated descriptors leave comments out, so the build embeds a set that has them.</summary>
    private static ServiceDescriptor LoadService()
    {
        using Stream resource = typeof(OpenApiDocument).Assembly.GetManifestResourceStream("api.binpb")!;
        FileDescriptorSet files = FileDescriptorSet.Parser.ParseFrom(resource);
        return FileDescriptor.BuildFromByteStrings(files.File.Select(file => file.ToByteString()))
            .SelectMany(file => file.Services)
            .Single(service => service.FullName == TwinService.Descriptor.FullName);
    }

    private static string CommentOf(DescriptorBase item) =>
        (item.Declaration?.LeadingComments ?? "").Replace("\n ", "\n").Trim();

    private static JsonObject Described(JsonObject schema, string description)
    {
        if (description.Length > 0)
        {
            // Whatever stands beside a reference is ignored.
            schema = schema.ContainsKey("$ref") ? new() { ["allOf"] = new JsonArray(schema) } : schema;
            schema["description"] = description;
        }

        return schema;
    }

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/components/schemas/{name}" };

    private static JsonObject Scalar(string type, string format) => new() { ["type"] = type, ["format"] = format };

    private static JsonObject Body(string description, string mediaType, JsonObject schema) => new()
    {
        ["description"] = description,
        ["content"] = new JsonObject { [mediaType] = new JsonObject { ["schema"] = schema } },
    };

    private JsonObject Describe(ServiceDescriptor service, string version) => new()
    {
        ["openapi"] = "3.0.3",
        ["info"] = new JsonObject { ["title"] = "Twin", ["version"] = version, ["description"] = CommentOf(service) },
        ["paths"] = new JsonObject(service.Methods.Where(method => !method.IsClientStreaming).Select(method =>
            KeyValuePair.Create<string, JsonNode?>(
                $"/{service.FullName}/{method.Name}", new JsonObject { ["post"] = Operation(method) }))),

        // Whether a token is needed depends on how the server was started.
        ["security"] = JsonNode.Parse("""[{"token": []}, {}]"""),
        ["components"] = new JsonObject
        {
            ["securitySchemes"] = JsonNode.Parse("""{"token": {"type": "http", "scheme": "bearer"}}"""),
            ["schemas"] = schemas,
        },
    };

    private JsonObject Operation(MethodDescriptor method)
    {
        JsonObject request = Body("{} at least.", JsonReplies.MediaType, Message(method.InputType));
        request["required"] = true;
        JsonObject reply = Message(method.OutputType);
        if (method.IsServerStreaming)
        {
            schemas[method.OutputType.Name]!["properties"]!["error"] =
                Described(Reference(ErrorName), "Alone on the last line, if the call's status is not OK.");
        }

        return new()
        {
            ["operationId"] = method.Name,
            ["description"] = CommentOf(method),
            ["requestBody"] = request,
            ["responses"] = new JsonObject
            {
                ["200"] = method.IsServerStreaming
                    ? Body("A stream, with one such object on each line.", JsonReplies.StreamMediaType, reply)
                    : Body("The reply.", JsonReplies.MediaType, reply),
                ["default"] = Body("A refusal.", JsonReplies.MediaType, Reference(ErrorName)),
            },
        };
    }

    private JsonObject Message(MessageDescriptor type)
    {
        // Entered before its fields are, which may lead back to it.
        var properties = new JsonObject();
        string name = NameOf(type);
        if (schemas.TryAdd(name, Described(new() { ["type"] = "object" }, CommentOf(type))))
        {
            schemas[name]!["properties"] = properties;
            schemas[name]!["additionalProperties"] = false;
            foreach (FieldDescriptor field in type.Fields.InDeclarationOrder())
            {
                properties[field.Name] = Described(Field(field), $"{CommentOf(field)} {OneofNote(field)}".Trim());
            }
        }

        return Reference(name);
    }

    private static string NameOf(IDescriptor type) => type.FullName[(type.File.Package.Length + 1)..];

    private static string OneofNote(FieldDescriptor field) => field.RealContainingOneof is { } oneof
        ? $"At most one of {string.Join(", ", oneof.Fields.Select(rival => $"`{rival.Name}`"))}. {CommentOf(oneof)}"
        : "";

    private JsonObject Field(FieldDescriptor field) =>
        field.IsMap ? new() { ["type"] = "object", ["additionalProperties"] = Value(field.MessageType.Fields[2]) }
        : field.IsRepeated ? new() { ["type"] = "array", ["items"] = Value(field) }
        : Value(field);

    private JsonObject Value(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message => Message(field.MessageType),
        FieldType.Enum => Choices(field.EnumType),
        FieldType.Bool => new() { ["type"] = "boolean" },
        FieldType.String => new() { ["type"] = "string" },
        FieldType.Bytes => Scalar("string", "byte"),
        FieldType.Double => Scalar("number", "double"),
        FieldType.Float => Scalar("number", "float"),
        FieldType.UInt64 or FieldType.Fixed64 => Scalar("string", "uint64"),
        FieldType.Int64 or FieldType.SInt64 or FieldType.SFixed64 => Scalar("string", "int64"),
        FieldType.UInt32 or FieldType.Fixed32 => Scalar("integer", "int64"),
        _ => Scalar("integer", "int32"),
    };

    private JsonObject Choices(EnumDescriptor type)
    {
        IEnumerable<string> meanings = type.Values.Where(value => CommentOf(value).Length > 0)
            .Select(value => $"- {value.Name}: {CommentOf(value)}");
        var schema = new JsonObject
        {
            ["type"] = "string",
            ["enum"] = new JsonArray([.. type.Values.Select(value => (JsonNode)value.Name)]),
        };
        schemas.TryAdd(NameOf(type), Described(schema, string.Join('\n', [CommentOf(type), .. meanings]).Trim()));
        return Reference(NameOf(type));
    }
}
