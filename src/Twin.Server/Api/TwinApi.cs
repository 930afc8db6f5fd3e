using System.Reflection;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Memory;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Server.Security;
using Twin.Server.Telemetry;

namespace Twin.Server.Api;

/// <summary>The gRPC service. <see cref="StatusInterceptor"/> turns what its methods throw into statuses.</summary>
internal partial class TwinApi(TwinHost host, ServerLog log, IHostApplicationLifetime lifetime)
    : TwinService.TwinServiceBase
{
    public static readonly string Version = typeof(TwinApi).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    // A large trace takes a core and much memory to read, and any reader may send one.
    private static readonly SemaphoreSlim CheckingTurns = new(2);

    public override Task<GetServerResponse> GetServer(GetServerRequest request, ServerCallContext context) =>
        Task.FromResult(new GetServerResponse
        {
            Version = Version,
            CanControl = TokenGuard.RoleOf(context.GetHttpContext()) == Role.Controller,
            Limits = host.Context.Limits.Describe(),
        });

    public override Task<CheckScenarioResponse> CheckScenario(
        CheckScenarioRequest request, ServerCallContext context) =>
        CheckingTurns.RunAsync(() => OwnThread.RunAsync(() => ScenarioFile.Check(request)), context.CancellationToken);

    public override async Task<CreateTwinResponse> CreateTwin(CreateTwinRequest request, ServerCallContext context) =>
        new() { Twin = (await host.CreateAsync(request, context.CancellationToken)).Feed.Describe() };

    public override Task<GetTwinResponse> GetTwin(GetTwinRequest request, ServerCallContext context) =>
        Task.FromResult(new GetTwinResponse { Twin = host.Find(request.TwinId).Feed.Describe() });

    public override Task<ListTwinsResponse> ListTwins(ListTwinsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListTwinsResponse { Twins = { host.Twins.Select(twin => InBrief(twin.Feed.Describe())) } });

    public override async Task<DeleteTwinResponse> DeleteTwin(DeleteTwinRequest request, ServerCallContext context)
    {
        await host.DeleteAsync(request.TwinId);
        return new DeleteTwinResponse();
    }

    public override async Task<SetClockResponse> SetClock(SetClockRequest request, ServerCallContext context) =>
        new() { Twin = await host.Find(request.TwinId).SetClockAsync(request.Clock, context.CancellationToken) };

    public override async Task<ResetResponse> Reset(ResetRequest request, ServerCallContext context) =>
        new() { Twin = await host.Find(request.TwinId).ResetAsync(request, context.CancellationToken) };

    public override async Task<SeekResponse> Seek(SeekRequest request, ServerCallContext context) =>
        new() { Twin = await host.Find(request.TwinId).SeekAsync(request.TimeS) };

    public override Task<ApplyResponse> Apply(ApplyRequest request, ServerCallContext context) =>
        host.Find(request.TwinId).ApplyAsync(request, context.CancellationToken);

    public override Task<StepResponse> Step(StepRequest request, ServerCallContext context)
    {
        HostedTwin twin = host.Find(request.TwinId);
        CallMemory.Current.Add(
            MemoryEstimates.StepBytes(twin.Feed.Describe(), request, host.Context.Limits),
            "blocks",
            "ask for fewer blocks or parts, or try again later");
        return twin.StepAsync(request, context.CancellationToken);
    }

    public override Task<EvaluateResponse> Evaluate(EvaluateRequest request, ServerCallContext context) =>
        host.Find(request.TwinId).InvokeAsync(simulation => simulation.Evaluate(request));

    public static TwinInfo InBrief(TwinInfo twin)
    {
        Scenario scenario = twin.Scenario;
        twin.Scenario = new Scenario
        {
            Name = scenario.Name,
            Radio = scenario.Radio,
            Metasurface = scenario.Metasurface,
            Clock = scenario.Clock,
        };
        twin.Settings = twin.Settings.Clone();
        twin.Settings.Faults.Clear();
        twin.Settings.Cells.Clear();
        twin.Warnings.Clear();
        return twin;
    }

    /// <summary>
    /// Runs long work on neither the twin's thread nor the pool, and then gives back the caller's turn.
    /// </summary>
    private async Task<T> RunAsideAsync<T>(
        SemaphoreSlim turn, Func<CancellationToken, T> work, ServerCallContext context)
    {
        try
        {
            using var end = CancellationTokenSource.CreateLinkedTokenSource(
                context.CancellationToken, lifetime.ApplicationStopping);
            return await OwnThread.RunAsync(() => work(end.Token));
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw new InputException("", "the server is stopping", Refusal.Unavailable);
        }
        finally
        {
            turn.Release();
        }
    }
}
