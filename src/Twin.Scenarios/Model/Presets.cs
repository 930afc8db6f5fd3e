using Twin.Core.Numerics;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>The defaults of a real cell, which come between the keys that are given and the paper's.</summary>
internal static class Presets
{
    public const double UserHeightM = 1.5;

    private const double BandwidthMhz = 100;
    private const double ThermalNoiseDbmPerHz = -174;
    private const double NoiseFigureDb = 7;

    /// <summary>TR 38.901's median in a street at 28 GHz with no line of sight.</summary>
    private const double DelaySpreadS = 66e-9;

    /// <summary>Over fewer blocks, fairness would swing all the power from one user to the next.</summary>
    private const int MinFairnessBlocks = 50;

    public static bool IsReal(Scenario scenario) => scenario.Preset is Preset.Street or Preset.Indoor;

    /// <summary>
    /// Of the radio, the optimizer and the scheduler. Each follows the given keys that it depends on.
    /// </summary>
    public static Scenario DefaultsOf(Scenario given)
    {
        if (!IsReal(given))
        {
            return new() { Radio = new(), Optimizer = new(), Scheduler = new() };
        }

        bool isIndoor = given.Preset == Preset.Indoor;
        double bandwidthMhz = given.Radio is { BandwidthMhz: > 0 } ? given.Radio.BandwidthMhz : BandwidthMhz;
        double noiseDbm = ThermalNoiseDbmPerHz + Decibels.FromPowerRatio(bandwidthMhz * 1e6) + NoiseFigureDb;
        double blockS = given.Clock is { BlockMs: > 0 } ? given.Clock.BlockMs / 1000 : 0;
        return new()
        {
            Radio = new()
            {
                PowerDbm = isIndoor ? 24 : 35,
                BandwidthMhz = bandwidthMhz,
                Subbands = SubbandsOf(given, bandwidthMhz),
                NoiseDbm = Math.Round(noiseDbm, 2),
                HeightM = given.Channel.Environment switch
                {
                    PropagationEnvironment.Umi => 10,
                    PropagationEnvironment.Uma => 25,
                    PropagationEnvironment.Indoor => 3,
                    _ => isIndoor ? 3 : 10,
                },
            },
            Optimizer = new()
            {
                Objective = Objective.ProportionalFair,
                FairnessWindowS = Math.Max(0.1, MinFairnessBlocks * blockS),
            },
            Scheduler = new() { MaxCorrelation = 0.5 },
        };
    }

    /// <summary>Four at the presets' own bandwidth, as far as the channel model and the limits allow any.</summary>
    private static uint SubbandsOf(Scenario given, double bandwidthMhz)
    {
        double atoms = given.Cells.Select(cell => cell.Metasurface).Append(given.Metasurface)
            .Max(stack => (double)Math.Max(stack?.AtomsX ?? 0, 7) * Math.Max(stack?.AtomsY ?? 0, 7));
        uint max = ChannelModels.Of(given).IsGeometric ? (uint)(ScenarioLimits.DetailedRowLength / atoms) : 1;
        return Math.Max(Math.Min(ScenarioDefaults.SubbandsFor(DelaySpreadS, bandwidthMhz), max), 1);
    }
}
