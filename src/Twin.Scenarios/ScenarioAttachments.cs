using System.Runtime.InteropServices;
using Google.Protobuf;
using Twin.Formats;
using Twin.Formats.Packets;
using Twin.Formats.Sites;
using Twin.Formats.Traces;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;

namespace Twin.Scenarios;

/// <summary>Reads the channels, paths, traces, sites and calibration that a scenario names or holds.</summary>
/// <param name="open">
/// Gives a seekable stream for a path, or throws an <see cref="IOException"/> whose message is for the user.
/// </param>
/// <param name="locate">Gives a path's place on disk, where folders and the files beside a file may be read.</param>
internal sealed partial class ScenarioAttachments(
    Func<string, Stream> open, Problems problems, Func<string, string?>? locate = null)
{
    private const int MaxPackets = 2 * PacketTable.MaxPackets;

    private long packetsLeft = MaxPackets;

    /// <summary>Puts the file's channels in <c>content</c>, as <see cref="ChannelImport"/> arranges them.</summary>
    /// <returns>Null if there is no file, or a bad one.</returns>
    public ChannelFile? InlineChannels(Scenario scenario)
    {
        ChannelSettings channel = scenario.Channel;
        string path = channel.File, field = path.Length > 0 ? "channel.file" : "channel.content";
        bool given = path.Length > 0 || !channel.Content.IsEmpty;
        string? fault =
            path.Length > 0 && !channel.Content.IsEmpty ? "give file or content, not both"
            : given && channel.Model != ChannelModel.File
                ? "only the model file or paths reads it; remove it, or channel.model"
            : !given && channel.Model == ChannelModel.File ? "the model file needs channel.file, or channel.content"
            : null;
        if (fault is not null)
        {
            problems.Error(given ? field : "channel.model", fault);
        }

        return fault is not null || !given ? null : Read(path, channel.Content, field, bytes =>
        {
            if (bytes.Length > ScenarioLimits.ChannelFileBytes)
            {
                throw ChannelImport.TooLarge();
            }

            if (path.Length > 0)
            {
                byte[] content = new byte[bytes.Length];
                bytes.ReadExactly(content);
                (channel.File, channel.Content) = ("", UnsafeByteOperations.UnsafeWrap(content));
            }

            channel.Content = UnsafeByteOperations.UnsafeWrap(
                new ChannelImport(scenario, field, problems).Read(channel.Content, path.Length > 0 ? path : field));
            return new ChannelFile(channel.Content.Memory);
        });
    }

    /// <returns>The trace as tracks; with none if it could not be read.</returns>
    public Trace InlineTrace(Trace trace, TraceFrame frame)
    {
        if (new[] { trace.File.Length, trace.Content.Length, trace.Tracks.Count }.Count(size => size > 0) != 1)
        {
            problems.Error("trace", "give exactly one of file, content and tracks");
            return new Trace();
        }

        if (trace.Tracks.Count == 0)
        {
            return Load(trace, frame) ?? new Trace();
        }

        foreach (var key in Trace.Descriptor.Fields.InFieldNumberOrder())
        {
            bool isForFiles = key.FieldNumber
                is (>= Trace.ColumnsFieldNumber and <= Trace.StartSFieldNumber) or Trace.LengthUnitFieldNumber;
            bool isGiven = key.HasPresence
                ? key.Accessor.HasValue(trace)
                : key.Accessor.GetValue(trace) is true or string { Length: > 0 } or IList<string> { Count: > 0 };
            if (isForFiles && isGiven)
            {
                problems.Error(
                    $"trace.{key.Name}",
                    "tracks are in the cell's coordinates and the twin's time already; remove this key");
            }
        }

        return trace;
    }

    /// <returns>Null if the table could not be read.</returns>
    public List<SiteRow>? ReadSites(SiteLayout sites, TraceFrame frame)
    {
        string field = sites.File.Length > 0 ? "sites.file" : "sites.content";
        return Read(sites.File, sites.Content, field, bytes => SiteTable.Read(
            bytes, sites.File.Length > 0 ? sites.File : field, sites.OriginGeo, frame, ScenarioLimits.Cells, problems));
    }

    public void InlinePackets(Traffic traffic, string field)
    {
        if (traffic.Packets is not { } given || (given.File.Length == 0 && given.Content.IsEmpty))
        {
            return;
        }

        // Where the table cannot be read, a source with no packets spares further errors about it.
        traffic.External = new();
        string key = given.File.Length > 0 ? $"{field}.file" : $"{field}.content";
        if (new[] { given.File.Length, given.Content.Length, given.TimeS.Count }.Count(size => size > 0) > 1)
        {
            problems.Error(field, "give one of file, content and time_s");
        }
        else if (packetsLeft < 0)
        {
            problems.Error(key, $"the tables before this have over {MaxPackets:N0} packets; let a crowd share one");
        }
        else if (Read(given.File, given.Content, key, bytes =>
            PacketTable.Read(bytes, given.File.Length > 0 ? given.File : key, given.Id, problems)) is { } packets)
        {
            packetsLeft -= packets.TimeS.Count;
            (packets.Loop, traffic.Packets) = (given.Loop, packets);
            FieldRules.Check(packets, field, problems);
        }
    }

    public void InlineCalibration(HardwareSettings hardware, string at)
    {
        string path = hardware.CalibrationFile, field = $"{at}.calibration_file";
        if (path.Length > 0 && hardware.Calibration is not null)
        {
            problems.Error(field, "give calibration_file or calibration, not both");
        }
        else if (path.Length > 0)
        {
            hardware.Calibration = Read(path, ByteString.Empty, field, bytes => CalibrationFile.Read(bytes, path));
            hardware.CalibrationFile = "";
        }
    }

    public static Stream AsStream(ByteString content) =>
        MemoryMarshal.TryGetArray(content.Memory, out ArraySegment<byte> bytes)
            ? new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false)
            : new MemoryStream(content.ToByteArray(), writable: false);

    private Trace? Load(Trace settings, TraceFrame frame)
    {
        // A setting out of its range is reported already, and would only mislead the loader.
        if (!FieldRules.Check(settings, "", new()))
        {
            return null;
        }

        string field = settings.File.Length > 0 ? "trace.file" : "trace.content";
        Trace? loaded = Read(settings.File, settings.Content, field, bytes =>
        {
            var found = new Problems();
            string name = settings.File.Length > 0 ? settings.File : field;
            Trace tracks = TraceLoader.Load(settings, bytes, name, found, frame);
            found.ThrowIfErrors();
            foreach (Problem remark in found.All)
            {
                problems.Add(remark);
            }

            return tracks;
        });
        return loaded is not null && FieldRules.Check(loaded, "trace", problems) ? loaded : null;
    }

    /// <summary>Reads a file, or without a path the content, and turns a failure into a problem.</summary>
    private T? Read<T>(string path, ByteString content, string field, Func<Stream, T> read)
        where T : class => Guarded(path, field, () =>
        {
            using Stream bytes = path.Length > 0 ? open(path) : AsStream(content);
            return read(bytes);
        });

    private T? Guarded<T>(string path, string field, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException refused)
        {
            foreach (Problem problem in refused.Errors)
            {
                problems.Add(problem, refused.Refusal);
            }
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            problems.Error(field, path.Length > 0 ? $"{Problems.Quote(path)}: {failure.Message}" : failure.Message);
        }

        return null;
    }
}
