using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Hosting.Recordings;

/// <summary>Compares the results in two frames, bit for bit.</summary>
/// <param name="frameFields">
/// The recording's <see cref="RecordingFormat.FrameFields"/>; empty in the first release.
/// </param>
internal sealed class FrameDifference(string frameFields)
{
    private readonly int[] lastFields =
        frameFields.Split(',') is [var a, var b] && int.TryParse(a, out int ofFrame) && int.TryParse(b, out int ofUser)
            ? [ofFrame, ofUser]
            : [Frame.CommandsFieldNumber, UserFrame.ApertureFieldFieldNumber];

    /// <summary>Clears from both frames what depends on the clock, the server or the subscribers.</summary>
    /// <returns>The first field that differs, with both values; null if none does.</returns>
    public string? Find(Frame recorded, Frame recomputed)
    {
        KeepResults(recorded);
        KeepResults(recomputed);
        ClearAfter(recomputed, lastFields[0]);
        foreach (UserFrame user in recomputed.Users)
        {
            ClearAfter(user, lastFields[1]);
        }

        return recorded.Equals(recomputed) ? null : InMessage(recorded, recomputed, "");
    }

    /// <summary>A recording cannot hold fields that are newer than it is.</summary>
    private static void ClearAfter(IMessage message, int lastField)
    {
        foreach (FieldDescriptor field in message.Descriptor.Fields.InFieldNumberOrder()
            .Where(f => f.FieldNumber > lastField))
        {
            field.Accessor.Clear(message);
        }
    }

    private static void KeepResults(Frame frame)
    {
        (frame.Epoch, frame.Revision, frame.Late, frame.LagUs) = (0, 0, false, 0);
        frame.Commands.Clear();

        // How a solve is labelled depends on its deadline; the work that it did does not.
        frame.Solver = new SolverReport { Sweeps = frame.Solver?.Sweeps ?? 0 };
        foreach (CellFrame cell in frame.Cells)
        {
            cell.Solver = new SolverReport { Sweeps = cell.Solver?.Sweeps ?? 0 };
        }
    }

    private static string? InMessage(IMessage recorded, IMessage recomputed, string prefix) =>
        recorded.Descriptor.Fields.InFieldNumberOrder()
            .Select(field => InValue(ValueOf(recorded, field), ValueOf(recomputed, field), prefix + field.Name))
            .FirstOrDefault(difference => difference is not null);

    private static object? ValueOf(IMessage message, FieldDescriptor field) =>
        field.HasPresence && !field.Accessor.HasValue(message) ? null : field.Accessor.GetValue(message);

    private static string? InValue(object? recorded, object? recomputed, string path) => (recorded, recomputed) switch
    {
        (IMessage a, IMessage b) => InMessage(a, b, path + "."),
        (IList a, IList b) when a.Count != b.Count =>
            $"{path} has {a.Count} entries in the recording, and {b.Count} now",
        (IList a, IList b) => Enumerable.Range(0, a.Count)
            .Select(i => InValue(a[i], b[i], $"{path}[{i}]"))
            .FirstOrDefault(difference => difference is not null),
        _ when Equals(recorded, recomputed) => null,
        _ => $"{path} is {Show(recorded)} in the recording, and {Show(recomputed)} now",
    };

    private static string Show(object? value) => value switch
    {
        null => "absent",
        IMessage => "present",
        string text => Problems.Quote(text),
        _ => $"{value}",
    };
}
