using Twin.Benchmarks;
using Twin.Benchmarks.Tuning;
using Twin.Core.Numerics;

Dictionary<string, Action> reports = new()
{
    ["kernels"] = KernelReport.Write,
    ["blocks"] = BlockReport.Write,
    ["cells"] = NetworkReport.WriteCost,
    ["nulls"] = NetworkReport.WriteCoordination,
    ["subbands"] = BlockReport.WriteSubbands,
    ["traffic"] = TrafficReport.Write,
    ["overload"] = TrafficReport.WriteOverload,
    ["paths"] = PathReport.Write,
    ["large"] = LargeStackReport.Write,
    ["frontier"] = () => QualityReport.WriteFrontier(args.ElementAtOrDefault(1)),
    ["systems"] = HeldOutReport.Write,
    ["tune"] = () => Tuner.Write(int.Parse(args.ElementAtOrDefault(1) ?? "2"), generations: 300),
    ["optimum"] = QualityReport.WriteOptimum,
    ["decay"] = QualityReport.WriteDecay,
};
if (args.Length == 0 || !reports.TryGetValue(args[0], out Action? report))
{
    Console.Error.WriteLine(
        $"Name a report: {string.Join(", ", reports.Keys)}. `frontier FILE.svg` also draws its plot, and `tune BITS` "
        + "takes an alphabet.");
    return 2;
}

Console.WriteLine($"{Kernels.Widest.WidthBits}-bit vectors, .NET {Environment.Version}");
report();
return 0;
