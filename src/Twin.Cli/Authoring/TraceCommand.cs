using System.CommandLine;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Formats.Traces;
using Trace = Twin.Protocol.Trace;

namespace Twin.Cli.Authoring;

internal sealed class TraceCommand : ICliCommand
{
    private readonly Argument<string> file = new("file")
    {
        Description = "SUMO FCD, ns-2, BonnMotion, GPX, KML, GeoJSON, or a table as text, Parquet or a workbook.",
    };

    private readonly Option<double?> at =
        Flags.Number("--at", "seconds", "Print who is where at this time of the trace, instead of every sample.");

    private readonly Option<string> columns = new("--columns")
    {
        Description =
            "A table's columns in order, from time, date, id, x, y, z, lat, lon and - (skip). Default: its header.",
        HelpName = "time,id,x,y",
    };

    private readonly Option<double?> timeScale = Flags.Number(
        "--time-scale", "seconds", "Seconds per unit of the file's time. Default: as the file says, or 1.");

    private readonly Option<string> lengthUnit = new("--length-unit")
    {
        Description = "The unit of the file's lengths, or the metres in one. Default: as the file says, or m.",
        HelpName = "m|km|cm|mm|ft|in|yd|mi|number",
    };

    private readonly Option<bool?> geo = new("--geo")
    {
        Description = "x and y are longitude and latitude; `--geo false` if they are not. Default: as the file says.",
    };

    private readonly Option<bool> threeD = new("--three-d")
    {
        Description = "A BonnMotion file has three coordinates though it lacks the #3D line.",
    };

    private readonly Option<string> ids = new("--ids") { Description = "Keep only these users.", HelpName = "a,b" };

    public Command Build()
    {
        var command = new Command("trace", "Show how a mobility file is read, as CSV: time_s,id,x_m,y_m,z_m.")
        {
            file, at, columns, timeScale, lengthUnit, geo, threeD, ids,
        };
        command.SetAction(Run);
        return command;
    }

    private static TraceFile Read(string path, Trace settings)
    {
        var problems = new Problems();
        try
        {
            using Stream bytes = TextFiles.OpenBytes(path);
            TraceFile trace = TraceFile.Read(settings, bytes, path, problems);
            string origin = "";
            if (trace.GeoOrigin is { } fix)
            {
                origin = $"; metres are east and north of latitude {fix.Y}, longitude {fix.X}";
                trace.Project(fix.X, fix.Y);
            }

            problems.Note("", $"{path}: {trace.Describe()}{origin}");
            return trace;
        }
        catch (InputException refused)
            when (refused.Errors.All(error => error.Field.StartsWith("trace.", StringComparison.Ordinal)))
        {
            // Here the scenario's keys are flags.
            throw new InputException([.. refused.Errors.Select(error => new Protocol.Problem(error)
            {
                Field = "--" + error.Field["trace.".Length..].Replace('_', '-'),
            })]);
        }
        finally
        {
            Messages.Report(problems.All);
        }
    }

    /// <summary>To a micrometre or microsecond, which hides the rounding of scaling and projection.</summary>
    private static string Rounded(double value) => $"{(double.IsNaN(value) ? 0 : Math.Round(value, 6) + 0.0):0.######}";

    private int Run(ParseResult parsed)
    {
        double? atS = parsed.GetValue(at);
        TraceFile trace = Read(parsed.GetRequiredValue(file), Settings(parsed));
        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
        output.WriteLine("time_s,id,x_m,y_m,z_m");
        bool anyone = false;
        foreach (Stay stay in trace.Stays)
        {
            string id = CsvText.Cell(stay.Id);
            foreach (Sample s in atS is null ? stay.Samples : stay.At(atS.Value) is { } place ? [place] : [])
            {
                output.WriteLine($"{Rounded(s.Time)},{id},{Rounded(s.X)},{Rounded(s.Y)},{Rounded(s.Z)}");
                anyone = true;
            }
        }

        if (!anyone)
        {
            Bounds bounds = Bounds.Of(trace.Samples);
            Messages.Note($"nobody exists at {atS} s; the trace runs from {Rounded(bounds.Min.Time)} "
                + $"to {Rounded(bounds.Max.Time)} s");
        }

        return ExitCodes.Success;
    }

    private Trace Settings(ParseResult parsed)
    {
        var settings = new Trace
        {
            Columns = { parsed.GetValue(columns)?.Split(',') ?? [] },
            Ids = { parsed.GetValue(ids)?.Split(',', StringSplitOptions.TrimEntries) ?? [] },
            LengthUnit = parsed.GetValue(lengthUnit) ?? "",
            ThreeD = parsed.GetValue(threeD),
        };
        if (parsed.GetValue(timeScale) is { } scale)
        {
            settings.TimeScale = scale;
        }

        if (parsed.GetValue(geo) is { } areDegrees)
        {
            settings.Geo = areDegrees;
        }

        return settings;
    }
}
