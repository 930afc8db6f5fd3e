using System.Numerics;
using Twin.Core.Nr;
using Twin.Formats;
using Twin.Formats.Packets;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Rules;

/// <summary>What traffic, slices and the link must satisfy, beyond the ranges of their numbers.</summary>
internal static class TrafficRules
{
    public const string NeedsPackets = "a full buffer has no packets; give the traffic a source, such as video";

    /// <summary>Events are checked as commands.</summary>
    public static void Check(Scenario scenario, Problems problems)
    {
        CheckLink(scenario, problems);
        foreach ((Traffic traffic, string field, _) in TrafficModel.OfUsers(scenario))
        {
            FillAndCheck(traffic, scenario, field, problems);
        }

        HashSet<string> listed = [];
        foreach ((int i, Slice slice) in scenario.Slices.Index())
        {
            if (CheckName(slice.Name, $"slices[{i}].name", problems) && !listed.Add(slice.Name))
            {
                problems.Error($"slices[{i}].name", $"{Problems.Quote(slice.Name)} is listed twice; give it once");
            }
        }

        CheckShares(scenario.Slices.Select(slice => slice.Share), "slices", problems);
        CheckSliceCount(TrafficModel.SliceNames(scenario).Count(), "slices", problems);
    }

    /// <param name="isChange">What it lacks is kept, and only live state tells whether that fits.</param>
    public static void FillAndCheck(
        Traffic traffic, Scenario scenario, string field, Problems problems, bool isChange = false)
    {
        ScenarioDefaults.Fill(traffic);
        if (traffic.Slice.Length > 0)
        {
            CheckName(traffic.Slice, $"{field}.slice", problems);
        }

        bool keepsSource = isChange && traffic.SourceCase == Traffic.SourceOneofCase.None;
        if (!keepsSource && TrafficModel.IsFullBuffer(traffic) && PacketKeyOf(traffic) is { } key)
        {
            problems.Error($"{field}.{key}", NeedsPackets);
        }

        // A number out of its range is reported already.
        if (FieldRules.Check(traffic, "", new()) && CheckTrace(traffic.Packets, $"{field}.packets", problems))
        {
            CheckLoad(traffic, scenario.Clock.BlockMs / 1000, field, problems);
        }
    }

    /// <summary>A key that is set and means something only for packets.</summary>
    public static string? PacketKeyOf(Traffic traffic) =>
        traffic.DeadlineMs > 0 ? "deadline_ms" : traffic.BufferBytes > 0 ? "buffer_bytes" : null;

    public static bool CheckName(string name, string field, Problems problems) =>
        FieldRules.CheckId(name, field, problems, "the slice's name");

    public static void CheckShares(IEnumerable<double> shares, string field, Problems problems)
    {
        if (shares.Sum() is > 1 + 1e-9 and double sum)
        {
            problems.Error(
                field, $"the slices' shares would add up to {sum:g6}; keep them to 1, or lower another first");
        }
    }

    public static void CheckSliceCount(int count, string field, Problems problems)
    {
        if (count > ScenarioLimits.Slices)
        {
            problems.Error(
                field, $"a twin has {ScenarioLimits.Slices} slices at most; use a name again",
                Refusal.ResourceExhausted);
        }
    }

    public static void CheckLink(Scenario scenario, Problems problems)
    {
        const string Field = "link.subcarrier_spacing_khz";
        if (scenario.Link.Model != LinkModel.Nr || !FieldRules.Check(scenario.Link, "", new()))
        {
            return;
        }

        (uint spacingKhz, double bandMhz) = (scenario.Link.SubcarrierSpacingKhz, scenario.Radio.BandwidthMhz);
        var grid = ResourceGrid.Of((int)spacingKhz, bandMhz);
        double slots = scenario.Clock.BlockMs / grid.SlotMs;
        if (spacingKhz % 15 != 0 || !BitOperations.IsPow2(spacingKhz / 15) || spacingKhz == 240)
        {
            problems.Error(Field, $"must be 15, 30, 60, 120, 480 or 960, not {spacingKhz}");
        }
        else if (grid.Prbs is < 1 or > ResourceGrid.MaxPrbs)
        {
            problems.Error(
                "link",
                $"{bandMhz} MHz at {spacingKhz} kHz hold {grid.Prbs} resource blocks, and NR has from 1 to "
                + $"{ResourceGrid.MaxPrbs}; change radio.bandwidth_mhz or {Field}");
        }
        else if (Math.Abs(slots - Math.Round(slots)) > 1e-9 * slots)
        {
            problems.Error(
                "clock.block_ms",
                $"link.model nr needs whole slots of {grid.SlotMs} ms; use {Math.Ceiling(slots) * grid.SlotMs}, or "
                + $"another {Field}");
        }
    }

    private static bool CheckTrace(PacketTrace? trace, string field, Problems problems)
    {
        string? fault = trace switch
        {
            null => null,
            { File.Length: > 0 } or { Content.Length: > 0 } =>
                "a command cannot read a table; give time_s and size_bytes",
            { Id.Length: > 0 } => "id chooses among a table's rows; remove it",
            { TimeS.Count: 0 or > PacketTable.MaxPackets } =>
                $"give a file, or from 1 to {PacketTable.MaxPackets} packets in time_s and size_bytes",
            _ when trace.TimeS.Count != trace.SizeBytes.Count =>
                $"it has {trace.TimeS.Count} times and {trace.SizeBytes.Count} sizes; give one of each for a packet",
            _ when trace.TimeS.Zip(trace.TimeS.Skip(1)).Any(pair => pair.Second < pair.First) =>
                "time_s goes back; sort the packets",
            { Loop: true, TimeS: [.., 0] } => "all packets come at 0 s, so it cannot loop; remove loop",
            _ => null,
        };
        if (fault is not null)
        {
            problems.Error(field, fault);
        }

        return fault is null;
    }

    private static void CheckLoad(Traffic traffic, double blockS, string field, Problems problems)
    {
        (double packetBytes, double packetsPerS) = TrafficModel.Load(traffic);
        double largestBytes = traffic.Packets?.SizeBytes.Max() ?? packetBytes;
        if (packetsPerS * blockS > ScenarioLimits.PacketsPerBlock)
        {
            problems.Error(
                field,
                $"{packetsPerS * blockS:N0} packets in a block are over the limit, {ScenarioLimits.PacketsPerBlock}; "
                + "use larger packets, a lower rate or a shorter clock.block_ms");
        }
        else if (traffic.Video is not null && packetBytes is < 2 or > PacketTable.MaxPacketBytes)
        {
            problems.Error(
                $"{field}.video",
                $"a frame would have {packetBytes:g3} bytes; keep it from 2 to {PacketTable.MaxPacketBytes:N0}");
        }
        else if (traffic.BufferBytes > 0 && traffic.BufferBytes < largestBytes)
        {
            problems.Error(
                $"{field}.buffer_bytes", $"a packet of {largestBytes:N0} bytes would never fit; make it larger");
        }
    }
}
