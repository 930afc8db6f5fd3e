using Twin.Protocol;

namespace Twin.Engine.Scenarios;

/// <summary>Warnings about a valid scenario whose results may mislead.</summary>
internal static class ScenarioAdvice
{
    public static void Give(Scenario scenario, Problems problems)
    {
        WarnOfSpeed(scenario, problems);
        WarnOfStack(scenario, problems);
        WarnOfLateScript(scenario, problems);
    }

    private static void WarnOfSpeed(Scenario scenario, Problems problems)
    {
        double blockMs = scenario.Clock.BlockMs;
        if (scenario.Channel.Model == ChannelModel.Clarke && Coherence.Of(scenario) is { } fastest
            && fastest.TimeS * 1000 < blockMs)
        {
            problems.Warn(
                fastest.Field,
                $"users are too fast for the block: at {fastest.SpeedMps:0.##} m/s a channel lasts "
                + $"{fastest.TimeS * 1000:0.####} ms, and the twin holds it for {blockMs} ms, so rates are optimistic; "
                + "lower clock.block_ms or radio.carrier_ghz");
        }
    }

    private static void WarnOfStack(Scenario scenario, Problems problems)
    {
        double thicknessM = scenario.Metasurface.ThicknessWavelengths * ScenarioDefaults.WavelengthM(scenario.Radio);
        if (thicknessM > scenario.Radio.HeightM)
        {
            problems.Warn(
                "radio.height_m", $"the stack is {thicknessM:0.###} m thick and reaches below the ground; raise it");
        }
    }

    private static void WarnOfLateScript(Scenario scenario, Problems problems)
    {
        ClockSettings clock = scenario.Clock;
        if (clock.DurationS == 0)
        {
            return;
        }

        ulong blocks = Math.Max(1, BlockTimes.FirstBlockFrom(clock.DurationS, clock));
        IEnumerable<(string Field, double TimeS)> times = scenario.Events.Select((e, i) => ($"events[{i}].at_s", e.AtS))
            .Concat(scenario.Expect.Select((e, i) => ($"expect[{i}].from_s", e.FromS)));
        foreach ((string field, _) in
            times.Where(entry => BlockTimes.FirstBlockFrom(entry.TimeS, clock) >= blocks).Take(3))
        {
            problems.Warn(
                field, $"the run ends before this, at {clock.DurationS:g9} s; make it earlier, or the run longer");
        }
    }
}
