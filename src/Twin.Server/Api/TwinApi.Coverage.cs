using Grpc.Core;
using Twin.Core;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Hosting.Memory;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;
using Twin.Scenarios.Yaml;

namespace Twin.Server.Api;

internal partial class TwinApi
{
    private const int MaxCoveragePlaces = 1 << 16;
    private const double MinCoverageSnr = 1e-30;

    // Whoever asks, maps take one core at most.
    private readonly SemaphoreSlim mapping = new(1);

    public override async Task<GetCoverageResponse> GetCoverage(GetCoverageRequest request, ServerCallContext context)
    {
        HostedTwin twin = host.Find(request.TwinId);
        Point3[] placesM = PlacesOf(request);
        await mapping.WaitAsync(context.CancellationToken);
        return await RunAsideAsync(mapping, end => MapCoverage(twin, placesM, end), context);
    }

    private static Point3[] PlacesOf(GetCoverageRequest request)
    {
        long columns = request.HasColumns ? request.Columns : 101, rows = request.HasRows ? request.Rows : 101;
        (double stepM, Position center) = (request.HasStepM ? request.StepM : 5, request.Center ?? new());
        var coordinate = new Bounds(-ScenarioLimits.CoordinateM, ScenarioLimits.CoordinateM);
        var side = new Bounds(1, MaxCoveragePlaces);
        (string Field, double Value, Bounds Range)[] numbers =
        [
            ("center.x_m", center.XM, coordinate), ("center.y_m", center.YM, coordinate),
            ("center.z_m", center.ZM, coordinate), ("step_m", stepM, new(0.001, ScenarioLimits.CoordinateM)),
            ("columns", columns, side), ("rows", rows, side),
        ];
        foreach ((string field, double value, Bounds range) in numbers.Where(each => !each.Range.Contains(each.Value)))
        {
            throw new InputException(field, $"must be {range}, not {value}");
        }

        if (columns * rows > MaxCoveragePlaces)
        {
            throw new InputException(
                "rows",
                $"{columns:N0} by {rows:N0} places are more than the limit of {MaxCoveragePlaces:N0}; ask for fewer, "
                + "or use `twin coverage`");
        }

        // The places, the reply, and its JSON.
        CallMemory.Current.Add(128 * columns * rows, "rows", "ask for fewer places, or try again later");
        return [.. Enumerable.Range(0, (int)(columns * rows)).Select(i => center.ToPoint()
            + (new Point3((i % columns) - ((columns - 1) / 2.0), (i / columns) - ((rows - 1) / 2.0), 0) * stepM))];
    }

    private static GetCoverageResponse MapCoverage(HostedTwin twin, Point3[] placesM, CancellationToken end)
    {
        const string Later = "try again later";
        var (scenario, channels, _) = twin.Scenario;
        CallMemory.Current.Add(
            MemoryEstimates.ParsedFactor * scenario.Cells.Sum(cell => (long)cell.CalculateSize()), "twin_id", Later);
        var model = new ScenarioModel(CellScenarios.WithLiveCells(scenario, twin.Feed.Description.Settings), channels);

        // Each cell's channel model and the places of its atoms, and each kind of stack's feed.
        CallMemory.Current.Add(
            model.Cells.Sum(cell => (16L << 10) + (32L * cell.Geometry.Atoms))
            + model.Cells.Select(cell => cell.Geometry).Distinct()
                .Sum(stack => 64L * stack.Atoms * (stack.Layers + stack.Antennas)),
            "twin_id",
            Later);
        var network = new NetworkCoverage(model);
        if (!network[0].FollowsPlaces)
        {
            throw new InputException(
                "channel.model",
                $"the model {Spelling.ShortName(model.Scenario.Channel.Model)} has channels for this twin's users "
                + "alone, and none for other places, so there is no map of coverage",
                Refusal.FailedPrecondition);
        }

        var response = new GetCoverageResponse();
        foreach (Point3 placeM in placesM)
        {
            end.ThrowIfCancellationRequested();
            BestCell best = network.SitesM.Count > 0 ? network.BestAt(model.AntennaOf(placeM)) : default;
            response.BestCells.Add(best.Snr > 0 ? best.Cell : -1);
            response.SnrDb.Add((float)Decibels.FromPowerRatio(Math.Max(best.Snr, MinCoverageSnr)));
        }

        return response;
    }
}
