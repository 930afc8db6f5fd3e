using Google.Protobuf;
using Twin.Cli.Common;
using Twin.Core;
using Twin.Core.Metasurface;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;
using Twin.Scenarios.Yaml;
using static Twin.Formats.Problems;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Authoring;

internal sealed class CheckCommand : ICliCommand
{
    private readonly ScenarioArgument scenario = new();

    public Command Build()
    {
        var command = new Command("check", "Validate a scenario, and show its link budget and coherence time.")
        {
            scenario,
        };
        scenario.Changes.AddTo(command);
        command.SetAction(parsed => Describe(scenario.Load(parsed)));
        return command;
    }

    private static void Describe(ResolvedScenario resolved)
    {
        Scenario scenario = resolved.Scenario;
        ScenarioModel model = resolved.ToModel(), first = model.Cells[0];
        RadioSettings radio = first.Scenario.Radio;
        double gainDbi = radio.AntennaGainDbi + radio.UserGainDbi;
        var coverage = new NetworkCoverage(model);
        Reports.WriteFacts(
        [
            ("Scenario", scenario.Name.Length > 0 ? $"{scenario.Name}: valid" : "valid"),
            ("Preset", Spelling.ShortName(Presets.IsReal(scenario) ? scenario.Preset : Preset.Paper)),
            .. model.ListsCells ? NetworkFacts(model) :
            [
                ("Mast", $"{radio.HeightM} m high at [{radio.Position.XM}, {radio.Position.YM}], "
                    + $"azimuth {radio.AzimuthDeg} deg, downtilt {radio.DowntiltDeg} deg"),
            ],
            ("Channel", Keys(scenario.Channel)),
            ("Wavelength", $"{first.WavelengthM * 1000:0.###} mm at {radio.CarrierGhz} GHz"),
            ("Stack", Stack(first)),
            ("Layer norm", first.Geometry.Layers > 1 ? $"{first.IdealStack.LayerNorm:F3} (passive up to 1)" : "-"),
            ("Users", $"{Users(scenario)}, on {Counted(model.Cells.Sum(cell => cell.Geometry.Antennas), "antenna")}"),
            ("Scheduler", $"{Keys(scenario.Scheduler)}; objective: {Spelling.ShortName(scenario.Optimizer.Objective)}"),
            .. TrafficModel.IsCarried(scenario) ? TrafficFacts(model) : [],
            ("Run", Length(model)),
            ("Coherence time", CoherenceTime(model)),
            ("Link budget", $"{radio.PowerDbm:0.##} dBm, {gainDbi:0.##} dBi of gain, {radio.NoiseDbm} dBm of noise "
                + $"in {radio.BandwidthMhz} MHz"),
            ("Reach", coverage[0].FindReachM() is { } m ? $"{m:N0} m, to 1 bit/s/Hz with a perfect beam" : "-"),
        ]);
        if (model.ListsCells)
        {
            Reports.Write(MastTable.Of(model, coverage));
        }

        Reports.Write(LinkBudget.Table(model, coverage));
        Console.WriteLine("The SNR is that of one atom sending the whole budget, before beamforming.");
    }

    /// <summary>The numbers and choices that are set, as a scenario spells them.</summary>
    private static string Keys(IMessage settings) => string.Join(", ", settings.Descriptor.Fields.InFieldNumberOrder()
        .Select(key => (key.Name, Value: key.HasPresence && !key.Accessor.HasValue(settings) ? null
            : key.Accessor.GetValue(settings) switch
            {
                Enum choice => Spelling.ShortName(choice),
                bool flag => flag ? "true" : "false",
                double number when number != 0 => $"{number:0.###}",
                uint count => $"{count}",
                _ => null,
            }))
        .Where(key => key.Value is not null).Select(key => $"{key.Name}: {key.Value}"));

