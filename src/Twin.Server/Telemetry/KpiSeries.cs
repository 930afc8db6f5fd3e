using System.Collections.Concurrent;
using Twin.Hosting.Feeds;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Statistics;

namespace Twin.Server.Telemetry;

/// <summary>One value of a metric, with its labels beyond the twin's.</summary>
internal readonly record struct Sample(string Family, bool IsCounter, string Help, string Labels, double Value);

/// <summary>One twin's traffic, handovers and coverage, by cell and slice.</summary>
internal sealed class KpiSeries
{
    /// <summary>The label of the cell of a twin without <c>cells</c>.</summary>
    private const string OnlyCell = "default";

    /// <summary>The first so many to be seen have their own series. The rest share an empty label.</summary>
    private const int MaxCells = 100, MaxCellsAndSlices = 400;

    /// <summary>A scrape reads no more of the history than this.</summary>
    private const int MaxBytes = 16 << 20;

    private static readonly (string Name, Func<UserFrame, ulong> Read)[] Counters =
    [
        ("arrived_bits", user => user.ArrivedBits),
        ("delivered_bits", user => user.DeliveredBits),
        ("dropped_bits", user => user.DroppedBits),
        ("deadlines_met", user => user.DeadlinesMet),
        ("deadlines_missed", user => user.DeadlinesMissed),
    ];

    private readonly ConcurrentDictionary<(string Cell, string Slice), ulong[]> traffic = [];
    private readonly ConcurrentDictionary<string, CellSums> cells = [];

    // Counting those would take their locks.
    private int trafficCount;
    private int cellCount;

    /// <summary>On the twin's thread.</summary>
    public void Add(Frame frame)
    {
        for (int i = 0; i < frame.Cells.Count && cellCount < MaxCells; i++)
        {
            SumsOf(frame.Cells[i].Id);
        }

        for (int i = 0; i < frame.Handovers.Count; i++)
        {
            CellSums left = SumsOf(frame.Handovers[i].FromCell);
            left.Handovers++;
            left.PingPongs += frame.Handovers[i].PingPong ? 1 : 0;
        }

        for (int i = 0; i < frame.Users.Count; i++)
        {
            AddUser(frame.Users[i]);
        }
    }

    public IEnumerable<Sample> Read(TwinFeed feed)
    {
        TwinInfo twin = feed.Description;
        bool hasCells = twin.CellCount > 0;
        if (!hasCells && KpiScope.HasCoverage(twin.Scenario))
        {
            cells.GetOrAdd(OnlyCell, label => new(label));
        }

        if (traffic.IsEmpty && cells.IsEmpty)
        {
            return [];
        }

        WindowStatistics? window = LastSecond(feed);
        return
        [
            .. traffic.SelectMany(sums => Counters.Select((counter, i) => new Sample(
                $"twin_{counter.Name}", true, $"The sum of `{counter.Name}` over the users of a cell and slice.",
                LabelsOf(sums.Key.Cell, sums.Key.Slice), sums.Value[i]))),
            .. cells.Values.SelectMany(cell => cell.Read(twin.Scenario.Clock.BlockMs / 1000, hasCells)),
            .. hasCells ? Gauges("network", "", window?.Kpis) : Gauges("cell", LabelsOf(OnlyCell), window?.Kpis),
            .. cells.Keys.Where(id => hasCells && id.Length > 0)
                .SelectMany(id => Gauges("cell", LabelsOf(id), window?.KpisOf("", "", id))),
            .. (window?.Slices ?? [])
                .SelectMany(slice => Gauges("slice", LabelsOf(hasCells ? "" : OnlyCell, slice.Name), slice.Kpis)),
        ];
    }

    private static string LabelsOf(string cell, string? slice = null) =>
        Label("cell", cell) + (slice is null ? "" : Label("slice", slice));

    /// <summary>An id or a name has no control character.</summary>
    private static string Label(string key, string text) =>
        $",{key}=\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private static IEnumerable<Sample> Gauges(string scope, string labels, Kpis? kpis) =>
        from kpi in KpiNames.Fields
        let value = kpis.Read(kpi.Name)
        where value is not null
        select new Sample($"twin_{scope}_{kpi.Name}", false, "The KPI of the twin's last second.", labels, value.Value);

    /// <summary>From the history, so that percentiles cost the twin's thread nothing.</summary>
    private static WindowStatistics? LastSecond(TwinFeed feed)
    {
        double blockS = feed.Description.Scenario.Clock.BlockMs / 1000;
        (FrameLog log, FrameBuffer frame, FrameTally tally) =
            (feed.Log, new(), FrameTally.For(feed.Description.Scenario));
        EpochSpan epoch = log.Present;
        ulong end = log.EndBlock(epoch);
        if (end == 0 || !log.TryRead(epoch, end - 1, frame))
        {
            return null;
        }

        ulong blocks = (ulong)Math.Max(Math.Min(Math.Round(1 / blockS), MaxBytes / frame.Length), 1);
        for (ulong block = end - Math.Min(blocks, end); block < end; block++)
        {
            if (log.TryRead(epoch, block, frame))
            {
                tally.Add(frame.Bytes);
            }
        }

        return tally.IsEmpty ? null : tally.Take(_ => false);
    }

    private void AddUser(UserFrame user)
    {
        if (user.OutOfCoverage)
        {
            SumsOf(user.Cell.Length > 0 ? user.Cell : OnlyCell).UncoveredBlocks++;
        }

        if ((user.ArrivedBits | user.DeliveredBits | user.DroppedBits) == 0)
        {
            return;
        }

        string cell = user.Cell.Length > 0 ? SumsOf(user.Cell).Label : OnlyCell;
        if (!traffic.TryGetValue((cell, user.Slice), out ulong[]? sums))
        {
            cell = trafficCount < MaxCellsAndSlices ? cell : "";
            trafficCount = Math.Min(trafficCount + 1, MaxCellsAndSlices);
            sums = traffic.GetOrAdd((cell, user.Slice), _ => new ulong[Counters.Length]);
        }

        for (int counter = 0; counter < sums.Length; counter++)
        {
            sums[counter] += Counters[counter].Read(user);
        }
    }

    private CellSums SumsOf(string cell)
    {
        if (!cells.TryGetValue(cell, out CellSums? sums))
        {
            sums = cells.GetOrAdd(cellCount < MaxCells ? cell : "", label => new(label));
            cellCount = Math.Min(cellCount + 1, MaxCells);
        }

        return sums;
    }

    private sealed class CellSums(string label)
    {
        public string Label => label;

        public long Handovers { get; set; }

        public long PingPongs { get; set; }

        public long UncoveredBlocks { get; set; }

        public IEnumerable<Sample> Read(double blockS, bool hasCells)
        {
            string labels = LabelsOf(label);
            double uncoveredS = UncoveredBlocks * blockS;
            yield return new("twin_out_of_coverage_seconds", true, "Users' time out of coverage.", labels, uncoveredS);
            if (hasCells)
            {
                yield return new("twin_handovers", true, "Handovers out of a cell.", labels, Handovers);
                yield return new("twin_ping_pongs", true, "Handovers back to the cell before.", labels, PingPongs);
            }
        }
    }
}
