using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Simulation;

namespace Twin.Hosting.Recordings;

/// <summary>Where a recomputed run first leaves its recording.</summary>
/// <param name="FramesBefore">How many frames matched.</param>
internal sealed record Mismatch(ulong Epoch, ulong Block, double TimeS, long FramesBefore, string What);

/// <summary>
/// Runs a recording's scenario again, with its commands and with the work that each solve had time for.
/// </summary>
internal static class RecordingVerifier
{
    /// <returns>Null if every frame of these epochs matches.</returns>
    public static Mismatch? Verify(
        Recording recording, IEnumerable<RecordedEpoch> epochs, CancellationToken cancellation)
    {
        ResolvedScenario scenario = RecordedScenario.Resolve(recording);
        var difference = new FrameDifference(recording.Info("frame_fields"));
        long matched = 0;
        foreach (RecordedEpoch epoch in epochs)
        {
            Simulator simulation = RecordedScenario.Start(scenario, epoch, out int alreadyApplied);
            foreach (Frame recorded in recording.Frames(epoch.FirstFrame, epoch.LastFrame))
            {
                cancellation.ThrowIfCancellationRequested();
                if (Repeat(simulation, recorded, alreadyApplied, difference) is { } what)
                {
                    return new Mismatch(epoch.Epoch, recorded.Block, recorded.TimeS, matched, what);
                }

                (matched, alreadyApplied) = (matched + 1, 0);
            }
        }

        return null;
    }

    /// <summary>
    /// How this program and machine differ from those that recorded, in ways that can change results.
    /// </summary>
    public static IEnumerable<string> Circumstances(Recording recording)
    {
        if (recording.Info("vector_bits") is var bits && bits != RecordingFormat.VectorBits)
        {
            yield return
                $"it was recorded with {bits}-bit vectors, and this machine uses {RecordingFormat.VectorBits}; "
                + "results are bit-exact only at the same width, which DOTNET_PreferredVectorBitWidth can lower";
        }

        if (recording.Info("platform") is var platform && platform != RecordingFormat.Platform)
        {
            yield return
                $"it was recorded on {platform}, and this is {RecordingFormat.Platform}, which may round otherwise";
        }

        if (recording.Info("program_version") is var version && version != RecordingFormat.ProgramVersion)
        {
            yield return $"it was recorded by version {version}, and this is {RecordingFormat.ProgramVersion}";
        }
    }

    private static string? Repeat(Simulator simulation, Frame recorded, int alreadyApplied, FrameDifference difference)
    {
        try
        {
            foreach (AppliedCommands batch in recorded.Commands.Skip(alreadyApplied))
            {
                if (batch is { Scripted: false, Error: "" })
                {
                    simulation.Submit(batch.Commands, null, batch.RequestId);
                }
            }

            Frame recomputed = simulation.Step(new StepOptions
            {
                Repeat = recorded,
                Workers = PoolWorkers.AllCores,
                Measurements = recorded.Users.Any(user => user.Measurements.Count > 0),
                Channels = recorded.Users.Any(user => user.Channel is not null),
                ApertureFields = recorded.Users.Any(user => user.ApertureField is not null),
            });
            return difference.Find(recorded, recomputed.Clone());
        }
        catch (InputException refused)
        {
            return $"the twin refuses what the recording holds: {Problems.Describe(refused.Errors[0])}";
        }
    }
}
