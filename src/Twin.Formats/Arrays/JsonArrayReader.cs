using System.Runtime.InteropServices;
using System.Text.Json;
using Twin.Formats.Files;

namespace Twin.Formats.Arrays;

/// <summary>
/// Lists the arrays of a JSON file: nested lists of numbers, alone or as members of objects. At any depth, an object
/// with <c>real</c> and <c>imag</c> is complex.
/// </summary>
internal static class JsonArrayReader
{
    private const int MaxBytes = 128 << 20;

    /// <returns>False for a file that does not start as JSON does.</returns>
    public static bool TryList(Stream seekable, ArrayFile file)
    {
        using var text = new StreamReader(seekable, leaveOpen: true);
        char[] head = new char[1024];
        int count = text.ReadBlock(head);
        if (head.AsSpan(0, count).TrimStart() is not ['[' or '{' or '/', ..])
        {
            return false;
        }

        if (seekable.Length > MaxBytes)
        {
            throw new InvalidDataException($"it is over the limit for JSON, {MaxBytes >> 20} MiB; use .npy or .mat");
        }

        try
        {
            var lenient = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = NpyHeader.MaxDimensions,
            };
            string whole = new string(head, 0, count) + text.ReadToEnd();
            List("", file.Keep(JsonDocument.Parse(whole, lenient)).RootElement, file);
            return true;
        }
        catch (Exception bad) when (bad is JsonException or InvalidOperationException)
        {
            string where = bad is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
            throw new InvalidDataException(
                $"this JSON is damaged or cut short{where}; it may hold only finite numbers, with a decimal point");
        }
    }

    private static bool IsComplex(JsonElement value) => value.ValueKind == JsonValueKind.Object
        && value.TryGetProperty("real", out _) && value.TryGetProperty("imag", out _);

    private static void List(string name, JsonElement value, ArrayFile file)
    {
        if (value.ValueKind == JsonValueKind.Object && !IsComplex(value))
        {
            foreach (JsonProperty member in value.EnumerateObject())
            {
                List(Problems.Join(name, member.Name), member.Value, file);
            }

            return;
        }

        (List<int> shape, int parts) = ([], 1);
        JsonElement first = value;
        while (IsComplex(first) || (first.ValueKind == JsonValueKind.Array && first.GetArrayLength() > 0))
        {
            if (IsComplex(first))
            {
                (first, parts) = (first.GetProperty("real"), 2);
            }
            else
            {
                shape.Add(first.GetArrayLength());
                first = first[0];
            }
        }

        if (first.ValueKind is JsonValueKind.Number or JsonValueKind.Null)
        {
            var header = new NpyHeader(parts == 2 ? "<c16" : "<f8", FortranOrder: false, shape, 0);
            file.Add(name, header, () => NpyArray.Filled(header, data => Fill(
                value, [.. shape], MemoryMarshal.Cast<byte, double>(data.Span), parts, parts == 2 ? null : 0)));
        }
        else
        {
            file.AddUnreadable(name, "this is no list of numbers; write a complex array as {\"real\": , \"imag\": }");
        }
    }

    /// <param name="part">0 within the real parts, 1 within the imaginary ones, and null before they part.</param>
    private static void Fill(JsonElement value, ReadOnlySpan<int> shape, Span<double> numbers, int parts, int? part)
    {
        if (part is null && IsComplex(value))
        {
            Fill(value.GetProperty("real"), shape, numbers, parts, 0);
            Fill(value.GetProperty("imag"), shape, numbers, parts, 1);
        }
        else if (shape.IsEmpty && value.ValueKind is JsonValueKind.Number or JsonValueKind.Null)
        {
            numbers[part ?? 0] = value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble();
        }
        else if (!shape.IsEmpty && value.ValueKind == JsonValueKind.Array && value.GetArrayLength() == shape[0])
        {
            int length = numbers.Length / shape[0];
            foreach ((int i, JsonElement item) in value.EnumerateArray().Index())
            {
                Fill(item, shape[1..], numbers.Slice(i * length, length), parts, part);
            }
        }
        else
        {
            string needed = shape.IsEmpty ? "a number" : $"a list of {shape[0]}";
            throw new InvalidDataException(
                $"{Problems.Quote(value.GetRawText())} stands where {needed} must; give all rows the same length");
        }
    }
}
