using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>The paths from one node of a NIST Q-D scene to another, as its text or JSON output has them.</summary>
/// <param name="Source">For messages.</param>
/// <param name="HasOtherArrays">The nodes have more antenna arrays than the first of each, which this is for.</param>
internal sealed partial record QdLink(int From, int To, List<QdLink.Step> Steps, TextSource Source, bool HasOtherArrays)
{
    /// <summary>In the order of a text file's lines.</summary>
    private static readonly string[] Keys = ["delay", "gain", "phase", "aodel", "aodaz", "aoael", "aoaaz"];

    /// <summary>From a name such as <c>Tx0Rx1.txt</c>.</summary>
    public static (int From, int To)? NodesOf(string path) =>
        TextName().Match(Path.GetFileName(path)) is { Success: true } name
            ? (int.Parse(name.Groups[1].Value), int.Parse(name.Groups[2].Value))
            : null;

    public static bool IsJson(TextSource source) => JsonStart().IsMatch(source.Head);

    /// <summary>A count, and then a line of that many delays.</summary>
    public static bool IsText(TextSource source) =>
        source.HeadLines.Select(line => line.Trim()).SkipWhile(line => line is "" or "0").ToArray()
            is [var count, var delays, ..]
        && uint.TryParse(count, out uint paths) && delays.Split(',') is var cells && cells.Length == paths
        && cells.Any(cell => TableFields.TryNumber(cell, out double delayS) && delayS is > 0 and < 1e-3);

    /// <param name="steps">As the scene says.</param>
    public static QdLink ReadText(TextSource source, int? steps)
    {
        var lines = new NumberLines(source);
        List<Step> blocks = [];
        for (long paths = 0; lines.NextText() is { } line;)
        {
            const string What = "the number of a step's paths";
            int count = lines.Count(lines.Parse(line, What, 1, 1)[0], What, PathLimits.PathsAtPoint);
            CheckSize(paths += count, blocks.Count, source, source.Line);
            string what = $"a value for each of {count:N0} paths";
            blocks.Add(new(
                source.Line, Array.ConvertAll(Keys, _ => count == 0 ? [] : lines.Next(what, count, count).ToArray())));
        }

        if (blocks.Count == 0)
        {
            throw source.Error(0, "the file is blank; trace the scene again");
        }

        // Each step has a block for each pair of arrays.
        int pairs = blocks.Count > steps && blocks.Count % steps == 0 ? blocks.Count / steps.Value : 1;
        (int from, int to) = NodesOf(source.Name) ?? (0, 1);
        return new(from, to, [.. blocks.Where((_, block) => block % pairs == 0)], source, pairs > 1);
    }

    /// <summary>JSON Lines, with an object for each pair of arrays.</summary>
    public static List<QdLink> ReadJson(TextSource source)
    {
        ReadOnlySpan<byte> text = ToUtf8(source);
        var json = new Utf8JsonReader(text, new() { AllowMultipleValues = true, AllowTrailingCommas = true });
        Dictionary<(int From, int To), QdLink> links = [];
        (long line, int counted, long paths, bool hasOtherArrays) = (1, 0, 0, false);
        try
        {
            while (json.Read())
            {
                if (json.TokenType == JsonTokenType.StartObject)
                {
                    line += text[counted..(counted = (int)json.TokenStartIndex)].Count((byte)'\n');
                    QdLink link = ReadObject(ref json, source, line);
                    hasOtherArrays |= link.HasOtherArrays;
                    if (!link.HasOtherArrays && !links.TryAdd((link.From, link.To), link))
                    {
                        throw source.Error(line, $"node {link.From} to node {link.To} comes twice; keep one run");
                    }

                    // Every link is there in both directions.
                    paths += link.HasOtherArrays ? 0 : link.Steps.Sum(step => step.Count);
                    CheckSize(paths / 2, link.Steps.Count, source, line);
                }
            }
        }
        catch (JsonException broken)
        {
            throw source.Error(
                1 + (broken.LineNumber ?? 0),
                $"this is not well-formed JSON: {Problems.Printable(broken.Message.Split(". ")[0])}");
        }
        catch (Exception wrong) when (wrong is InvalidOperationException or FormatException or OverflowException)
        {
            throw source.Error(line, "this is not Q-D's output, which holds numbers and lists of them");
        }

        return [.. links.Values.Select(link => link with { HasOtherArrays = hasOtherArrays })];
    }

