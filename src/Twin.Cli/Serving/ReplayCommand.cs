using System.CommandLine;
using System.CommandLine.Parsing;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Recordings;
using Twin.Hosting.Twins;
using Twin.Server;

namespace Twin.Cli.Serving;

internal sealed class ReplayCommand : ICliCommand
{
    private readonly ServeFlags flags = new();

    private readonly Argument<string> file = new("recording") { Description = "A file that --record wrote." };

    private readonly Option<double?> from =
        Flags.Number("--from", "seconds", "Start at this time of the twin. [default: the recording's start]");

    private readonly Option<ulong?> epoch =
        Flags.Count("--epoch", 0UL, "Which run, of a twin that was reset. [default: serve the first, verify all]");

    private readonly Option<bool> verify = new("--verify")
    {
        Description = "Serve nothing: compute the run again, and exit with 1 if it differs from the recording.",
    };

    public Command Build()
    {
        var command = new Command("replay", "Serve a recording as a twin, or check that it can be reproduced.")
        {
            file, from, epoch, verify,
        };
        flags.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private static int Verify(Recording recording, IReadOnlyList<RecordedEpoch> epochs, CancellationToken stop)
    {
        if (RecordingVerifier.Verify(recording, epochs, stop) is not { } mismatch)
        {
            Console.WriteLine($"matches: all {epochs.Sum(e => e.FrameCount):N0} frames were reproduced, bit for bit");
            return ExitCodes.Success;
        }

        string inEpoch = recording.Epochs.Count > 1 ? $" of epoch {mismatch.Epoch}" : "";
        Console.WriteLine($"differs at block {mismatch.Block}{inEpoch} ({mismatch.TimeS:g9} s), "
            + $"after {mismatch.FramesBefore:N0} frames that match: {mismatch.What}");
        foreach (string circumstance in RecordingVerifier.Circumstances(recording))
        {
            Messages.Note(circumstance);
        }

        return ExitCodes.CheckFailed;
    }

    private static string Numbers(IReadOnlyList<RecordedEpoch> epochs) =>
        string.Join(", ", epochs.Take(10).Select(e => e.Epoch))
            + (epochs.Count > 10 ? $", ... {epochs[^1].Epoch}" : "");

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        using var recording = Recording.Open(parsed.GetRequiredValue(file));
        Messages.Report(recording.Notes);
        RecordedEpoch[] epochs = ChooseEpochs(recording, parsed.GetValue(epoch));
        if (parsed.GetValue(verify))
        {
            RefuseServingFlags(parsed);
            return await Task.Run(() => Verify(recording, epochs, stop), stop);
        }

        ServerOptions options = flags.ReadServer(parsed);
        var source = new ReplaySource(recording, epochs[0]);
        string span = $"{source.Replay.StartS:g9} to {source.Replay.EndS:g9} s";
        if (parsed.GetValue(from) is { } timeS)
        {
            source.Seek(timeS >= source.Replay.StartS && timeS < source.Replay.EndS + source.BlockSeconds
                ? timeS
                : throw new InputException(from.Name, $"must be within the recording, from {span}"));
        }

        NewTwin twin = flags.ReadTwin(parsed, TwinIds.FromFileName(recording.Path), () => source);
        Messages.Note($"the recording runs from {span}, and the replay pauses at its end");
        if (epochs.Length > 1)
        {
            Messages.Note($"this is the first of its epochs, {Numbers(epochs)}; choose another with {epoch.Name}");
        }

        await ServeLoop.RunAsync(options, server => server.Twins.AddAsync(twin, stop), null, stop);
        return ExitCodes.Success;
    }

    private RecordedEpoch[] ChooseEpochs(Recording recording, ulong? wanted)
    {
        if (recording.Epochs.Count == 0)
        {
            throw InputException.InFile(recording.Path, 0, "the recording has no frames: its twin never ran a block");
        }

        RecordedEpoch[] chosen = [.. recording.Epochs.Where(e => wanted is null || e.Epoch == wanted)];
        return chosen.Length > 0
            ? chosen
            : throw new InputException(epoch.Name, $"choose one that has frames: {Numbers(recording.Epochs)}");
    }

    private void RefuseServingFlags(ParseResult parsed)
    {
        if (parsed.CommandResult.Children.OfType<OptionResult>()
            .FirstOrDefault(given => !given.Implicit && given.Option != verify && given.Option != epoch) is { } other)
        {
            throw new InputException(
                other.Option.Name, $"is for serving, which {verify.Name} does not do; leave one out");
        }
    }
}
