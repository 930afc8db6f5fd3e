using Google.Protobuf;
using Twin.Core.Channels;
using Twin.Core.Nr;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>The defaults that the protos' comments state. Each method fills them in, in place.</summary>
internal static class ScenarioDefaults
{
    private const double WalkingMps = 1.4;
    private const double UserAreaRadiusM = 10;
    private const double CrowdAreaRadiusM = 50;
    private const double SectorDowntiltDeg = 10;

    public static double WavelengthM(RadioSettings radio) => PropagationPath.LightMps / (radio.CarrierGhz * 1e9);

    public static long AtomsPerLayer(Scenario scenario) =>
        (long)scenario.Metasurface.AtomsX * scenario.Metasurface.AtomsY;

    /// <summary>The values of one user's channel.</summary>
    public static long RowLength(Scenario scenario) => AtomsPerLayer(scenario) * Math.Max(scenario.Radio.Subbands, 1);

    /// <summary>A fit to the street of docs/subbands.md, where fewer overstate the rate by about a tenth.</summary>
    public static uint SubbandsFor(double delaySpreadS, double bandwidthMhz) =>
        (uint)Math.Clamp(Math.Ceiling(Math.Cbrt(8 * delaySpreadS * bandwidthMhz * 1e6)), 1, ScenarioLimits.Subbands);

    public static uint MinPilotSymbols(Scenario scenario) =>
        (uint)Math.Ceiling((double)AtomsPerLayer(scenario) / scenario.Radio.Antennas);

    /// <summary>
    /// All but <c>user_line.count</c> and <c>clock.duration_s</c>, which depend on files, and the events.
    /// </summary>
    public static void Fill(Scenario scenario)
    {
        scenario.Seed = scenario.HasSeed ? scenario.Seed : 1;
        ClearUnspecified(scenario.Channel);
        scenario.Channel ??= new();
        if (!scenario.Channel.HasModel)
        {
            scenario.Channel.Model = scenario.Channel is { File.Length: > 0 } or { Content.Length: > 0 }
                ? ChannelModel.File
                : Presets.IsReal(scenario) ? ChannelModel.Tr38901 : ChannelModel.Clarke;
        }

        bool isTiltGiven = scenario.Radio is { HasDowntiltDeg: true };
        Scenario preset = Presets.DefaultsOf(scenario);
        (scenario.Radio, scenario.Optimizer, scenario.Scheduler) = (
            Over(scenario.Radio, preset.Radio), Over(scenario.Optimizer, preset.Optimizer),
            Over(scenario.Scheduler, preset.Scheduler));
        FillStation(scenario);
        FillChannel(scenario);
        FillControl(scenario);
        FillLink(scenario);
        FillCells(scenario, isTiltGiven);
        scenario.Clock = Over(scenario.Clock, new() { BlockMs = 1 });
        scenario.Reference ??= new();
        scenario.UserLine ??= new();
        scenario.UserLine.Start ??= new();
        scenario.UserLine.Step ??= new() { YM = 10 };
        foreach (User user in scenario.Users)
        {
            Fill(user);
        }

        for (int i = 0; i < scenario.Crowds.Count; i++)
        {
            Crowd crowd = Over(scenario.Crowds[i], new() { IdPrefix = $"c{i}-", Count = 10, Weight = 1 });
            crowd.Area = CrowdArea(crowd.Area);
            crowd.Motion = Filled(crowd.Motion, area => CrowdArea(area ?? crowd.Area));
            scenario.Crowds[i] = crowd;
        }

        foreach (Expectation expectation in scenario.Expect.Where(e => !e.HasOutageBelowBpsHz))
        {
            expectation.OutageBelowBpsHz = 1;
        }
    }

