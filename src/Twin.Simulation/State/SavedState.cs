using Google.Protobuf;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.State;

/// <summary>A simulation's state at its start, from bytes, and as the API describes it.</summary>
internal static class SavedState
{
    private const uint FormatVersion = 2;

    /// <summary>Of all cells, so that a description fits a client's usual limit.</summary>
    private const int MaxDescribedFaults = 20_000;

    public static SimulationState Initial(ScenarioModel model, ulong seed)
    {
        Slice[] slices = [.. SlicesOf(model.Scenario)];
        return new()
        {
            FormatVersion = FormatVersion,
            Settings =
                new() { CarriesTraffic = TrafficModel.IsCarried(model.Scenario), Slices = { slices }, Seed = seed },
            Cells =
            {
                model.Cells.Select((cell, i) => new CellState
                {
                    Settings = InitialSettings(cell, model.Scenario.Cells.ElementAtOrDefault(i)),
                    Calibration = cell.Scenario.Hardware.Calibration,
                    SliceLnBoosts = { new double[slices.Length] },
                }),
            },
        };
    }

    public static SimulationState Read(ByteString bytes, ScenarioModel model)
    {
        SimulationState state;
        try
        {
            state = SimulationState.Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            state = new SimulationState();
        }

        if (state.FormatVersion > FormatVersion)
        {
            throw new InputException(
                "", $"the twin's state has format {state.FormatVersion}; use the newer release that wrote it");
        }

        if (state is { FormatVersion: 1, Settings: { Optimizer: not null, Scheduler: not null } })
        {
            UpgradeFormat1(state, model.Scenario);
        }

        bool isWhole = state is { FormatVersion: FormatVersion, Settings: not null }
            && state.Cells.Count == model.Cells.Count && state.Users.All(user => user.Cell < state.Cells.Count)
            && state.Cells.Zip(model.Cells).All(cell =>
                cell.First.Settings is { Optimizer: not null, Scheduler: not null }
                && cell.First.PhasesRad.Count % (cell.Second.Geometry.Layers * cell.Second.Geometry.Atoms) == 0);
        return isWhole
            ? state
            : throw new InputException("", "the twin's saved state is damaged; restore it from a backup");
    }

    /// <returns>A copy.</returns>
    public static LiveSettings Describe(SimulationState state, bool listsCells)
    {
        (LiveSettings all, LiveCellSettings first) = (state.Settings.Clone(), state.Cells[0].Settings.Clone());
        (all.PowerDbm, all.Optimizer, all.Scheduler) = (first.PowerDbm, first.Optimizer, first.Scheduler);
        (all.PhasesImposed, all.PowersImposed) = (first.PhasesImposed, first.PowersImposed);
        (all.AzimuthDeg, all.DowntiltDeg, all.Calibrated) = (first.AzimuthDeg, first.DowntiltDeg, first.Calibrated);
        all.Faults.AddRange(first.Faults);
        int faults = 0;
        foreach (CellState cell in listsCells ? state.Cells : [])
        {
            all.Cells.Add(cell.Settings.Clone());
            if ((faults += cell.Settings.Faults.Count) > MaxDescribedFaults)
            {
                all.Cells[^1].Faults.Clear();
            }
        }

        return all;
    }

    private static LiveCellSettings InitialSettings(ScenarioModel cell, CellSettings? listed) => new()
    {
        Id = cell.CellId,
        Calibrated = cell.Scenario.Hardware.Calibration is { Layers.Count: > 0 },
        PowerDbm = cell.Scenario.Radio.PowerDbm,
        Optimizer = cell.Scenario.Optimizer.Clone(),
        Scheduler = cell.Scenario.Scheduler.Clone(),
        AzimuthDeg = cell.Scenario.Radio.AzimuthDeg,
        DowntiltDeg = cell.Scenario.Radio.DowntiltDeg,
        OffsetDb = listed?.OffsetDb ?? 0,
        Asleep = listed?.Asleep ?? false,
    };

    /// <summary>It has one cell, among the twin's own fields. Settings that it lacks are the scenario's.</summary>
    private static void UpgradeFormat1(SimulationState state, Scenario scenario)
    {
        LiveSettings old = state.Settings;
        var settings = new LiveCellSettings
        {
            PowerDbm = old.PowerDbm,
            Optimizer = scenario.Optimizer.Clone(),
            Scheduler = scenario.Scheduler.Clone(),
            PhasesImposed = old.PhasesImposed,
            PowersImposed = old.PowersImposed,
            Faults = { old.Faults },
            Calibrated = old.Calibrated,
            AzimuthDeg = old.HasAzimuthDeg ? old.AzimuthDeg : scenario.Radio.AzimuthDeg,
            DowntiltDeg = old.HasDowntiltDeg ? old.DowntiltDeg : scenario.Radio.DowntiltDeg,
        };
        settings.Optimizer.MergeFrom(old.Optimizer);
        settings.Scheduler.MergeFrom(old.Scheduler);
        state.Cells.Add(new CellState
        {
            Settings = settings,
            Imposed = state.Imposed,
            Calibration = state.Calibration,
            PhasesRad = { state.PhasesRad },
            PastAims = { state.PastAims },
            SliceLnBoosts = { state.SliceLnBoosts },
        });
        state.Settings = new() { Seed = old.Seed, CarriesTraffic = old.CarriesTraffic, Slices = { old.Slices } };
        (state.FormatVersion, state.Imposed, state.Calibration) = (FormatVersion, null, null);
        state.PhasesRad.Clear();
        state.PastAims.Clear();
        state.SliceLnBoosts.Clear();
    }

    private static IEnumerable<Slice> SlicesOf(Scenario scenario) => TrafficModel.SliceNames(scenario)
        .Select(name => scenario.Slices.FirstOrDefault(slice => slice.Name == name)?.Clone() ?? new() { Name = name });
}
