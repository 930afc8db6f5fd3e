using Twin.Scenarios.Planning;

namespace Twin.Scenarios.Tests;

public sealed class DelaySpreadTests
{
    /// <summary>Two equal paths 60 ns apart, which is a spread of 30 ns.</summary>
    private const string TwoRays = """
        channel:
          paths:
            transmitters: [{}]
            receivers:
              - {id: a, time_s: [0], point: [0, 0], delay_s: [1e-7, 1.6e-7], gain_db: [-90, -90], phase_rad: [0, 0],
                 azimuth_deg: [0, 9], zenith_deg: [120, 130]}

        """;

    [Theory]
    [InlineData(100, 1, true)]
    [InlineData(100, 2, true)]
    [InlineData(100, 3, false)]
    [InlineData(2, 1, false)]
    public void TooFewSubbandsForTheDelaySpreadAreWarnedOf(int bandwidthMhz, int subbands, bool warns)
    {
        ResolvedScenario scenario =
            Resolve(TwoRays + $"radio: {{bandwidth_mhz: {bandwidthMhz}, subbands: {subbands}}}");
        Assert.Equal(30e-9, DelaySpread.MedianS(scenario.ToModel()), 1e-12);
        Assert.Equal(warns, scenario.Warnings.Any(w => w.Field == "radio.subbands" && w.Message.Contains("to 3 or")));
    }

    [Theory]
    [InlineData("{preset: street}", 4, false)]
    [InlineData("{preset: street, radio: {bandwidth_mhz: 10}}", 2, false)]
    [InlineData("{preset: street, radio: {subbands: 1}}", 1, true)]
    [InlineData("{preset: street, radio: {subbands: 1}, channel: {model: free_space}}", 1, false)]
    [InlineData("{preset: street, channel: {model: clarke}}", 1, false)]
    public void APresetHasAsManyAsItsStreetNeeds(string yaml, uint subbands, bool warns)
    {
        ResolvedScenario scenario = Resolve(yaml);
        Assert.Equal(subbands, scenario.Scenario.Radio.Subbands);
        Assert.Equal(warns, scenario.Warnings.Any(warning => warning.Field == "radio.subbands"));
    }

    private static ResolvedScenario Resolve(string yaml) =>
        ScenarioResolver.Resolve(Yaml.MessageReader.Parse<Protocol.Scenario>(yaml, "test"));
}
