using Twin.ServerBenchmarks;

Func<Task<bool>>? benchmark = args switch
{
    ["lockstep"] => LockstepBenchmark.RunAsync,
    ["subscribers"] => SubscribersBenchmark.RunAsync,
    ["memory"] => MemoryBenchmark.RunAsync,
    ["cluster"] => ClusterBenchmark.RunAsync,
    ["soak"] => () => SoakBenchmark.RunAsync(minutes: 20),
    ["soak", var text] when int.TryParse(text, out int minutes) => () => SoakBenchmark.RunAsync(minutes),
    _ => null,
};
if (benchmark is null)
{
    Console.Error.WriteLine(
        "usage: dotnet run -c Release --project tests/Twin.ServerBenchmarks -- "
        + "lockstep|subscribers|memory|cluster|soak [MINUTES]");
    return 2;
}

bool holds = await benchmark();
Console.WriteLine(holds ? "The target is met." : "The target is missed.");
return holds ? 0 : 1;
