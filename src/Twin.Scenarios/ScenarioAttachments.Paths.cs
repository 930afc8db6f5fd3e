using Google.Protobuf;
using Twin.Formats;
using Twin.Formats.Paths;
using Twin.Protocol;
using Twin.Scenarios.Rules;

namespace Twin.Scenarios;

internal sealed partial class ScenarioAttachments
{
    /// <summary>Puts a ray tracer's output in <c>channel.paths</c>, and uses up the keys for reading it.</summary>
    /// <param name="given">Before its defaults are filled in.</param>
    /// <returns>False if it needs paths, and has no good ones.</returns>
    public bool InlinePaths(Scenario given)
    {
        if (given.Channel is not { } channel)
        {
            return true;
        }

        string path = channel.File, field = path.Length > 0 ? "channel.file" : "channel.content";
        string? onDisk = path.Length > 0 ? locate?.Invoke(path) : null;
        int sources = new[] { path.Length > 0, !channel.Content.IsEmpty, channel.Paths is not null }.Count(has => has);
        if (channel.Model == ChannelModel.Unspecified && sources > 0
            && (channel.Paths is not null || Directory.Exists(onDisk) || HoldsPaths(channel)))
        {
            channel.Model = ChannelModel.Paths;
        }

        bool isPaths = channel.Model == ChannelModel.Paths;
        if (isPaths && sources != 1)
        {
            problems.Error("channel", "the model paths needs exactly one of file, content and paths");
            return false;
        }

        string? key = (!isPaths || channel.Paths is not null) && channel.Transmitters.Count > 0 ? "transmitters"
            : channel is { Paths: not null, StepS: not 0 } ? "step_s"
            : channel is { Paths: not null, TracedPowerDbm: not 0 } ? "traced_power_dbm"
            : null;
        if (key is not null)
        {
            problems.Error($"channel.{key}", "this says how to read a file of paths, and there is none; remove it");
        }

        if (!isPaths || !FieldRules.Check(channel, "", new()))
        {
            return !isPaths;
        }

        if (channel.Paths is not null)
        {
            return PathRules.Check(channel.Paths, "channel.paths", problems);
        }

        TracedPaths? read = LoadPaths(given, onDisk, field);
        channel.Transmitters.Clear();
        (channel.File, channel.Content, channel.StepS, channel.TracedPowerDbm) = ("", ByteString.Empty, 0, 0);
        channel.Paths = read;
        return read is not null && FieldRules.Check(read, "channel.paths", problems)
            && PathRules.Check(read, field, problems);
    }

    private bool HoldsPaths(ChannelSettings channel)
    {
        try
        {
            using Stream bytes = channel.File.Length > 0 ? open(channel.File) : AsStream(channel.Content);
            return PathFile.Matches(bytes, channel.File);
        }
        catch (Exception failure) when (failure is IOException or InputException or UnauthorizedAccessException)
        {
            // Reading it as a channel file reports this.
            return false;
        }
    }

    private TracedPaths? LoadPaths(Scenario given, string? onDisk, string field)
    {
        ChannelSettings channel = given.Channel;
        var options = new PathOptions
        {
            Transmitters = channel.Transmitters,
            StepS = channel.StepS > 0 ? channel.StepS : null,
            TracedPowerDbm = channel.TracedPowerDbm,
        };
        options = given.Radio is { CarrierGhz: > 0 } radio ? options with { CarrierGhz = radio.CarrierGhz } : options;
        TracedPaths? read = Path.Exists(onDisk)
            ? Guarded(channel.File, field, () => PathFile.Load(onDisk, options, problems))
            : Read(channel.File, channel.Content, field, bytes =>
                PathFile.Read(bytes, channel.File.Length > 0 ? channel.File : field, options, problems));

        // As with a trace, the twin starts when the first user appears.
        if (read?.Receivers.Min(route => route.TimeS.Count > 0 ? route.TimeS[0] : (double?)null)
            is not 0 and { } startS)
        {
            problems.Note(field, $"times count from the first snapshot, at {startS} s");
            foreach (PathReceiver route in read.Receivers)
            {
                for (int point = 0; point < route.TimeS.Count; point++)
                {
                    route.TimeS[point] = Math.Round(route.TimeS[point] - startS, 9);
                }
            }
        }

        return read;
    }
}
