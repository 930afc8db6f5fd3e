using Google.Protobuf.Collections;
using Twin.Formats;
using Twin.Hosting.Memory;
using Twin.Hosting.Storage;
using Twin.Hosting.Subscriptions;
using Twin.Protocol;
using Twin.Simulation;

namespace Twin.Hosting.State;

/// <summary>Refuses a change that does not fit a twin as it is now. It changes nothing.</summary>
internal static class ChangeRules
{
    public static uint BlocksOf(StepRequest request) => request.HasBlocks ? request.Blocks : 1;

    public static ulong? BlockOf(ApplyRequest request) => request.HasAtBlock ? request.AtBlock : null;

    public static void Check(TwinState twin, Change change)
    {
        switch (change.KindCase)
        {
            case Change.KindOneofCase.Apply:
                CheckApply(twin, change.Apply);
                break;
            case Change.KindOneofCase.Step:
                CheckStep(twin, change.Step);
                break;
            case Change.KindOneofCase.SetClock:
                twin.Clock.With(change.SetClock.Clock);
                break;
        }
    }

    /// <summary>The rest of an abandoned step can run only from where it stopped.</summary>
    public static void CheckResumption(TwinState twin, RememberedRequest first)
    {
        CheckSteppable(twin);
        if (twin.Revision != first.Revision || twin.Source.NextBlock != first.Block + first.BlocksRun)
        {
            throw new InputException(
                "request_id",
                $"this step was given up after {first.BlocksRun} blocks, and the twin has changed since; read it again "
                + "and decide anew",
                Refusal.Aborted);
        }
    }

    private static void CheckApply(TwinState twin, ApplyRequest request)
    {
        if (request.Commands.Count == 0)
        {
            throw new InputException("commands", "is empty; give at least one command");
        }

        CheckRevision(twin, request.HasExpectedRevision, request.ExpectedRevision);
        CheckCommands(twin, request.Commands, BlockOf(request));
    }

    private static void CheckSteppable(TwinState twin)
    {
        twin.RefuseIfFailed();
        if (twin.Clock is { Mode: not ClockMode.Lockstep, Paused: false })
        {
            throw new InputException(
                "twin_id", "the twin advances by itself; pause it, or put it in lockstep", Refusal.FailedPrecondition);
        }
    }

    private static void CheckStep(TwinState twin, StepRequest request)
    {
        FrameFilter.Check(request.Include);
        CheckSteppable(twin);
        HostLimits limits = twin.Feed.Limits;
        if (request.Blocks > limits.BlocksPerStep)
        {
            throw new InputException(
                "blocks", $"must be at most {limits.BlocksPerStep} in one call", Refusal.ResourceExhausted);
        }

        // By a guess, so that a step is refused before it has changed anything.
        long users = twin.Source.UserCount + request.Commands.Count(command => command.AddUser is not null);
        long frameBytes = MemoryEstimates.FrameBytes(twin.Source.Scenario.Scenario, users, request.Include);
        if (BlocksOf(request) * frameBytes > limits.MessageBytes)
        {
            throw new InputException(
                "blocks",
                $"the frames would not fit a message of {limits.MessageBytes} bytes; ask for at most "
                + $"{limits.MessageBytes / frameBytes} blocks, or for fewer parts",
                Refusal.ResourceExhausted);
        }

        CheckRevision(twin, request.HasExpectedRevision, request.ExpectedRevision);
        if (request.Commands.Count > 0)
        {
            CheckCommands(twin, request.Commands, null);
        }

        if (request.IncludeNextCsi)
        {
            _ = twin.Simulator;
        }
    }

    private static void CheckRevision(TwinState twin, bool isExpected, ulong expected)
    {
        if (isExpected && expected != twin.Revision)
        {
            throw new InputException(
                "expected_revision",
                $"the twin is at revision {twin.Revision}, not {expected}; read it again and decide anew",
                Refusal.Aborted);
        }
    }

    private static void CheckCommands(TwinState twin, RepeatedField<Command> commands, ulong? atBlock)
    {
        Simulator simulation = twin.Simulator;
        HostLimits limits = twin.Feed.Limits;
        if (simulation.HasEnded)
        {
            throw new InputException("twin_id", "the twin's run is over; reset it first", Refusal.FailedPrecondition);
        }

        bool isForLater = atBlock > simulation.NextBlock;
        if (commands.Count + (isForLater ? simulation.QueuedCommands : 0) > limits.QueuedCommands)
        {
            throw limits.TooManyCommands();
        }

        if (!isForLater && twin.UnreportedCommandBytes > limits.MessageBytes)
        {
            throw new InputException(
                "commands",
                $"over {limits.MessageBytes} bytes of commands were applied since the last block; run a block first",
                Refusal.ResourceExhausted);
        }

        simulation.Validate(commands, atBlock);
        limits.CheckWork(
            simulation.Model, twin.Feed.Description.Settings, commands, index => $"commands[{index}].set_optimizer");
    }
}
