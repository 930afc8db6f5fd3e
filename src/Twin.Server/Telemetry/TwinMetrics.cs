using System.Diagnostics.Metrics;
using Grpc.Core;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Simulation.Statistics;

namespace Twin.Server.Telemetry;

/// <summary>The instruments of the whole server. <see cref="TwinSeries"/> has those of single twins.</summary>
internal sealed class TwinMetrics : IDisposable
{
    public const string MeterName = "Twin";

    private readonly Meter meter = new(MeterName);
    private readonly Counter<long> calls;
    private readonly Histogram<double> solveSeconds;

    public TwinMetrics()
    {
        calls = meter.CreateCounter<long>("twin.calls", "{call}", "Calls that have ended, by method and status.");
        solveSeconds = meter.CreateHistogram(
            "twin.solve.duration",
            "s",
            "The optimizer's time in one block, of all twins.",
            tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [1e-4, 2.5e-4, 5e-4, 7.5e-4, 1e-3, 2.5e-3, 0.01, 0.1, 1],
            });
    }

    public static string NameOf(TwinStatus status) => status.ToString().ToLowerInvariant();

    public void CountCall(string method, StatusCode code) =>
        calls.Add(1, new("method", method), new("code", code.ToString()));

    public void Observe(TwinHost host)
    {
        host.Adding += twin =>
            twin.Frames.Subscribe(frame => solveSeconds.Record(BlockSolves.Of(frame).TimeUs / 1e6));
        meter.CreateObservableGauge(
            "twin.real_time_cores", () => host.Context.Budget.UsedCores, null, "Cores set aside for real-time twins.");
        meter.CreateObservableGauge(
            "twin.reserved_memory", () => host.Context.Memory.ReservedBytes, "By", "Set aside for twins and calls.");
        meter.CreateObservableGauge(
            "twin.twins",
            () => Enum.GetValues<TwinStatus>().Where(status => status != TwinStatus.Unspecified).Select(status =>
                new Measurement<int>(
                    host.Twins.Count(twin => twin.Feed.Description.Status == status),
                    new KeyValuePair<string, object?>("status", NameOf(status)))),
            null,
            "Twins, by status.");
    }

    public void Dispose() => meter.Dispose();
}
