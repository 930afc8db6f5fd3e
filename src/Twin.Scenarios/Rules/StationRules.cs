using Google.Protobuf.Reflection;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios.Rules;

/// <summary>How the settings of the radio, the stack and its hardware must fit together.</summary>
internal static class StationRules
{
    public static void Check(Scenario scenario, Problems problems)
    {
        CheckStack(scenario.Metasurface, problems);
        CheckHardware(scenario, problems);
        CheckSubbands(scenario, problems);
        CheckPilots(scenario, problems);
        CheckChannelKeys(scenario, problems);
        if (scenario.Reference.ZeroForcingAntennas is > 0 and uint antennas && antennas < scenario.Radio.Antennas)
        {
            problems.Error(
                "reference.zero_forcing_antennas",
                "zero-forcing needs an antenna for each served user; "
                + $"give at least radio.antennas, {scenario.Radio.Antennas}");
        }
    }

    public static void CheckFaults(IList<AtomFault> faults, Scenario scenario, string field, Problems problems)
    {
        MetasurfaceSettings stack = scenario.Metasurface;
        foreach ((int i, AtomFault fault) in faults.Index())
        {
            CheckIndex("layer", fault.Layer, stack.Layers);
            CheckIndex("x", fault.X, stack.AtomsX);
            CheckIndex("y", fault.Y, stack.AtomsY);

            void CheckIndex(string key, uint index, uint count)
            {
                if (index >= count)
                {
                    problems.Error($"{field}[{i}].{key}", $"must be from 0 to {count - 1} on this stack, not {index}");
                }
            }
        }
    }

    private static void CheckChannelKeys(Scenario scenario, Problems problems)
    {
        static bool IsSet(FieldDescriptor key, ChannelSettings settings) =>
            key.HasPresence ? key.Accessor.HasValue(settings) : key.Accessor.GetValue(settings) is double and not 0.0;

        ChannelSettings read = ChannelModels.Of(scenario).Defaults(scenario);
        foreach (FieldDescriptor key in ChannelSettings.Descriptor.Fields.InFieldNumberOrder().Skip(1))
        {
            if (IsSet(key, scenario.Channel) && !IsSet(key, read))
            {
                IEnumerable<string> readers = ChannelModels.All
                    .Where(model => IsSet(key, model.Value.Defaults(scenario)) && model.Key != ChannelModel.File)
                    .Select(model => Spelling.ShortName(model.Key));
                problems.Error(
                    $"channel.{key.Name}",
                    $"the model {Spelling.ShortName(scenario.Channel.Model)} has no such key; remove it, or set "
                    + $"channel.model to {string.Join(" or ", readers)}");
            }
        }
    }

    private static void CheckStack(MetasurfaceSettings stack, Problems problems)
    {
        // Rounding must not refuse a thickness that is exactly at a limit, such as 0.35 for 7 layers.
        double gap = Math.Round(stack.ThicknessWavelengths / stack.Layers, 12);
        var gaps = new Bounds(ScenarioLimits.MinLayerGapWavelengths, ScenarioLimits.MaxLayerGapWavelengths);
        if (!gaps.Contains(gap))
        {
            problems.Error(
                "metasurface.thickness_wavelengths",
                $"the gap between layers must be {gaps} wavelengths, not {gap:g3}; with {stack.Layers} layers, "
                + $"give a thickness {new Bounds(gaps.Min * stack.Layers, gaps.Max * stack.Layers)}");
        }

        if (stack.AtomSizeWavelengths > stack.AtomSpacingWavelengths)
        {
            problems.Error(
                "metasurface.atom_size_wavelengths",
                $"atoms would overlap; give at most their spacing, {stack.AtomSpacingWavelengths}");
        }
    }

