using System.Diagnostics.CodeAnalysis;
using Grpc.Core;
using Twin.Formats;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Simulation.Calibrations;

namespace Twin.Server.Api;

[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds no handle.")]
internal partial class TwinApi
{
    /// <summary>Of <see cref="MeasurementRules.Work"/>: a twentieth of what the command line takes on.</summary>
    private const double MaxCalibrationWork = MeasurementRules.MaxWork / 20;

    // Each has one core at most, and its own turn, so that readers who measure cannot keep a controller from fitting.
    private readonly SemaphoreSlim measuring = new(1);
    private readonly SemaphoreSlim fitting = new(1);

    public override async Task<MeasureStackResponse> MeasureStack(
        MeasureStackRequest request, ServerCallContext context)
    {
        StackSnapshot stack =
            await host.Find(request.TwinId).InvokeAsync(twin => StackSnapshot.Of(twin, request.Cell));
        int maxBytes = host.Context.Limits.MessageBytes;
        double bytes = StackProber.MessageBytes(stack.Model.Geometry, request);
        if (bytes > maxBytes)
        {
            throw new InputException(
                "configurations",
                $"the answer would pass this server's limit of {maxBytes:N0} bytes; "
                + "ask for fewer, or use `twin measure`",
                Refusal.ResourceExhausted);
        }

        CallMemory.Current.Add(8 * (long)bytes, "configurations", "ask for fewer, or try again later");
        await measuring.WaitAsync(context.CancellationToken);
        return new MeasureStackResponse
        {
            Measurements = await RunAsideAsync(
                measuring, end => StackProber.Measure(stack, request, MaxCalibrationWork, end), context),
        };
    }

    public override async Task<CalibrateResponse> Calibrate(CalibrateRequest request, ServerCallContext context)
    {
        HostedTwin twin = host.Find(request.TwinId);
        StackSnapshot stack = await twin.InvokeAsync(running => StackSnapshot.Of(running, request.Cell));
        if (!await fitting.WaitAsync(0))
        {
            throw new InputException(
                "", "this server fits one calibration at a time, and is at work on one; try again later",
                Refusal.ResourceExhausted);
        }

        CalibrateResponse response = await RunAsideAsync(
            fitting, end => new Calibrator(stack, request.Measurements, MaxCalibrationWork).Fit(end), context);
        if (!request.DryRun)
        {
            var apply = new ApplyRequest();
            apply.Commands.Add(new Command { Cell = request.Cell, SetCalibration = response.Calibration });
            response.Applied = await twin.ApplyAsync(apply, context.CancellationToken);
        }

        return response;
    }
}