    /// <summary>Their ids, places and aims. What they override stays as it was given.</summary>
    /// <param name="isTiltGiven">The scenario's own downtilt is no mere default.</param>
    public static void FillCells(Scenario scenario, bool isTiltGiven)
    {
        RadioSettings radio = scenario.Radio;
        foreach ((int i, CellSettings cell) in scenario.Cells.Index())
        {
            bool looksAhead = !isTiltGiven && (cell.HasAzimuthDeg || Presets.IsReal(scenario));
            cell.Id = cell.Id.Length > 0 ? cell.Id : $"c{i}";
            cell.Position ??= radio.Position.Clone();
            cell.HeightM = cell.HasHeightM ? cell.HeightM : radio.HeightM;
            cell.AzimuthDeg = cell.HasAzimuthDeg ? cell.AzimuthDeg : radio.AzimuthDeg;
            cell.DowntiltDeg =
                cell.HasDowntiltDeg ? cell.DowntiltDeg : looksAhead ? SectorDowntiltDeg : radio.DowntiltDeg;
            ClearUnspecified(cell.Optimizer);
            ClearUnspecified(cell.Scheduler);
            Fill(cell.Hardware);
        }

        if (scenario.Cells.Count > 0)
        {
            scenario.Handover = Over(scenario.Handover, new()
            {
                HysteresisDb = 3,
                TimeToTriggerMs = 256,
                InterruptionMs = 30,
                MeasurementPeriodMs = 40,
                FilterMs = 100,
                PingPongMs = 1000,
            });
        }
    }

    public static void Fill(User user)
    {
        user.Position ??= user.Motion?.Waypoints?.Points.FirstOrDefault()?.Clone() ?? new();
        user.Weight = user.HasWeight ? user.Weight : 1;
        user.Motion = UserMotion(user.Motion);
    }

    /// <summary>Its source alone: in a change, the other fields mean "as before" by their absence.</summary>
    public static void Fill(Traffic traffic)
    {
        SteadyTraffic steady = new() { RateMbps = 10, PacketBytes = 1500 };
        switch (traffic)
        {
            case { Constant: { } given }:
                traffic.Constant = Over(given, steady);
                break;
            case { Poisson: { } given }:
                traffic.Poisson = Over(given, steady);
                break;
            case { Files: { } given }:
                traffic.Files = Over(given, new() { FileBytes = 500_000, MeanIntervalS = 0.2 });
                break;
            case { Video: { } given }:
                traffic.Video =
                    Over(given, new() { RateMbps = 30, FrameRateHz = 60, SizeDeviation = 0.105, JitterMs = 2 });
                break;
        }
    }

    public static Motion UserMotion(Motion? given) =>
        Filled(given, area => Over(area, new() { RadiusM = UserAreaRadiusM }));

    public static void Fill(IEnumerable<AtomFault> faults)
    {
        foreach (AtomFault fault in faults.Where(fault => fault.Condition == AtomCondition.Unspecified))
        {
            fault.Condition = AtomCondition.Dead;
        }
    }

    public static void Fill(Calibration calibration) =>
        calibration.FormatVersion = Math.Max(calibration.FormatVersion, 1);

    /// <summary>
    /// Makes an enum field that is set to "unspecified" absent, so that merging keeps the other value.
    /// </summary>
    public static void ClearUnspecified(IMessage? settings)
    {
        foreach (var field in settings?.Descriptor.Fields.InFieldNumberOrder() ?? [])
        {
            if (field.Accessor.GetValue(settings) is Enum value && Convert.ToInt32(value) == 0)
            {
                field.Accessor.Clear(settings);
            }
        }
    }

    private static void FillStation(Scenario scenario)
    {
        scenario.Radio = Over(scenario.Radio, new()
        {
            Antennas = 4,
            PowerDbm = 10,
            CarrierGhz = 28,
            AntennaGainDbi = 5,
            NoiseDbm = -104,
            BandwidthMhz = 10,
            HeightM = 10,
            AntennaSpacingWavelengths = 0.5,
            UserGainDbi = 0,
            AzimuthDeg = 90,
            DowntiltDeg = 90,
            Position = new(),
            Subbands = 1,
        });
        MetasurfaceSettings stack = scenario.Metasurface = Over(scenario.Metasurface, new()
        {
            Layers = 7,
            AtomsX = 7,
            AtomsY = 7,
            PhaseBits = 2,
            ThicknessWavelengths = 5,
            AtomSpacingWavelengths = 0.5,
        });
        if (!stack.HasAtomSizeWavelengths)
        {
            stack.AtomSizeWavelengths = stack.AtomSpacingWavelengths;
        }

        Fill(scenario.Hardware ??= new());
    }

