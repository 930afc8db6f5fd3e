using System.Buffers;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Twin.Formats;
using Twin.Hosting.Feeds;
using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Hosting.Subscriptions;

/// <summary>Cuts serialized frames down to the users, cells and parts that one caller asked for.</summary>
internal sealed class FrameFilter
{
    private readonly HashSet<ByteString>.AlternateLookup<ReadOnlySpan<byte>>? users, cells;
    private readonly bool keepsCommands;
    private readonly bool omitsConfiguration;
    private readonly ArrayBufferWriter<byte> keptOfFrame = new();
    private readonly ArrayBufferWriter<byte> keptOfPart = new();

    public FrameFilter(IList<FramePart> include)
    {
        Check(include);
        Parts = (include.Contains(FramePart.Channels) ? HeavyParts.Channels : HeavyParts.None)
            | (include.Contains(FramePart.ApertureFields) ? HeavyParts.ApertureFields : HeavyParts.None)
            | (include.Contains(FramePart.Measurements) ? HeavyParts.Measurements : HeavyParts.None);
        keepsCommands = include.Contains(FramePart.Commands);
    }

    public FrameFilter(SubscribeRequest request)
        : this(request.Include)
    {
        (users, cells) = (SetOf(request.UserIds), SetOf(request.CellIds));
        omitsConfiguration = request.OmitConfiguration;
        Parts = request.OmitFrames ? HeavyParts.None : cells is null ? Parts : Parts | HeavyParts.Measurements;
    }

    public HeavyParts Parts { get; }

    public static void Check(IList<FramePart> include)
    {
        foreach ((int index, FramePart part) in include.Index())
        {
            if (part == FramePart.Unspecified || !Enum.IsDefined(part))
            {
                throw new InputException(
                    $"include[{index}]", "must be channels, aperture fields, commands or measurements");
            }
        }
    }

    public bool KeepsUser(ReadOnlySpan<byte> id) => users?.Contains(id) ?? true;

    public bool KeepsCell(ReadOnlySpan<byte> id) => cells?.Contains(id) ?? true;

    /// <returns>A serialized frame, good until the next call.</returns>
    public ReadOnlySpan<byte> Apply(FrameBuffer frame)
    {
        if (users is null && cells is null && !omitsConfiguration && !frame.HasOptionalParts)
        {
            return frame.Bytes;
        }

        keptOfFrame.ResetWrittenCount();
        for (var field = new WireFields(frame.Bytes); field.MoveNext();)
        {
            switch (field.Number)
            {
                case Frame.ConfigurationFieldNumber when omitsConfiguration || !KeepsFirstCell(frame.Bytes):
                case Frame.CommandsFieldNumber when !keepsCommands:
                case Frame.UsersFieldNumber when !KeepsUser(Utf8Ids.Of(field.Content)) || !IsInKeptCell(field.Content):
                case Frame.CellsFieldNumber when !KeepsCell(Utf8Ids.Of(field.Content)):
                case Frame.HandoversFieldNumber when !Keeps(new HandoverFields(field.Content)):
                    break;
                case Frame.UsersFieldNumber when frame.HasOptionalParts:
                case Frame.CellsFieldNumber when omitsConfiguration:
                    keptOfFrame.WriteField(field.Number, WithoutUnwantedFields(field.Number, field.Content));
                    break;
                default:
                    keptOfFrame.Write(field.Whole);
                    break;
            }
        }

        return keptOfFrame.WrittenSpan;
    }

    private static HashSet<ByteString>.AlternateLookup<ReadOnlySpan<byte>>? SetOf(RepeatedField<string> ids) =>
        ids.Count == 0
            ? null
            : ids.Select(ByteString.CopyFromUtf8).ToHashSet(Utf8Ids.Comparer).GetAlternateLookup<ReadOnlySpan<byte>>();

    private static ReadOnlySpan<byte> FirstOf(ReadOnlySpan<byte> message, int number)
    {
        for (var field = new WireFields(message); field.MoveNext();)
        {
            if (field.Number == number)
            {
                return field.Content;
            }
        }

        return [];
    }

    private bool KeepsFirstCell(ReadOnlySpan<byte> frame) =>
        cells is null || KeepsCell(Utf8Ids.Of(FirstOf(frame, Frame.CellsFieldNumber)));

    private bool IsInKeptCell(ReadOnlySpan<byte> user) =>
        cells is null || KeepsCell(FirstOf(user, UserFrame.CellFieldNumber));

    private bool Keeps(HandoverFields handover) =>
        KeepsUser(handover.User) && (KeepsCell(handover.From) || KeepsCell(handover.To));

    /// <param name="list">The number of the frame's field that holds the part.</param>
    private ReadOnlySpan<byte> WithoutUnwantedFields(int list, ReadOnlySpan<byte> part)
    {
        keptOfPart.ResetWrittenCount();
        for (var field = new WireFields(part); field.MoveNext();)
        {
            bool isWanted = field.Number switch
            {
                _ when list == Frame.CellsFieldNumber => field.Number != CellFrame.ConfigurationFieldNumber,
                UserFrame.ChannelFieldNumber or UserFrame.BelievedChannelFieldNumber =>
                    Parts.HasFlag(HeavyParts.Channels),
                UserFrame.ApertureFieldFieldNumber => Parts.HasFlag(HeavyParts.ApertureFields),
                UserFrame.MeasurementsFieldNumber => Parts.HasFlag(HeavyParts.Measurements),
                _ => true,
            };
            if (isWanted)
            {
                keptOfPart.Write(field.Whole);
            }
        }

        return keptOfPart.WrittenSpan;
    }
}
