using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>Warnings about a valid scenario whose results may mislead.</summary>
internal static class ScenarioAdvice
{
    public static void Give(ScenarioModel model, Problems problems)
    {
        Scenario scenario = model.Scenario;
        WarnOfSpeed(model, problems);
        CellAdvice.Give(model, problems);
        CoverageAdvice.Give(model, problems);
        DelaySpread.Warn(model, problems);
        WarnOfZeroForcing(scenario, problems);
        WarnOfLateScript(model, problems);
        TrafficAdvice.Give(scenario, problems);
        if (scenario.Channel.Paths is not null)
        {
            PathAdvice.Give(model, problems);
        }

        if (model.ChannelFile is { } file)
        {
            ChannelFileAdvice.Give(model, file, problems);
        }
    }

    private static void WarnOfSpeed(ScenarioModel model, Problems problems)
    {
        double blockMs = model.Scenario.Clock.BlockMs;
        if (ChannelModels.Of(model.Scenario).FadesWithMotion && Coherence.Of(model) is { } fastest
            && fastest.TimeS * 1000 < blockMs)
        {
            problems.Warn(
                fastest.Field,
                $"users are too fast for the block: at {fastest.SpeedMps:0.##} m/s a channel lasts "
                + $"{fastest.TimeS * 1000:0.####} ms, and the twin holds it for {blockMs} ms, so rates are optimistic; "
                + "lower clock.block_ms or radio.carrier_ghz");
        }
    }

    private static void WarnOfZeroForcing(Scenario scenario, Problems problems)
    {
        if (scenario.Reference.ZeroForcingAntennas > 0 && (scenario.Channel.Model == ChannelModel.File
            || scenario.Events.Any(timed => timed.Command.SupplyChannel?.Channel is not null)))
        {
            problems.Warn(
                "reference.zero_forcing_antennas",
                "frames lack the zero-forcing rate while a scheduled user's channel comes from a file or a command, "
                + "since that row is the stack's; use modelled channels, or remove this");
        }

        if (scenario is { Optimizer.Method: Method.ZeroForcing, Csi: { Prediction: true, DelayBlocks: > 0 } })
        {
            problems.Warn("csi.prediction", "zero_forcing uses the delayed channels as they are; remove this");
        }
    }

    private static void WarnOfLateScript(ScenarioModel model, Problems problems)
    {
        Scenario scenario = model.Scenario;
        ClockSettings clock = scenario.Clock;
        if (model.BlockCount is not { } blocks)
        {
            return;
        }

        IEnumerable<(string Field, double TimeS)> times = scenario.Events.Select((e, i) => ($"events[{i}].at_s", e.AtS))
            .Concat(scenario.Expect.Select((e, i) => ($"expect[{i}].from_s", e.FromS)));
        foreach ((string field, _) in times.Where(entry => model.FirstBlockFrom(entry.TimeS) >= blocks).Take(3))
        {
            problems.Warn(
                field, $"the run ends before this, at {clock.DurationS:g9} s; make it earlier, or the run longer");
        }
    }
}
