using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios;

/// <summary>
/// A scenario that is valid, names no file and has every default filled in. Only these may be absent:
/// <c>channel.paths</c>, <c>csi.pilots</c>, <c>hardware.calibration</c>, <c>trace</c>, <c>traffic</c> and its keys, the
/// area of a motion that stands, and the centre of a user's area. Threads share it, so nothing may change it.
/// </summary>
/// <param name="Channels">The array in <c>channel.content</c>, if there is one.</param>
/// <param name="Warnings">Warnings and notes.</param>
internal sealed record ResolvedScenario(Scenario Scenario, ChannelFile? Channels, IReadOnlyList<Problem> Warnings)
{
    public ScenarioModel ToModel() => new(Scenario, Channels);

    /// <summary>A copy without the channel file, the paths, the traces' samples and calibrations' layers.</summary>
    public Scenario WithoutBulk()
    {
        Scenario light = ShallowCopy(Scenario, Scenario.TraceFieldNumber);
        if (Scenario.Trace is { } trace)
        {
            light.Trace = ShallowCopy(trace, Trace.TracksFieldNumber);
        }

        if (Scenario.Channel.Paths is { } paths)
        {
            light.Channel = ShallowCopy(Scenario.Channel, ChannelSettings.PathsFieldNumber);
            light.Channel.Paths = ShallowCopy(paths, TracedPaths.ReceiversFieldNumber);
        }

        light = light.Clone();
        light.Channel.Content = ByteString.Empty;
        foreach (HardwareSettings? hardware in light.Cells.Select(cell => cell.Hardware).Append(light.Hardware))
        {
            hardware?.Calibration?.Layers.Clear();
        }

        foreach ((Traffic traffic, _, _) in TrafficModel.Of(light))
        {
            traffic.Packets?.TimeS.Clear();
            traffic.Packets?.SizeBytes.Clear();
        }

        return light;
    }

    private static T ShallowCopy<T>(T message, int omittedField)
        where T : IMessage, new()
    {
        var copy = new T();
        foreach (FieldDescriptor field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            if (field.FieldNumber == omittedField || (field.HasPresence && !field.Accessor.HasValue(message)))
            {
                continue;
            }

            if (field.IsRepeated)
            {
                foreach (object item in (IList)field.Accessor.GetValue(message))
                {
                    ((IList)field.Accessor.GetValue(copy)).Add(item);
                }
            }
            else
            {
                field.Accessor.SetValue(copy, field.Accessor.GetValue(message));
            }
        }

        return copy;
    }
}
