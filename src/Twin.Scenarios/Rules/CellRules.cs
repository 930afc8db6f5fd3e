using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Rules;

/// <summary>How a scenario's cells must fit their own overrides, each other, and its other settings.</summary>
internal static class CellRules
{
    public static void Check(Scenario scenario, Problems problems)
    {
        if (scenario.Cells.Count <= 1 && CellScenarios.Of(scenario)[0].Optimizer.Nulls > 0)
        {
            problems.Warn("optimizer.nulls", CommandRules.NoNeighbours);
        }

        if (scenario.Cells.Count == 0)
        {
            if (scenario.Handover is not null)
            {
                problems.Warn("handover", "there is one cell, so nobody is handed over; give cells or sites");
            }

            return;
        }

        Scenario[] cells = CellScenarios.Of(scenario);
        HashSet<string> ids = [];
        foreach ((int i, CellSettings cell) in scenario.Cells.Index())
        {
            if (FieldRules.CheckId(cell.Id, $"cells[{i}].id", problems, "the cell's id") && !ids.Add(cell.Id))
            {
                problems.Error($"cells[{i}].id", $"{Problems.Quote(cell.Id)} is taken; give each cell its own id");
            }

            CheckOverrides(cell, cells[i], $"cells[{i}]", problems);
        }

        if (CheckSize(cells, problems) && cells.Length > 1)
        {
            CheckBands(cells, problems);
            CheckWhatNeedsOneCell(scenario, problems);
        }
    }

    private static void CheckOverrides(CellSettings cell, Scenario own, string field, Problems problems)
    {
        if (cell.Radio is { Position: not null } or { HasHeightM: true } or { HasAzimuthDeg: true }
            or { HasDowntiltDeg: true })
        {
            problems.Error(
                $"{field}.radio", "position, height_m, azimuth_deg and downtilt_deg are the cell's own; move them up");
        }

        if (cell.Radio is { HasSubbands: true })
        {
            problems.Error($"{field}.radio.subbands", "all cells have the same; move it to the scenario's radio");
        }

        if (cell is not { Radio: null, Metasurface: null, Optimizer: null, Hardware: null })
        {
            var found = new Problems();
            StationRules.Check(own, found);
            CommandRules.CheckMethod(own.Optimizer, own, "optimizer", found);
            TrafficRules.CheckLink(own, found);
            foreach (Problem problem in found.All.Where(problem => !problems.All.Contains(problem)))
            {
                bool isOwn = problem.Field.Split('.')[0] is "radio" or "metasurface" or "optimizer" or "hardware";
                problems.Error(
                    isOwn ? $"{field}.{problem.Field}" : field,
                    isOwn ? problem.Message : $"{problem.Field}: {problem.Message}");
            }
        }
    }

    private static bool CheckSize(Scenario[] cells, Problems problems)
    {
        long atoms = cells.Sum(cell => cell.Metasurface.Layers * ScenarioDefaults.RowLength(cell));
        int kinds = cells.DistinctBy(cell => (cell.Metasurface, cell.Hardware.LayerLossDb, cell.Radio.Antennas,
            cell.Radio.AntennaSpacingWavelengths, cell.Radio.CarrierGhz, cell.Radio.BandwidthMhz)).Count();
        string? fault = atoms > ScenarioLimits.NetworkAtoms
            ? $"their stacks have {atoms:N0} atoms x subbands together, and the limit is "
                + $"{ScenarioLimits.NetworkAtoms:N0}; use fewer cells or subbands, or smaller stacks"
            : kinds > ScenarioLimits.CellKinds
                ? $"they have {kinds} different stacks or bands, and the limit is {ScenarioLimits.CellKinds}; "
                    + "make more of them alike"
            : null;
        if (fault is not null)
        {
            problems.Error("cells", fault);
        }

        return fault is null;
    }

    private static void CheckBands(Scenario[] cells, Problems problems)
    {
        (int Index, RadioSettings Radio)[] bands =
        [
            .. cells.Select(cell => cell.Radio).Index()
                .DistinctBy(cell => (cell.Item.CarrierGhz, cell.Item.BandwidthMhz)),
        ];
        foreach ((int i, RadioSettings radio) in bands)
        {
            bool Overlaps(RadioSettings other) => Math.Abs(radio.CarrierGhz - other.CarrierGhz) * 2000
                < (radio.BandwidthMhz + other.BandwidthMhz) * (1 - 1e-9);
            if (bands.FirstOrDefault(other => other.Index < i && Overlaps(other.Radio)) is ({ } j, not null))
            {
                problems.Error(
                    $"cells[{i}].radio",
                    $"its band overlaps that of cells[{j}] in part; give both the same carrier_ghz and bandwidth_mhz, "
                    + "or move the carriers apart");
            }
        }
    }

    private static void CheckWhatNeedsOneCell(Scenario scenario, Problems problems)
    {
        (bool IsUsed, string Field, string Text)[] features =
        [
            (scenario.Channel.Model == ChannelModel.File, "channel",
                "a channel file has the rows of one cell, and none for interference; use a modelled channel"),
            (scenario.Reference.ZeroForcingAntennas > 0, "reference.zero_forcing_antennas",
                "the reference hears no other cell; remove it, and compare with optimizer.method: zero_forcing"),
            (scenario.Hardware.Calibration is { Layers.Count: > 0 }, "hardware.calibration",
                "a calibration is that of one stack; move it to that cell's own hardware"),
        ];
        foreach ((_, string field, string text) in features.Where(feature => feature.IsUsed))
        {
            problems.Error(field, $"with several cells, {text}");
        }
    }
}
