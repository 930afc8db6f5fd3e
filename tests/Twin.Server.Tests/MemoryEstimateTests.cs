using System.Runtime.CompilerServices;
using Grpc.Core;
using Twin.Hosting.Memory;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;
using Twin.Server.Tests.Support;
using Twin.Simulation;

namespace Twin.Server.Tests;

/// <summary>It weighs the heap, so no other test runs beside it.</summary>
[Collection(nameof(MemoryEstimateTests))]
[CollectionDefinition(nameof(MemoryEstimateTests), DisableParallelization = true)]
public sealed class MemoryEstimateTests
{
    [Theory]
    [InlineData("""{"metasurface": {"atoms_x": 32, "atoms_y": 32}}""")]
    [InlineData("""{"metasurface": {"atoms_x": 16, "atoms_y": 16, "layers": 16}, "radio": {"antennas": 64}}""")]
    [InlineData("""{"metasurface": {"atoms_x": 28}, "hardware": {"alignment_error_wavelengths": 0.1}}""")]
    [InlineData("""{"metasurface": {"atoms_x": 64, "atoms_y": 64}, "hardware": {"spacing_error_fraction": 0.1}}""")]
    [InlineData("""{"metasurface": {"atoms_x": 14, "atoms_y": 14}, "csi": {"pilots": {}}}""")]
    [InlineData("""{"radio": {"antennas": 32}, "csi": {"delay_blocks": 32, "prediction": true}}""")]
    [InlineData("""{"crowds": [{"count": 3000, "motion": {"gauss_markov": {}}}], "csi": {"delay_blocks": 8}}""")]
    [InlineData("""{"crowds": [{"count": 3000, "motion": {"random_walk": {}}}], "preset": "PRESET_STREET"}""")]
    [InlineData("""{"crowds": [{"count": 900, "traffic": {"constant": {"rate_mbps": 900}}}], "link": {"model": 2}}""")]
    [InlineData("""{"metasurface": {"atoms_x": 20}, "radio": {"subbands": 16}, "preset": "PRESET_STREET"}""")]
    public void TheEstimateCoversWhatASimulationHolds(string json)
    {
        Scenario scenario = Scenario.Parser.ParseJson(json);
        scenario.Optimizer = new() { Sweeps = 2 };
        ResolvedScenario resolved = ScenarioResolver.Resolve(scenario);
        long estimate = new SimulationSize(resolved.Scenario).Bytes(MemoryEstimates.UserCount(resolved.Scenario), new())
            + TrafficModel.Of(resolved.Scenario).Sum(entry => MemoryEstimates.TrafficBytes(
                entry.Users, entry.Users * MemoryEstimates.QueuedPackets(entry.Traffic, resolved.Scenario)));

        Assert.InRange(HeldBytes(resolved), 1, estimate);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(57, 570, "preset: street")]
    [InlineData(900, 20, "preset: street")]
    [InlineData(21, 400, "channel: {model: clarke}")]
    [InlineData(12, 60, "preset: street\nhardware: {alignment_error_wavelengths: 0.1, dead_fraction: 0.2}")]
    [InlineData(12, 60, "channel: {model: free_space}\ncsi: {pilots: {}}")]
    [InlineData(12, 60, "preset: street\ncsi: {delay_blocks: 8, prediction: true}")]
    [InlineData(6, 30, "preset: street\nradio: {subbands: 16}\nhardware: {alignment_error_wavelengths: 0.1}")]
    public void TheEstimatesCoverANetworkAndItsFramesAndAreNotFarAbove(int cells, int users, string keys)
    {
        Scenario scenario = MessageReader.Parse<Scenario>(
            $$"""
            {{keys}}
            optimizer: {sweeps: 2}
            clock: {block_ms: 20}
            crowds: [{count: {{users}}, area: {radius_m: {{50 * Math.Sqrt(cells):F0}} }, motion: {random_walk: {} } }]
            """,
            "test");
        scenario.Cells.AddRange(Given.Grid(cells));
        ResolvedScenario resolved = ScenarioResolver.Resolve(scenario);
        long estimate = new SimulationSize(resolved.Scenario).Bytes(users, new());
        Frame frame = new Simulator(resolved).Step(new() { Channels = true, Measurements = true });
        long ofFrame =
            MemoryEstimates.FrameBytes(resolved.Scenario, users, [FramePart.Channels, FramePart.Measurements]);

        Assert.InRange(HeldBytes(resolved), estimate / 12, estimate);
        Assert.InRange(frame.CalculateSize(), ofFrame / 3, ofFrame);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(25)]
    public void TheEstimateCoversAGridOfPaths(int pathsAtPoint)
    {
        string table = "x_m,y_m,z_m,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg\n" + string.Concat(
            Enumerable.Range(0, 40_000).Select(path => $"{path / pathsAtPoint},0,1,1e-6,-90,1,2,3\n"));
        var scenario = new Scenario { Channel = new() { Content = Google.Protobuf.ByteString.CopyFromUtf8(table) } };
        (long Held, long Estimate) Weigh()
        {
            long before = GC.GetTotalMemory(forceFullCollection: true);
            ResolvedScenario resolved = ScenarioResolver.Resolve(scenario);
            return (GC.GetTotalMemory(true) - before, MemoryEstimates.ScenarioBytes(resolved.Scenario));
        }

        (long Held, long Estimate)[] weighings = [Weigh(), Weigh()];
        Assert.InRange(weighings.Max(weighing => weighing.Held), weighings[0].Estimate / 4, weighings[0].Estimate);
    }

    [Fact]
    public async Task ALargeRequestLeavesNoBuffersBehind()
    {
        await using var server = await ServerUnderTest.StartAsync();
        var request = new GetTwinRequest { TwinId = new('x', 40 << 20) };
        long before = PinnedBytes();

        await Assert.ThrowsAsync<RpcException>(() => server.Api.GetTwinAsync(request).ResponseAsync);

        Assert.InRange(PinnedBytes() - before, long.MinValue, 8 << 20);

        static long PinnedBytes()
        {
            GC.Collect();
            GCGenerationInfo pinned = GC.GetGCMemoryInfo(GCKind.FullBlocking).GenerationInfo[4];
            return pinned.SizeAfterBytes - pinned.FragmentationAfterBytes;
        }
    }

    // What an earlier test's server held may be freed during one weighing.
    private static long HeldBytes(ResolvedScenario scenario) =>
        Enumerable.Range(0, 2).Min(_ => HeapWith(scenario) - GC.GetTotalMemory(forceFullCollection: true));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long HeapWith(ResolvedScenario scenario)
    {
        var simulation = new Simulator(scenario);
        for (int block = 0; block < 40; block++)
        {
            simulation.Step();
        }

        long bytes = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(simulation);
        return bytes;
    }
}
