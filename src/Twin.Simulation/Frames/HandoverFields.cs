using Twin.Protocol;

namespace Twin.Simulation.Frames;

/// <summary>A serialized <see cref="HandoverEvent"/>, read with no string made.</summary>
internal readonly ref struct HandoverFields
{
    public HandoverFields(ReadOnlySpan<byte> handover)
    {
        for (var field = new WireFields(handover); field.MoveNext();)
        {
            switch (field.Number)
            {
                case HandoverEvent.UserFieldNumber: User = field.Content; break;
                case HandoverEvent.FromCellFieldNumber: From = field.Content; break;
                case HandoverEvent.ToCellFieldNumber: To = field.Content; break;
                case HandoverEvent.PingPongFieldNumber: IsPingPong = true; break;
            }
        }
    }

    public ReadOnlySpan<byte> User { get; }

    public ReadOnlySpan<byte> From { get; }

    public ReadOnlySpan<byte> To { get; }

    public bool IsPingPong { get; }
}
