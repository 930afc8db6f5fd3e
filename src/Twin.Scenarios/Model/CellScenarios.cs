using Google.Protobuf;
using Twin.Core.Numerics;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>
/// A scenario as each of its cells has it: with that cell's place, aim and overrides, and with no users. So all that
/// works on one cell needs to know of no other. They share their parts, and nothing may change them.
/// </summary>
internal static class CellScenarios
{
    /// <summary>Without <c>cells</c>, the scenario itself.</summary>
    /// <param name="scenario">Its defaults are filled in.</param>
    public static Scenario[] Of(Scenario scenario) =>
        scenario.Cells.Count == 0 ? [scenario] : [.. scenario.Cells.Select(cell => Of(scenario, cell))];

    public static Scenario Of(Scenario scenario, CellSettings cell)
    {
        var own = new Scenario
        {
            Seed = scenario.Seed,
            Preset = scenario.Preset,
            Channel = scenario.Channel,
            Clock = scenario.Clock,
            Csi = scenario.Csi,
            Reference = scenario.Reference,
            Link = scenario.Link,
            Handover = scenario.Handover,
            Radio = RadioOf(scenario.Radio, cell),
            Metasurface = Merged(scenario.Metasurface, cell.Metasurface),
            Optimizer = Merged(scenario.Optimizer, cell.Optimizer),
            Scheduler = Merged(scenario.Scheduler, cell.Scheduler),
            Hardware = cell.Hardware ?? scenario.Hardware,
        };

        // Defaults that follow from other keys follow the cell's.
        if (cell.Metasurface is { HasAtomSpacingWavelengths: true, HasAtomSizeWavelengths: false }
            && scenario.Metasurface.AtomSizeWavelengths == scenario.Metasurface.AtomSpacingWavelengths)
        {
            own.Metasurface.AtomSizeWavelengths = own.Metasurface.AtomSpacingWavelengths;
        }

        if (scenario.Csi.Pilots?.SymbolsPerUser == ScenarioDefaults.MinPilotSymbols(scenario))
        {
            (own.Csi = own.Csi.Clone()).Pilots.SymbolsPerUser = ScenarioDefaults.MinPilotSymbols(own);
        }

        return own;
    }

    /// <summary>With no users, and with the power, aim, offset and sleep that commands have given each cell.</summary>
    public static Scenario WithLiveCells(Scenario scenario, LiveSettings live)
    {
        Scenario now = Of(scenario, new CellSettings
        {
            Position = scenario.Radio.Position,
            HeightM = scenario.Radio.HeightM,
            AzimuthDeg = live.AzimuthDeg,
            DowntiltDeg = live.DowntiltDeg,
            Radio = new() { PowerDbm = live.PowerDbm },
        });
        now.Cells.AddRange(scenario.Cells.Clone());
        foreach ((CellSettings cell, LiveCellSettings settings) in now.Cells.Zip(live.Cells))
        {
            (cell.Radio ??= new()).PowerDbm = settings.PowerDbm;
            (cell.AzimuthDeg, cell.DowntiltDeg) = (settings.AzimuthDeg, settings.DowntiltDeg);
            (cell.OffsetDb, cell.Asleep) = (settings.OffsetDb, settings.Asleep);
        }

        return now;
    }

    private static RadioSettings RadioOf(RadioSettings shared, CellSettings cell)
    {
        RadioSettings radio = shared.Clone();
        radio.MergeFrom(cell.Radio);
        (radio.Position, radio.HeightM) = (cell.Position, cell.HeightM);
        (radio.AzimuthDeg, radio.DowntiltDeg) = (cell.AzimuthDeg, cell.DowntiltDeg);
        if (cell.Radio is { HasBandwidthMhz: true, HasNoiseDbm: false })
        {
            radio.NoiseDbm += Decibels.FromPowerRatio(radio.BandwidthMhz / shared.BandwidthMhz);
        }

        return radio;
    }

    private static T Merged<T>(T shared, T? own)
        where T : class, IMessage<T>
    {
        T merged = own is null ? shared : shared.Clone();
        merged.MergeFrom(own!);
        return merged;
    }
}
