using System.CommandLine;
using System.Numerics;
using Twin.Formats;
using Twin.Hosting;
using Twin.Protocol;

namespace Twin.Cli.Common;

/// <summary>Kinds of flag that several commands have.</summary>
internal static class Flags
{
    public static IReadOnlyDictionary<string, ClockMode> ClockModes { get; } = new Dictionary<string, ClockMode>
    {
        ["real_time"] = ClockMode.RealTime,
        ["unpaced"] = ClockMode.Unpaced,
        ["lockstep"] = ClockMode.Lockstep,
    };

    /// <summary>The parser's own numbers would read 0,5 as 5, taking the comma for a thousands separator.</summary>
    public static Option<T?> Number<T>(string name, T min, T max, string helpName, string description)
        where T : struct, INumber<T>, IMinMaxValue<T> => new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (!T.TryParse(text, null, out T number) || text.Contains(',') || !(number >= min && number <= max))
                {
                    string kind = number is double ? "number" : "whole number";
                    string range = max < T.MaxValue ? $" from {min} to {max}" : min >= T.Zero ? $", {min} or more" : "";
                    result.AddError($"{name}: must be a {kind}{range}, not {Problems.Quote(text)}");
                    return null;
                }

                return number;
            },
        };

    /// <summary>Any finite one, for a flag whose range is checked where it is used.</summary>
    public static Option<double?> Number(string name, string helpName, string description) =>
        Number(name, double.MinValue, double.MaxValue, helpName, description);

    public static Option<T?> Count<T>(string name, T min, string description)
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T> => Number(name, min, T.MaxValue, "n", description);

    public static Option<double?> Speed() => Number<double>(
        "--speed",
        ClockRules.MinSpeed,
        ClockRules.MaxSpeed,
        "factor",
        $"In real time, the twin's seconds in one of yours, from {ClockRules.MinSpeed} to {ClockRules.MaxSpeed}.");

    public static Option<string> Format(string description) =>
        new Option<string>("--format") { Description = description, DefaultValueFactory = _ => "table" }
            .AcceptOnlyFromAmong("table", "jsonl");

    public static Option<string[]> Include() => new("--include")
    {
        Description = "Add these parts to the frames of --format jsonl.",
        HelpName = "channels,aperture_fields,commands,measurements",
    };

    public static IEnumerable<FramePart> ReadParts(ParseResult parsed, Option<string[]> include) =>
        ReadList(parsed, include).Select(part => part switch
        {
            "channels" => FramePart.Channels,
            "aperture_fields" => FramePart.ApertureFields,
            "commands" => FramePart.Commands,
            "measurements" => FramePart.Measurements,
            _ => throw new InputException(include.Name, $"{Problems.Quote(part)} is none of {include.HelpName}"),
        });

    /// <summary>The parser hands a misspelt flag to the first argument that has room for it.</summary>
    public static string RefuseUnknown(ParseResult parsed, string word) =>
        word is ['-', '-', not '-', ..] && !Path.Exists(word)
            ? throw new InputException(word, $"no such option; see `twin {parsed.CommandResult.Command.Name} --help`")
            : word;

    /// <summary>Of a flag that takes commas, and can be repeated.</summary>
    public static IEnumerable<string> ReadList(ParseResult parsed, Option<string[]> option) =>
        (parsed.GetValue(option) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries));
}
