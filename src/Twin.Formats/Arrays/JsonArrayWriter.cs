using System.Text.Json;

namespace Twin.Formats.Arrays;

/// <summary>
/// Writes arrays as one object of nested lists, in NumPy's order. A complex array is an object with <c>real</c> and
/// <c>imag</c>, and a number that is not finite is null.
/// </summary>
internal static class JsonArrayWriter
{
    public static void Write(Stream output, IReadOnlyList<OutputArray> arrays)
    {
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (OutputArray array in arrays)
            {
                json.WritePropertyName(array.Name);
                if (array.Parts == 1)
                {
                    WritePart(json, array, 0);
                    continue;
                }

                json.WriteStartObject();
                json.WritePropertyName("real");
                WritePart(json, array, 0);
                json.WritePropertyName("imag");
                WritePart(json, array, 1);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    private static void WritePart(Utf8JsonWriter json, OutputArray array, int part)
    {
        using IEnumerator<double> values = array.Batches
            .SelectMany(batch => Enumerable.Range(0, batch.Length / array.Parts), (batch, i) =>
                batch.Span[(i * array.Parts) + part])
            .GetEnumerator();
        WriteNested(array.NumpyShape);

        void WriteNested(ReadOnlySpan<long> shape)
        {
            if (!shape.IsEmpty)
            {
                json.WriteStartArray();
                for (long i = 0; i < shape[0]; i++)
                {
                    WriteNested(shape[1..]);
                }

                json.WriteEndArray();
                if (json.BytesPending > 1 << 16)
                {
                    json.Flush();
                }
            }
            else if (!values.MoveNext() || !double.IsFinite(values.Current))
            {
                json.WriteNullValue();
            }
            else if (array.Type == ElementType.Text)
            {
                json.WriteStringValue(array.Texts[(int)values.Current]);
            }
            else
            {
                json.WriteNumberValue(values.Current);
            }
        }
    }
}
