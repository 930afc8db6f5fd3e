using Twin.Cli.Common;
using Twin.Protocol;
using Twin.Simulation;

namespace Twin.Cli.Running;

/// <summary>Steps a simulation for <c>twin run</c>.</summary>
/// <param name="take">Takes each frame, and says whether to go on.</param>
internal sealed class RunLoop(Simulator simulation, ulong blocks, StepOptions options, Func<Frame, bool> take)
{
    private readonly Lock taking = new();
    private ulong blocksDone;

    /// <summary>Returns when the run is over or interrupted. No frame is taken after that.</summary>
    public async Task RunAsync(bool showProgress, CancellationToken interrupt)
    {
        Task stepping = LongWork.Start(() => Step(interrupt), interrupt);
        try
        {
            await (showProgress
                ? LongWork.ShowBarAsync(
                    stepping, $"{blocks:N0} blocks", () => (double)Volatile.Read(ref blocksDone) / blocks)
                : stepping);
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            // Waits for the frame that is being taken, if any.
            taking.EnterScope().Dispose();
        }
    }

    private void Step(CancellationToken interrupt)
    {
        for (bool goesOn = true; goesOn && blocksDone < blocks;)
        {
            Frame frame = simulation.Step(options);
            lock (taking)
            {
                interrupt.ThrowIfCancellationRequested();
                goesOn = take(frame);
                Volatile.Write(ref blocksDone, blocksDone + 1);
            }
        }
    }
}
