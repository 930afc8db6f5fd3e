using MathNet.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Planning;

namespace Twin.Scenarios.Tests;

public sealed class ScenarioAdviceTests
{
    private const string Car = "users: [{id: a, motion: {velocity: {x_mps: 3, y_mps: 4}}}]\n";

    [Theory]
    [InlineData(Car, "users[0].motion", "at 5 m/s")]
    [InlineData("trace: {tracks: [{id: t, time_s: [0, 2, 9], x_m: [0, 20, 20], y_m: [0, 0, 0]}]}", "trace", "10 m/s")]
    [InlineData("trace: {tracks: [{id: t, time_s: [0, 97, 99], x_m: [0, 1, 25], y_m: [0, 0, 0]}]}", "trace", "12 m/s")]
    [InlineData("optimizer: {nulls: 2}", "optimizer.nulls", "there is one cell")]
    [InlineData("metasurface: {layers: 10}", "metasurface", "1.05")]
    [InlineData("metasurface: {atoms_x: 16, atoms_y: 16}", "metasurface", "1.09")]
    [InlineData("radio: {carrier_ghz: 0.1}", "radio.height_m", "below the ground")]
    [InlineData("clock: {duration_s: 1}\nevents: [{at_s: 1, command: {release: {}}}]", "events[0].at_s", "ends before")]
    [InlineData(
        "events: [{at_s: 2, command: {add_user: {id: a}}}, {at_s: 1, command: {remove_user: {id: a}}}]",
        "events[1].command.remove_user.id",
        "not there at 1 s")]
    public void WarnsWithALine(string yaml, string field, string text)
    {
        Problem warning = Assert.Single(Given.Check(yaml).Problems);

        Assert.Equal((Severity.Warning, field), (warning.Severity, warning.Field));
        Assert.Contains(text, warning.Message);
        Assert.NotEqual(0u, warning.Line);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Car + "clock: {block_ms: 0.5}")]
    [InlineData(Car + "channel: {model: block}")]
    [InlineData("metasurface: {layers: 1, thickness_wavelengths: 0.5}")]
    [InlineData("trace: {tracks: [{id: t, time_s: [0, 1, 1], x_m: [0, 1, 99], y_m: [0, 0, 0]}]}")]
    public void HasNothingToSay(string yaml) => Assert.Empty(Given.Check(yaml).Problems);

    [Fact]
    public void TheBuiltInWalkersNeverEndAndNeedNoWarning()
    {
        ResolvedScenario walkers = ScenarioTemplate.Walkers.Resolve();

        Assert.Empty(walkers.Warnings);
        Assert.Equal(0, walkers.Scenario.Clock.DurationS);
        Assert.Equal([0, 10, 20, 30], walkers.Scenario.Users.Select(user => user.Position.YM));
        Assert.All(walkers.Scenario.Users, user => Assert.Equal(1.4, user.Motion.RandomWalk.SpeedMps));
    }

    [Fact]
    public void TheCoherenceTimeIsWhereClarkesCorrelationHalves()
    {
        double wavelengths = Coherence.Of(new(Given.Resolved(Car)))!.TimeS * 5 / 0.0107069;
        Assert.Equal(0.5, SpecialFunctions.BesselJ(0, 2 * Math.PI * wavelengths), 1e-4);
    }

    [Fact]
    public void TheCellWithTheHighestCarrierSetsTheCoherenceTime() => Assert.Equal(
        Coherence.Of(new(Given.Resolved(Car)))!.TimeS / 2,
        Coherence.Of(new(Given.Resolved(Car + "cells: [{}, {radio: {carrier_ghz: 56}}]")))!.TimeS,
        1e-12);
}