    private static void CheckHardware(Scenario scenario, Problems problems)
    {
        HardwareSettings hardware = scenario.Hardware;
        if (hardware.BendingErrorWavelengths > 0)
        {
            CheckDetailedSize(scenario, "hardware.bending_error_wavelengths", "bent layers need", problems);
        }

        if (hardware.StuckFraction + hardware.DeadFraction > 1 + 1e-12)
        {
            problems.Error("hardware.dead_fraction", "it and stuck_fraction must add up to at most 1");
        }

        double longestUs = ScenarioLimits.SwitchingBlocks * scenario.Clock.BlockMs * 1000;
        if (hardware.SwitchingTimeUs > longestUs)
        {
            problems.Error(
                "hardware.switching_time_us",
                $"must be at most {ScenarioLimits.SwitchingBlocks} blocks, {longestUs:g9} us; "
                + "shorten it or raise clock.block_ms");
        }

        CheckFaults(hardware.Faults, scenario, "hardware.faults", problems);
        if (hardware.Calibration is { } calibration)
        {
            CalibrationRules.Check(calibration, scenario, "hardware.calibration", problems);
        }
    }

    private static void CheckSubbands(Scenario scenario, Problems problems)
    {
        RadioSettings radio = scenario.Radio;
        bool isDetailed = scenario.Csi.Pilots is not null || scenario.Hardware.Calibration is not null
            || scenario.Hardware is { BendingErrorWavelengths: > 0 } or { AlignmentErrorWavelengths: > 0 };
        long max = isDetailed ? ScenarioLimits.DetailedRowLength : ScenarioLimits.RowLength;
        string? fault = radio.Subbands == 1 ? null
            : !ChannelModels.Of(scenario).IsGeometric
                ? $"the channel model {Spelling.ShortName(scenario.Channel.Model)} has no delays, so it cannot tell "
                    + "subbands apart; set this to 1, or channel.model to tr38901, free_space or paths"
            : radio.BandwidthMhz > radio.CarrierGhz * 1000
                ? "subbands need a band no wider than the carrier's frequency; lower radio.bandwidth_mhz"
            : ScenarioDefaults.RowLength(scenario) > max
                ? $"subbands x atoms in a layer may be {max:N0} at most"
                    + $"{(isDetailed ? " with pilots, a calibration or misplaced layers" : "")}; use fewer of either"
            : null;
        if (fault is not null)
        {
            problems.Error("radio.subbands", fault);
        }
    }

    private static void CheckPilots(Scenario scenario, Problems problems)
    {
        if (scenario.Csi.Pilots is not { } pilots)
        {
            return;
        }

        CheckDetailedSize(scenario, "csi.pilots", "pilots need", problems);
        uint min = ScenarioDefaults.MinPilotSymbols(scenario);
        if (pilots.SymbolsPerUser < min)
        {
            problems.Error(
                "csi.pilots.symbols_per_user",
                $"{pilots.SymbolsPerUser} cannot determine a channel; "
                + $"give at least atoms in a layer / antennas, {min}");
        }

        // Each subband needs its own.
        double blockSymbols = scenario.Radio.BandwidthMhz * scenario.Clock.BlockMs * 1000 / scenario.Radio.Subbands;
        if (scenario.Radio.Antennas * pilots.SymbolsPerUser is var symbols && symbols >= blockSymbols)
        {
            problems.Error(
                "csi.pilots",
                $"{scenario.Radio.Antennas} users' pilots take {symbols} symbols, and a block has {blockSymbols:g6}; "
                + "raise clock.block_ms or radio.bandwidth_mhz");
        }
    }

    public static void CheckDetailedSize(Scenario scenario, string field, string whatNeeds, Problems problems)
    {
        if (ScenarioDefaults.AtomsPerLayer(scenario) is > ScenarioLimits.AtomsPerDetailedLayer and long atoms)
        {
            problems.Error(
                field,
                $"{whatNeeds} a stack of at most {ScenarioLimits.AtomsPerDetailedLayer} atoms in a layer, not {atoms}");
        }
    }
}