    private static QdLink ReadObject(ref Utf8JsonReader json, TextSource source, long line)
    {
        Dictionary<string, int> numbers = [];
        var lists = new List<double[]>?[Keys.Length];
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            // Scenes with sensing targets spell the keys in camel case.
            string key = json.GetString()!.Replace("_", "").ToLowerInvariant();
            json.Read();
            if (key is "tx" or "rx" or "paatx" or "paarx")
            {
                numbers[key] = checked((ushort)json.GetDouble());
            }
            else if (Array.IndexOf(Keys, key) is >= 0 and int index)
            {
                lists[index] = ReadSteps(ref json);
            }
            else
            {
                json.Skip();
            }
        }

        if (Array.IndexOf(lists, null) >= 0 || !numbers.TryGetValue("tx", out int from)
            || !numbers.TryGetValue("rx", out int to))
        {
            throw source.Error(line, "Q-D's output has TX, RX, Delay, Gain, Phase, AODEL, AODAZ, AOAEL and AOAAZ, "
                + "and this lacks some; give qdOutput.json");
        }

        if (lists.Any(list => !list!.Select(step => step.Length).SequenceEqual(lists[0]!.Select(step => step.Length))))
        {
            throw source.Error(line, "the lists differ in their numbers of steps or paths; write the file again");
        }

        // A step with no path is written as one of nulls.
        return new(
            from, to,
            [.. lists[0]!.Select((delays, step) =>
                new Step(line, Array.ConvertAll(lists, list => delays is [double.NaN] ? [] : list![step])))],
            source, numbers.GetValueOrDefault("paatx") + numbers.GetValueOrDefault("paarx") > 0);
    }

    private static List<double[]> ReadSteps(ref Utf8JsonReader json)
    {
        List<double[]> steps = [];
        List<double> values = [];
        int depth = json.CurrentDepth;
        do
        {
            if (json.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
            {
                values.Add(json.TokenType == JsonTokenType.Null ? double.NaN : json.GetDouble());
            }

            // MATLAB writes a list of one as a bare number.
            if (json.TokenType != JsonTokenType.StartArray
                && (json.CurrentDepth == depth + 1 || (json.CurrentDepth == depth && values.Count > 0)))
            {
                steps.Add([.. values]);
                values.Clear();
            }
        }
        while ((json.CurrentDepth > depth || json.TokenType == JsonTokenType.StartArray)
            && steps.Count <= PathLimits.Points && json.Read());
        return steps;
    }

    /// <summary>One line may hold all of a file, so it is not read by lines.</summary>
    private static ReadOnlySpan<byte> ToUtf8(TextSource source)
    {
        var bytes = new MemoryStream();
        using var writer = new StreamWriter(bytes, new UTF8Encoding(false), leaveOpen: true);
        char[] block = new char[64 * 1024];
        for (int count; (count = source.Read(block.AsSpan())) > 0; source.BeginItem())
        {
            writer.Write(block, 0, count);
            if (bytes.Length > PathLimits.JsonBytes)
            {
                throw source.Error(0, $"it is over the limit of {PathLimits.JsonBytes >> 20} MiB; trace fewer steps");
            }
        }

        writer.Flush();
        return bytes.GetBuffer().AsSpan(0, (int)bytes.Length).TrimEnd("\0\u001A"u8);
    }

    private static void CheckSize(long paths, int steps, TextSource source, long line)
    {
        if (paths > PathLimits.Paths || steps > PathLimits.Points)
        {
            throw source.Error(
                line, $"there are more than {PathLimits.Paths:N0} paths or {PathLimits.Points:N0} steps, the limits; "
                + "trace fewer");
        }
    }

    [GeneratedRegex(@"^Tx([0-9]{1,5})Rx([0-9]{1,5})\.txt(\.gz)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TextName();

    [GeneratedRegex("""^\s*(\[\s*)?\{\s*"(tx|rx|paa_?[tr]x|delay|ao[ad](az|el))"\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex JsonStart();

    /// <param name="Values">For each of <see cref="Keys"/>, one for each path.</param>
    internal sealed record Step(long Line, double[][] Values)
    {
        public int Count => Values[0].Length;

        /// <summary>With the phase as the file has it.</summary>
        public TracedPath this[int path] => new(
            Values[0][path], Values[1][path], Values[2][path], new(Values[4][path], Values[3][path]),
            new(Values[6][path], Values[5][path]));
    }
}
