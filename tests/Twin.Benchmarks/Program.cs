using Twin.Benchmarks;
using Twin.Core.Numerics;

Dictionary<string, Action> reports = new()
{
    ["kernels"] = KernelReport.Write,
    ["blocks"] = BlockReport.Write,
    ["large"] = LargeStackReport.Write,
    ["frontier"] = () => QualityReport.WriteFrontier(args.ElementAtOrDefault(1)),
    ["bits"] = QualityReport.WriteFinePhases,
    ["optimum"] = QualityReport.WriteOptimum,
    ["decay"] = QualityReport.WriteDecay,
};
if (args.Length == 0 || !reports.TryGetValue(args[0], out Action? report))
{
    Console.Error.WriteLine(
        $"Name a report: {string.Join(", ", reports.Keys)}. `frontier FILE.svg` also draws its plot.");
    return 2;
}

Console.WriteLine($"{Kernels.Widest.WidthBits}-bit vectors, .NET {Environment.Version}");
report();
return 0;
