using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Twin.Protocol;

namespace Twin.Server.Json;

/// <summary>Which fields JSON has, over HTTP and on standard output alike.</summary>
internal static class JsonFields
{
    public static bool IsWritten(FieldDescriptor field, IMessage message) => field.HasPresence
        ? field.Accessor.HasValue(message)
        : message is not UserFrame user
            || Applies(field.FieldNumber, user)
            || field.Accessor.GetValue(message) is not (0ul or 0u or 0.0 or false or "" or IList { Count: 0 });

    /// <summary>Zeros that nobody worked out would say that no data got through, or that all is covered.</summary>
    private static bool Applies(int fieldNumber, UserFrame user) => fieldNumber switch
    {
        >= UserFrame.ArrivedBitsFieldNumber and <= UserFrame.PowerShareFieldNumber => user.HasQueueBits,
        >= UserFrame.CellFieldNumber and <= UserFrame.MeasurementsFieldNumber => user.Cell.Length > 0,
        UserFrame.SubbandSinrDbFieldNumber => false,
        _ => true,
    };
}
