using Google.Protobuf;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;
using Twin.Simulation.World;

namespace Twin.Analysis.Solves;

/// <summary>Makes the scenario in which a file's channels are solved, each by itself and from nothing.</summary>
internal static class SolveScenario
{
    private const string InTime = "`twin solve` takes each channel by itself, with no time or place";
    private const string OneStack = "`twin solve` is for one stack, with no other cell's interference";
    private const string Everyone = "`twin solve` gives every user an antenna";

    /// <param name="fitsStack">The antennas and the layers follow the channels, unless keys say otherwise.</param>
    /// <param name="variable">As for <see cref="ChannelImport.Variable"/>.</param>
    /// <param name="remarks">Takes what there is to say of the file, even if the scenario is then refused.</param>
    /// <exception cref="InputException">With a message for the user.</exception>
    public static ResolvedScenario Resolve(
        ScenarioTemplate template, bool fitsStack, string path, string? variable, Problems remarks)
    {
        Scenario given = template.Read(), filled = given.Clone();
        RefuseWhatCannotApply(given);
        ScenarioDefaults.Fill(filled);
        bool fitsLayers = fitsStack && given.Metasurface is not ({ HasAtomsX: true } or { HasAtomsY: true });
        var import = new ChannelImport(filled, path, remarks) { Variable = variable, MayResizeLayers = fitsLayers };
        (ByteString content, ChannelFile channels) = Read(path, import);

        List<KeyOverride> fitted = [];
        if (fitsLayers && channels.Atoms != ScenarioDefaults.AtomsPerLayer(filled)
            && Math.Sqrt(channels.Atoms) is var side and <= ScenarioLimits.AtomsPerSide && double.IsInteger(side))
        {
            fitted.AddRange([Key("metasurface.atoms_x", side), Key("metasurface.atoms_y", side)]);
            remarks.Note(path, $"for {channels.Atoms} atoms, a layer is taken to have {side} x {side}");
        }
        else if (channels.Atoms != ScenarioDefaults.AtomsPerLayer(filled))
        {
            throw InputException.InFile(
                path, 0, $"its rows have {channels.Atoms} values, and a layer has {filled.Metasurface.AtomsX} x "
                + $"{filled.Metasurface.AtomsY} atoms; make them fit with --set metasurface.atoms_x=X "
                + "--set metasurface.atoms_y=Y");
        }

        if (fitsStack && given.Radio is not { HasAntennas: true } && channels.Users <= ScenarioLimits.Antennas)
        {
            fitted.Add(Key("radio.antennas", channels.Users));
        }
        else if (channels.Users > filled.Radio.Antennas)
        {
            throw new InputException(
                "radio.antennas",
                $"the channels have {channels.Users} users, each needs an antenna, "
                + $"and there are {filled.Radio.Antennas}; set up to {ScenarioLimits.Antennas}, "
                + "or let a scheduler choose with `twin run --set channel.file=FILE`");
        }

        if (given.Users.Count == 0 && given.UserLine is not { HasCount: true })
        {
            fitted.Add(Key("user_line.count", channels.Users));
        }

        if (given.Channel is not null)
        {
            remarks.Note(path, "its channels take the place of the scenario's `channel`");
        }

        fitted.AddRange([
            Key("channel", "null"), KeyOverride.Of("channel.file", path), Key("clock.duration_s", "null"),
            Key("optimizer.warm_start", "false"), Key("scheduler.max_correlation", 1)]);
        Func<string, Stream> open = name => name == path ? ScenarioAttachments.AsStream(content) : template.Open(name);
        ResolvedScenario resolved = (template with { Open = open }).With(fitted).Resolve();
        foreach (Problem warning in resolved.Warnings)
        {
            remarks.Add(warning);
        }

        HardwareSettings hardware = resolved.Scenario.Hardware;
        if (HiddenHardware.HasErrors(hardware)
            || hardware.Faults.Count + hardware.DeadFraction + hardware.StuckFraction > 0)
        {
            remarks.Note("hardware", "the rates are those of the flawed stack, and W1 and W are the nominal ones");
        }

        return resolved;
    }

    private static KeyOverride Key(string key, object value) => new(key, KeyOverride.Scalar($"{value}"));

    private static (ByteString Content, ChannelFile Channels) Read(string path, ChannelImport import)
    {
        try
        {
            using FileStream file = TextFiles.OpenBytes(path);
            Stream whole = file.CanSeek ? file : TableFile.Buffered(file, ScenarioLimits.ChannelFileBytes);
            ByteString bytes = whole.Length > ScenarioLimits.ChannelFileBytes
                ? throw ChannelImport.TooLarge()
                : ByteString.FromStream(whole);
            ReadOnlyMemory<byte> arranged = import.Read(bytes, path);
            return (UnsafeByteOperations.UnsafeWrap(arranged), new ChannelFile(arranged));
        }
        catch (InvalidDataException refused)
        {
            throw InputException.InFile(path, 0, refused.Message);
        }
    }

    private static void RefuseWhatCannotApply(Scenario given)
    {
        (string Key, bool IsGiven, string Why)[] keys =
        [
            ("cells", given.Cells.Count > 0, OneStack),
            ("sites", given.Sites is not null, OneStack),
            ("radio.subbands", given.Radio?.Subbands > 1, "`twin solve` takes one row for each user, at the carrier"),
            ("events", given.Events.Count > 0, InTime),
            ("expect", given.Expect.Count > 0, InTime),
            ("trace", given.Trace is not null, InTime),
            ("crowds", given.Crowds.Count > 0, InTime),
            ("slices", given.Slices.Count > 0, InTime),
            ("link", given.Link?.Model == LinkModel.Nr, "`twin solve` gives Shannon's rates"),
            ("csi.delay_blocks", given.Csi?.DelayBlocks > 0, InTime),
            ("optimizer.warm_start", given.Optimizer is { WarmStart: true }, InTime),
            ("optimizer.change_cost_bps_hz", given.Optimizer?.ChangeCostBpsHz > 0, InTime),
            ("scheduler", given.Scheduler is { HasMaxCorrelation: true, MaxCorrelation: < 1 }, Everyone),
            ("reference", given.Reference?.ZeroForcingAntennas > 0, "the channels say nothing of bare antennas"),
            .. TrafficModel.OfUsers(given).Select(entry => (entry.Field, true, InTime)),
        ];
        var problems = new Problems();
        foreach ((string key, _, string why) in keys.Where(key => key.IsGiven))
        {
            problems.Error(key, $"{why}; remove this key, as with --set '{key}=null', or use `twin run`");
        }

        problems.ThrowIfErrors();
    }
}
