using Google.Protobuf;
using Twin.Protocol;

namespace Twin.Cli.Common;

/// <summary>Frames in protobuf's JSON mapping, with the protos' field names and default values written out.</summary>
internal static class FrameJson
{
    private static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    /// <summary>A user's fields on data, all 0. Where none is counted, they would say that none got through.</summary>
    private static readonly string NoData = EmptyFields(from: "arrived_bits", until: "cell");

    /// <summary>The same for its fields on cells and coverage.</summary>
    private static readonly string NoCell = EmptyFields(from: "cell", until: "subband_sinr_db");

    private const string NoSubbands = ", \"subband_sinr_db\": [ ]";

    /// <returns>One line, without its end.</returns>
    public static string Format(Frame frame)
    {
        string line = Formatter.Format(frame).Replace(NoSubbands, "");
        line = frame.Users is [{ HasQueueBits: false }, ..] ? line.Replace(NoData, "") : line;
        return frame.Cells.Count == 0 ? line.Replace(NoCell, "") : line;
    }

    private static string EmptyFields(string from, string until)
    {
        string user = Formatter.Format(new UserFrame());
        int start = user.IndexOf($", \"{from}\"", StringComparison.Ordinal);
        return user[start..user.IndexOf($", \"{until}\"", StringComparison.Ordinal)];
    }
}
