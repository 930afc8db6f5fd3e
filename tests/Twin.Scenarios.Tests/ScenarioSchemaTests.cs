using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios.Tests;

/// <summary>Derives scenarios/scenario.schema.json from the protos and the ranges, and keeps it current.</summary>
public sealed class ScenarioSchemaTests
{
    private const string UpdateVariable = "TWIN_UPDATE_SCHEMA";

    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ProtoComments comments = new();

    [Fact]
    public void TheShippedSchemaIsCurrent()
    {
        string path = Path.Combine(Given.RepositoryRoot, "scenarios", "scenario.schema.json");
        JsonObject derived = Derive();
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(path, derived.ToJsonString(Layout) + "\n");
        }

        Assert.True(
            JsonNode.DeepEquals(derived, JsonNode.Parse(File.ReadAllText(path))),
            $"The schema is stale. Run: {UpdateVariable}=1 dotnet test tests/Twin.Scenarios.Tests --filter "
            + "ScenarioSchema");
    }

    [Fact]
    public void TheReferenceNamesEveryKeyAndValue()
    {
        string reference = File.ReadAllText(Path.Combine(Given.RepositoryRoot, "docs", "scenarios.md"));
        FieldDescriptor[] fields =
        [
            .. ProtoComments.MessagesIn(Scenario.Descriptor)
                .Except([Calibration.Descriptor, LayerCalibration.Descriptor])
                .Where(type => type.File != TracedPaths.Descriptor.File)
                .SelectMany(type => type.Fields.InDeclarationOrder()),
        ];
        var values = fields.Where(field => field.FieldType == FieldType.Enum)
            .SelectMany(field => Spelling.Choices(field.EnumType));

        Assert.All(
            fields.Select(field => field.Name).Concat(values),
            name => Assert.Matches($@"`[^`\n]*\b{name}\b[^`\n]*`", reference));
    }

    private static JsonObject Number(string type, Bounds range) =>
        range == Bounds.Finite
            ? new() { ["type"] = type }
            : new() { ["type"] = type, ["minimum"] = range.Min, ["maximum"] = range.Max };

    private static JsonObject Described(JsonObject schema, string description)
    {
        if (description.Length == 0)
        {
            return schema;
        }

        // Draft 7 ignores whatever stands beside a reference.
        schema = schema.ContainsKey("$ref") ? new() { ["allOf"] = new JsonArray(schema) } : schema;
        schema.Insert(0, "description", description);
        return schema;
    }

    private JsonObject Derive()
    {
        JsonObject root = Message(Scenario.Descriptor);
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "Twin scenario");
        root["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        root["definitions"] = new JsonObject(ProtoComments.MessagesIn(Scenario.Descriptor).Skip(1)
            .Select(type => KeyValuePair.Create<string, JsonNode?>(type.Name, Message(type))));
        return root;
    }

    private JsonObject Message(MessageDescriptor type)
    {
        IList<FieldDescriptor> fields = type.Fields.InDeclarationOrder();
        var schema = new JsonObject
        {
            ["type"] = new JsonArray("object", "null"),
            ["properties"] = new JsonObject(fields.Select(
                field => KeyValuePair.Create<string, JsonNode?>(field.Name, Field(field)))),
            ["additionalProperties"] = false,
        };

        // The lowerCamel spellings are allowed, but not offered for completion.
        string camel = string.Join('|', fields.Where(f => f.JsonName != f.Name).Select(f => f.JsonName));
        if (camel.Length > 0)
        {
            schema["patternProperties"] = new JsonObject { [$"^({camel})$"] = true };
        }

        if (type == Position.Descriptor)
        {
            schema["type"]!.AsArray().Add("array");
            (schema["items"], schema["minItems"], schema["maxItems"]) = (Value(fields[0]), 2, 3);
        }

        return Described(schema, comments.Of(type));
    }

    private JsonObject Field(FieldDescriptor field)
    {
        JsonObject schema = field.IsRepeated
            ? new() { ["type"] = new JsonArray("array", "null"), ["items"] = Value(field) }
            : Value(field);
        if (comments.NumericDefaultOf(field) is { } stated)
        {
            schema["default"] = stated;
        }

        return Described(schema, comments.Of(field));
    }

    private JsonObject Value(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message => new() { ["$ref"] = $"#/definitions/{field.MessageType.Name}" },
        FieldType.Enum => Choices(field.EnumType),
        FieldType.Bool => new() { ["type"] = "boolean" },
        FieldType.Bytes => new() { ["type"] = "string", ["contentEncoding"] = "base64" },

        // An id such as 7 needs no quotes, and protobuf's JSON puts a 64-bit number in them.
        FieldType.String => new() { ["type"] = new JsonArray("string", "number") },
        FieldType.UInt64 =>
            new() { ["type"] = new JsonArray("integer", "string"), ["minimum"] = 0, ["pattern"] = "^[0-9]+$" },
        FieldType.UInt32 =>
            Number("integer", FieldRanges.Of(field) == Bounds.Finite ? new(0, uint.MaxValue) : FieldRanges.Of(field)),
        _ => Number("number", FieldRanges.Of(field)),
    };

    private JsonObject Choices(EnumDescriptor type) => new()
    {
        ["anyOf"] = new JsonArray(
        [
            .. type.Values.Skip(1).Select(
                value => Described(new() { ["const"] = Spelling.ShortName(value) }, comments.Of(value))),
            new JsonObject
            {
                ["type"] = "string",
                ["pattern"] = $"^({string.Join('|', type.Values.Select(value => value.Name))})$",
            },
        ]),
    };
}
