using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;

namespace Twin.Scenarios.Tests;

public sealed class PresetTests
{
    [Theory]
    [InlineData("preset: street", 35, -87, 10)]
    [InlineData("preset: indoor", 24, -87, 3)]
    [InlineData(
        "preset: street\nradio: {bandwidth_mhz: 400, power_dbm: 0}\nchannel: {environment: uma}", 0, -80.98, 25)]
    public void ALinkBudgetFollowsTheKeysThatAreGiven(string yaml, double powerDbm, double noiseDbm, double heightM)
    {
        Scenario scenario = Given.Resolved(yaml);

        Assert.Equal(
            (powerDbm, noiseDbm, heightM, ChannelModel.Tr38901, 1.5, Objective.ProportionalFair),
            (scenario.Radio.PowerDbm, scenario.Radio.NoiseDbm, scenario.Radio.HeightM, scenario.Channel.Model,
                scenario.Channel.UserHeightM, scenario.Optimizer.Objective));
        Assert.Equal(scenario, ScenarioResolver.Resolve(scenario).Scenario);
    }

    [Theory]
    [InlineData("street", 25)]
    [InlineData("indoor", 8)]
    public void TheMastSeesACrowdWhereverItIs(string preset, double radiusM)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 8; trial++)
        {
            (int x, int y) = trial == 0 ? (0, 0) : (random.Next(-900, 900), random.Next(-900, 900));
            CheckScenarioResponse checkedIn =
                Given.Check($"preset: {preset}\ncrowds: [{{area: {{center: [{x}, {y}], radius_m: {radiusM}}}}}]");
            RadioSettings radio = checkedIn.Scenario.Radio;
            (double east, double north) = (x - radio.Position.XM, y - radio.Position.YM);

            Assert.Equal(Severity.Note, Assert.Single(checkedIn.Problems).Severity);
            Assert.InRange(double.Hypot(east, north) / radiusM, 0.9, 1.7);
            Assert.InRange(Math.Cos(Math.Atan2(north, east) - double.DegreesToRadians(radio.AzimuthDeg)), 0.98, 1);
            Assert.InRange(radio.DowntiltDeg, 5, 30);
        }
    }

    [Theory]
    [InlineData("users: [{id: a, position: [-15, 0]}]", 180)]
    [InlineData("radio: {position: [0, 0]}\nusers: [{id: a, position: [0, -80]}]", 270)]
    [InlineData("radio: {position: [0, 0], azimuth_deg: 3}\nusers: [{id: a, position: [0, -80]}]", 3)]
    [InlineData("user_line: {count: 0}", 90)]
    public void TheMastStaysWhereItWasPutOrIsGoodEnough(string yaml, double azimuthDeg)
    {
        RadioSettings radio = Given.Resolved("preset: street\n" + yaml).Radio;
        Assert.Equal((new Position(), azimuthDeg), (radio.Position, radio.AzimuthDeg));
    }

    [Theory]
    [InlineData(
        "users: [{id: a, position: [0, 400]}]", "400 m from the mast, and the cell reaches 29 m; add --preset street")]
    [InlineData("trace: {tracks: [{id: a, time_s: [0, 900], x_m: [0, 600], y_m: [0, 0]}]}", "is 300 m from the mast")]
    [InlineData(
        "preset: street\nradio: {position: [0, 0]}\n"
            + "trace: {tracks: [{id: a, time_s: [0, 9000], x_m: [0, 6000], y_m: [0, 0]}]}",
        "--set trace.cell_radius_m=86")]
    [InlineData(
        "channel: {model: free_space}\nradio: {downtilt_deg: 0}\nusers: [{id: a, position: [0, -90]}]", "faces away")]
    [InlineData("channel: {model: tr38901}\nradio: {subbands: 4}", "set this to 1.5")]
    [InlineData("radio: {downtilt_deg: 10}", "the stack's aim changes nothing")]
    public void WhatWouldMisleadIsSaidWithItsRemedy(string yaml, string text) => Assert.Contains(
        text, Assert.Single(Given.Check(yaml).Problems, problem => problem.Severity == Severity.Warning).Message);

    [Fact]
    public void TheReachIsWhereAPerfectBeamEqualsTheNoise()
    {
        var model = new ScenarioModel(Given.Resolved("channel: {model: free_space}"));
        double budget = Math.Pow(10, 11.9) * Math.Pow(model.IdealStack.Amplitude, 2) * 49 / 4;

        Assert.Equal(
            1, new Coverage(model).FindReachM()!.Value / (Math.Sqrt(budget) * 0.0107069 / (4 * Math.PI)), 0.002);
    }

    [Theory]
    [InlineData("channel: {model: free_space, rician_factor: 2}", "channel.rician_factor", "clarke or block")]
    [InlineData(
        "preset: street\nchannel: {path_loss_exponent: 2}", "channel.path_loss_exponent", "model tr38901 has no")]
    [InlineData("channel: {shadowing: false}", "channel.shadowing", "set channel.model to tr38901")]
    public void AKeyOfAnotherModelIsRefused(string yaml, string field, string text)
    {
        Problem error = Given.OnlyError(yaml);
        Assert.Equal(field, error.Field);
        Assert.Contains(text, error.Message);
    }

    [Fact]
    public void ARequestsPresetAppliesToABareTrace()
    {
        Scenario Load(Preset preset) => ScenarioFile.Check(new()
        {
            FileName = "walk.csv",
            Content = Google.Protobuf.ByteString.CopyFromUtf8("time,id,x,y\n0,a,0,0\n9,a,9,0\n"),
            Preset = preset,
        }).Scenario;

        Assert.Equal(ChannelModel.Clarke, Load(Preset.Unspecified).Channel.Model);
        Assert.Equal(ChannelModel.Tr38901, Load(Preset.Street).Channel.Model);
    }
}