    private static (string, string)[] NetworkFacts(ScenarioModel model)
    {
        var cells = model.Scenario.Cells;
        Point3[] sites = [.. cells.Select(cell => cell.Position.ToPoint()).Distinct()];
        double GapM(Point3 site) => sites.Where(other => other != site).Min(other => (other - site).HorizontalLength);
        string spread = sites.Length == 1 ? ""
            : $", within {sites.Max(site => site.X) - sites.Min(site => site.X):N0} m by "
                + $"{sites.Max(site => site.Y) - sites.Min(site => site.Y):N0} m; "
                + $"the median one is {sites.Select(GapM).Order().ElementAt(sites.Length / 2):N0} m from the next";
        int asleep = cells.Count(cell => cell.Asleep);
        int own = cells.Count(cell => cell is not { Radio: null, Metasurface: null });
        return
        [
            ("Sites", $"{sites.Length:N0}{spread}"),
            ("Cells", $"{cells.Count:N0}" + (asleep > 0 ? $", {asleep:N0} asleep" : "")
                + (own > 0 ? $", {own:N0} with their own radio or stack; the figures below are the first's" : "")),
            ("Handover", Keys(model.Scenario.Handover)),
        ];
    }

    private static string Stack(ScenarioModel model)
    {
        StackGeometry stack = model.Geometry;
        double[] sizeMm =
        [
            .. new[]
            {
                stack.AtomsX * stack.AtomSpacingWavelengths,
                stack.AtomsY * stack.AtomSpacingWavelengths,
                stack.ThicknessWavelengths,
            }.Select(wavelengths => Math.Round(wavelengths * model.WavelengthM * 1000, 1)),
        ];
        return $"{Counted(stack.Layers, "layer")} of {stack.AtomsX} x {stack.AtomsY} atoms, "
            + $"{(stack.PhaseBits > 0 ? $"{stack.PhaseBits}-bit" : "continuous")} phases, "
            + $"{string.Join(" x ", sizeMm)} mm";
    }

    private static string Users(Scenario scenario)
    {
        long own = scenario.UserLine.Count + scenario.Users.Count + scenario.Crowds.Sum(crowd => crowd.Count);
        int traced = scenario.Trace?.Tracks.DistinctBy(track => track.Id).Count() ?? 0;
        return $"{own + traced:N0}" + (traced > 0 ? $" ({traced:N0} from the trace)" : "");
    }

    private static (string, string)[] TrafficFacts(ScenarioModel model)
    {
        var traffic = TrafficModel.OfUsers(model.Scenario).ToList();
        double offeredMbps = traffic.Sum(entry =>
            TrafficModel.Load(entry.Traffic) is var (bytes, perS) ? entry.Users * bytes * perS * 8e-6 : 0);
        string grid = model.Scenario.Link.Model == LinkModel.Nr
            ? $"; {Counted(model.Grid.Prbs, "resource block")}, slots of {model.Grid.SlotMs} ms"
            : "";
        string slices = string.Join(", ", TrafficModel.SliceNames(model.Scenario));
        return
        [
            ("Link", Keys(model.Scenario.Link) + grid),
            ("Traffic", $"{offeredMbps:#,0.###} Mbit/s from sources with a mean rate"
                + (slices.Length > 0 ? $"; slices: {slices}" : "")),
        ];
    }

    private static string Length(ScenarioModel model)
    {
        Scenario scenario = model.Scenario;
        ClockSettings clock = scenario.Clock;
        string blocks = clock.DurationS > 0
            ? $"{clock.DurationS:#,0.######} s, {Counted((long)model.FirstBlockFrom(clock.DurationS), "block")}"
            : "without end, in blocks";
        return $"{blocks} of {clock.BlockMs} ms; "
            + $"{Counted(scenario.Events.Count, "event")}, {Counted(scenario.Expect.Count, "expectation")}";
    }

    private static string CoherenceTime(ScenarioModel model) => model.Scenario.Channel.Model switch
    {
        ChannelModel.File => $"as in the channel file, which has {Counted(model.ChannelFile!.Blocks, "block")}",
        ChannelModel.Block => "one block: each has a new draw",
        _ when !ChannelModels.Of(model.Scenario).FadesWithMotion => "without end: there is no fading",
        _ when Coherence.Of(model) is { } fastest =>
            $"{fastest.TimeS * 1000:0.####} ms to a correlation of 0.5, "
            + $"for the fastest user at {fastest.SpeedMps:0.###} m/s",
        _ => "without end: nobody moves",
    };
}
