using Twin.Core.Channels;
using Twin.Core.Channels.Tr38901;
using Twin.Core.Numerics;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>All that the rest of the program knows of one value of <c>channel.model</c>.</summary>
/// <param name="Defaults">Sets every key of <c>channel</c> that it reads. Any other key is refused.</param>
/// <param name="Create">From the resolved scenario and the run's seed.</param>
internal sealed record ChannelKind(
    Func<Scenario, ChannelSettings> Defaults, Func<ScenarioModel, ulong, IChannelModel> Create)
{
    /// <summary>It is made of paths, so the stack's aim matters, and neighbours have similar channels.</summary>
    public bool IsGeometric { get; init; }

    /// <summary>It decorrelates within a wavelength of motion.</summary>
    public bool FadesWithMotion { get; init; }

    /// <summary>Of a cell. Those with equal keys share one instance of the model; by default none do.</summary>
    public Func<ScenarioModel, object> SharingKey { get; init; } = cell => cell;
}

/// <summary>The channel models, by their names in a scenario.</summary>
internal static class ChannelModels
{
    public static Dictionary<ChannelModel, ChannelKind> All { get; } = new()
    {
        [ChannelModel.Clarke] = new(scenario => PowerLaw(scenario, new() { UserHeightM = 0 }), Fading)
        {
            FadesWithMotion = true,
            SharingKey = cell => cell.Geometry,
        },
        [ChannelModel.Block] = new(scenario => PowerLaw(scenario, new() { UserHeightM = 0 }), Fading)
        {
            SharingKey = cell => cell.Geometry,
        },

        // Stored scenarios have the power law's keys beside a file.
        [ChannelModel.File] = new(scenario => PowerLaw(scenario, new()), (model, _) => model.ChannelFile!),
        [ChannelModel.FreeSpace] =
            new(_ => new() { UserHeightM = 0 }, (_, _) => new FreeSpace()) { IsGeometric = true },
        [ChannelModel.Tr38901] = new(Tr38901Defaults, Tr38901)
        {
            IsGeometric = true,
            FadesWithMotion = true,

            // The sectors of a site have the same surroundings.
            SharingKey = cell => (cell.Pose.MastTopM, cell.WavelengthM),
        },
        [ChannelModel.Paths] = new(PathDefaults, (cell, _) => TracedSites.ChannelOf(cell))
        {
            IsGeometric = true,
            FadesWithMotion = true,
            SharingKey = cell => TracedSites.TransmitterOf(cell),
        },
    };

    /// <summary>An unknown model is reported with the scenario's other errors, and stands in as the default.</summary>
    public static ChannelKind Of(Scenario scenario) =>
        All.GetValueOrDefault(scenario.Channel.Model) ?? All[ChannelModel.Clarke];

    /// <summary>Whether the stack's aim changes any channel.</summary>
    public static bool HasDirections(Scenario scenario) =>
        Of(scenario).IsGeometric || scenario.Channel is { RicianFactor: > 0, Model: not ChannelModel.File };

    public static string HasNoDirections(Scenario scenario) =>
        $"the channel model {scenario.Channel.Model.ToString().ToLowerInvariant()} is the same in all directions, so "
        + "the stack's aim changes nothing; set channel.model to free_space or tr38901";

    private static ChannelSettings PowerLaw(Scenario scenario, ChannelSettings defaults)
    {
        double distanceM = scenario.Channel.HasReferenceDistanceM ? scenario.Channel.ReferenceDistanceM : 1;
        (defaults.PathLossExponent, defaults.ReferenceDistanceM) = (3.5, distanceM);
        defaults.ReferenceGainDb =
            Decibels.FromPowerRatio(PathLoss.FreeSpaceGain(ScenarioDefaults.WavelengthM(scenario.Radio), distanceM));
        defaults.RicianFactor = scenario.Channel.RicianFactor;
        return defaults;
    }

    private static CorrelatedFading Fading(ScenarioModel model, ulong seed)
    {
        ChannelSettings channel = model.Scenario.Channel;
        var pathLoss = new PathLoss(
            Decibels.ToPowerRatio(channel.ReferenceGainDb), channel.ReferenceDistanceM, channel.PathLossExponent);
        return new(model.Geometry, pathLoss, channel.RicianFactor, isClarke: channel.Model == ChannelModel.Clarke);
    }

    private static ChannelSettings PathDefaults(Scenario scenario) => new()
    {
        UserHeightM = 0,
        Paths = new(),
        StepS = scenario.Channel.StepS,
        TracedPowerDbm = scenario.Channel.TracedPowerDbm,
    };

    private static ChannelSettings Tr38901Defaults(Scenario scenario) => new()
    {
        Environment = scenario.Preset == Preset.Indoor ? PropagationEnvironment.Indoor : PropagationEnvironment.Umi,
        LineOfSight = LineOfSight.Random,
        Shadowing = true,
        UserHeightM = 0,
    };

    private static Tr38901Model Tr38901(ScenarioModel model, ulong seed)
    {
        (ChannelSettings channel, double carrierGhz) = (model.Scenario.Channel, model.Scenario.Radio.CarrierGhz);
        Tr38901Environment environment = channel.Environment switch
        {
            PropagationEnvironment.Uma => Tr38901Environment.UrbanMacro(carrierGhz),
            PropagationEnvironment.Indoor => Tr38901Environment.OpenOffice(carrierGhz),
            _ => Tr38901Environment.UrbanMicro(carrierGhz),
        };
        bool? isInSight = channel.LineOfSight == LineOfSight.Random ? null : channel.LineOfSight == LineOfSight.Always;
        return new(environment, isInSight, channel.Shadowing, seed);
    }
}
