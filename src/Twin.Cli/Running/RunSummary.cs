using MathNet.Numerics.Statistics;
using Spectre.Console;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Cli.Running;

/// <summary>Prints a run's statistics.</summary>
internal static class RunSummary
{
    private const int MaxRows = 40;

    /// <summary>In each table of a network that is too large to show whole.</summary>
    private const int SampleRows = 10;

    public static void Write(WindowStatistics run, Scenario scenario)
    {
        double blockSeconds = scenario.Clock.BlockMs / 1000;
        bool hasTraffic = run.Kpis is { NoTraffic: false };
        bool isSampled = run.Cells.Count > 1 && run.Users.Count > MaxRows;
        UserStatistics[] shown =
            [.. isSampled ? run.Users.OrderBy(user => user.RateBpsHz.Mean).Take(SampleRows) : run.Users.Take(MaxRows)];
        if (shown.Length > 0)
        {
            Reports.Write(UserTable(shown, hasTraffic, hasCells: run.Cells.Count > 0));
        }

        if (hasTraffic)
        {
            Reports.Write(KpiTable.Of(run, shown));
        }

        if (run.Cells.Count > 1)
        {
            Reports.Write(CellTable.Of(run, run.Cells.Count > MaxRows ? SampleRows : MaxRows));
        }

        var facts = new List<(string, string)>();
        if (run.Users.Count > shown.Length)
        {
            string which = isSampled ? $"{shown.Length} with the lowest rates" : $"first {shown.Length}";
            facts.Add(("Users", $"{run.Users.Count:N0}, of whom the {which} are shown; --format jsonl has all"));
        }

        facts.Add(("Blocks", $"{run.Blocks:N0}, covering {run.Blocks * blockSeconds:#,0.######} s"));
        double rate = run.SumRateBpsHz.Mean, planned = run.MeanPlannedSumRateBpsHz;
        string plan = Math.Abs(planned - rate) >= 0.01 ? $" (planned {planned:F2})" : "";
        facts.Add(("Mean sum rate", $"{rate:F2} bit/s/Hz{plan}, {run.MeanThroughputBps / 1e6:F1} Mbit/s"));
        facts.AddRange(NetworkFacts(run, scenario));
        if (run.Kpis is { NoTraffic: false } kpis)
        {
            facts.Add((
                "Data",
                $"{kpis.ArrivedBits / 1e6:N1} Mbit arrived, {kpis.DeliveredBits / 1e6:N1} delivered, "
                + $"{kpis.DroppedBits / 1e6:N1} dropped, {kpis.QueueBits / 1e6:N1} still queued"));
        }

        if (run.HasMeanZeroForcingRateBpsHz)
        {
            facts.Add(("Zero-forcing", $"{run.MeanZeroForcingRateBpsHz:F2} bit/s/Hz"));
        }

        if (run.Fairness > 0)
        {
            facts.Add(("Fairness", $"{run.Fairness:F2} (Jain's index)"));
        }

        facts.Add(("Mean solve", $"{run.SolveTimeUs.Mean:N0} us{(run.Cells.Count > 1 ? ", all cells added up" : "")}"));
        Reports.WriteFacts(facts);
        foreach (UserStatistics user in run.Users.Where(user => user.Kpis?.GuaranteeUnmet > 0).Take(5))
        {
            Messages.Warn($"the guaranteed rate of {Problems.Quote(user.Id)} was out of reach, and given up, in "
                + $"{100 * user.Kpis.GuaranteeUnmet:0.#}% of its blocks; lower it, or what others are promised");
        }
    }

    private static IEnumerable<(string, string)> NetworkFacts(WindowStatistics run, Scenario scenario)
    {
        if (scenario.Cells.Count > 1 && run.Users.Count > 0)
        {
            double[] rates = [.. run.Users.Select(user => user.RateBpsHz.Mean)];
            double p5 = rates.QuantileCustom(0.05, QuantileDefinition.R7);
            yield return ("User rate", $"{rates.Mean():F3} bit/s/Hz in the mean, {p5:F3} at the 5th percentile");
            yield return
                ("Cells", $"{scenario.Cells.Count:N0}, of which {run.Cells.Count(c => c.MeanUsers > 0):N0} had users");
            yield return ("Handovers", $"{run.Kpis.Handovers:N0}, with {run.Kpis.PingPongs:N0} ping-pongs");
        }

        if (run.Kpis is { HasOutOfCoverageS: true, OutOfCoverageS: var lostS } && run.Users.Count > 0)
        {
            double share = lostS / (run.Users.Sum(user => (double)user.Blocks) * scenario.Clock.BlockMs / 1000);
            yield return ("Out of coverage", $"{lostS:#,0.###} s, which is {100 * share:0.#}% of the users' time");
        }
    }

    private static Table UserTable(UserStatistics[] users, bool hasTraffic, bool hasCells)
    {
        // A user with no data has no rate either, which is no outage.
        string[] Outage(string figure) => hasTraffic ? [] : [figure];
        string[] Cell(params string[] figures) => hasCells ? figures : [];
        Table table = Reports.Table(
        "User",
        [
            .. Cell("Last\ncell", "Hand-\novers"), "Blocks", "Powered", "Power\nmW", "SINR\ndB", "Rate\nbit/s/Hz",
            .. Outage(hasCells ? "Outage" : "Outage\n(rate < 1)"),
        ]);
        foreach (UserStatistics user in users)
        {
            Reports.AddRow(
                table,
                user.Id,
                [
                    .. Cell(user.Cell, $"{user.Kpis?.Handovers:N0}"),
                    $"{user.Blocks:N0}",
                    $"{100.0 * user.PoweredBlocks / user.Blocks:F1}%",
                    $"{1000 * user.MeanPowerW:F2}",
                    user.HasMeanSinrDb ? $"{user.MeanSinrDb:F1}" : "-",
                    $"{user.RateBpsHz.Mean:F2}",
                    .. Outage($"{100 * user.Outage:F1}%"),
                ]);
        }

        return table;
    }
}