    private static void Fill(HardwareSettings? hardware)
    {
        Fill(hardware?.Faults ?? []);
        if (hardware?.Calibration is { } calibration)
        {
            Fill(calibration);
        }
    }

    private static void FillChannel(Scenario scenario)
    {
        ChannelSettings defaults = ChannelModels.Of(scenario).Defaults(scenario);
        if (defaults.HasUserHeightM && Presets.IsReal(scenario))
        {
            defaults.UserHeightM = Presets.UserHeightM;
        }

        // Merging would copy the paths, which may be millions.
        (TracedPaths? paths, scenario.Channel.Paths) = (scenario.Channel.Paths, null);
        (scenario.Channel = Over(scenario.Channel, defaults)).Paths = paths;
        scenario.Csi ??= new();
        if (scenario.Csi.Pilots is { } pilots)
        {
            scenario.Csi.Pilots = Over(pilots, new() { PowerDbm = 20, SymbolsPerUser = MinPilotSymbols(scenario) });
        }
    }

    private static void FillControl(Scenario scenario)
    {
        ClearUnspecified(scenario.Optimizer);
        scenario.Optimizer = Over(scenario.Optimizer, new()
        {
            Method = Method.Relaxed,
            WarmStart = true,
            Sweeps = 0,
            Objective = Objective.SumRate,
            FairnessWindowS = 0.1,
            ChangeCostBpsHz = 0,
            PowerAllocation = PowerAllocation.Optimized,
            Starts = 1,
            UseSpareTime = false,
            Nulls = 0,
            Narrowband = false,
        });
        ClearUnspecified(scenario.Scheduler);
        scenario.Scheduler = Over(scenario.Scheduler, new()
        {
            Policy = SchedulerPolicy.ProportionalFair,
            Candidates = 8,
            IntervalBlocks = 1,
            MaxCorrelation = 1,
        });
    }

    private static void FillLink(Scenario scenario)
    {
        ClearUnspecified(scenario.Link);
        RadioSettings radio = scenario.Radio;
        bool isNr = scenario.Link?.Model == LinkModel.Nr;
        scenario.Link = Over(scenario.Link, !isNr ? new() { Model = LinkModel.Shannon } : new()
        {
            TargetBler = 0.1,
            McsTable = 2,
            SubcarrierSpacingKhz = (uint)ResourceGrid.UsualSpacingKhz(radio.CarrierGhz, radio.BandwidthMhz),
            HarqDelayMs = 2,
            MaxTransmissions = 4,
        });
    }

    private static Area CrowdArea(Area? given) => Over(given, new() { Center = new(), RadiusM = CrowdAreaRadiusM });

    private static Motion Filled(Motion? given, Func<Area?, Area> fillArea)
    {
        Motion motion = Over(given, given switch
        {
            { Waypoints: not null } => new Motion { Waypoints = new() { SpeedMps = WalkingMps } },
            { RandomWalk: not null } => new() { RandomWalk = new() { SpeedMps = WalkingMps, TurnIntervalS = 2 } },
            { RandomWaypoint: { } speeds } => new()
            {
                RandomWaypoint = new()
                {
                    MinSpeedMps = speeds.HasMaxSpeedMps ? Math.Min(0.5, speeds.MaxSpeedMps) : 0.5,
                    MaxSpeedMps = Math.Max(1.5, speeds.MinSpeedMps),
                },
            },
            { GaussMarkov: not null } => new()
            {
                GaussMarkov =
                    new() { SpeedMps = WalkingMps, Memory = 0.75, SpeedDeviationMps = 0.3, HeadingDeviationRad = 0.5 },
            },
            { Group: not null } => new() { Group = new() { Size = 5, SpeedMps = WalkingMps, SpreadM = 3 } },
            _ => new(),
        });
        if (motion.KindCase != Motion.KindOneofCase.None)
        {
            motion.Area = fillArea(motion.Area);
        }

        return motion;
    }

    private static T Over<T>(T? given, T defaults)
        where T : class, IMessage<T>
    {
        defaults.MergeFrom(given!);
        return defaults;
    }
}
