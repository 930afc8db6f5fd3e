using MathNet.Numerics.Statistics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;

namespace Twin.Analysis.Studies;

/// <summary>One number for a run of blocks; NaN where the run has none.</summary>
/// <param name="Name">For options, columns and files.</param>
/// <param name="Label">For an axis, with its unit.</param>
internal sealed record Metric(string Name, string Label, Func<WindowStatistics, double> Of)
{
    /// <summary>TR 38.838 counts a user as satisfied from this share of deadlines on.</summary>
    private const double SatisfyingShare = 0.99;

    /// <summary>What a scenario would need for it; null if nothing.</summary>
    public Func<KpiScope, string?> Lack { get; private init; } = _ => null;

    public static Metric SumRate { get; } =
        new("sum_rate_bps_hz", "Sum rate (bit/s/Hz)", run => run.SumRateBpsHz.Mean);

    public static Metric ZeroForcingRate { get; } =
        new("zero_forcing_rate_bps_hz", "Sum rate of zero-forcing (bit/s/Hz)", run =>
            run.HasMeanZeroForcingRateBpsHz ? run.MeanZeroForcingRateBpsHz : double.NaN);

    public static IReadOnlyList<Metric> All { get; } =
    [
        SumRate,
        new("planned_sum_rate_bps_hz", "Planned sum rate (bit/s/Hz)", run => run.MeanPlannedSumRateBpsHz),
        ZeroForcingRate,
        new("throughput_bps", "Throughput (bit/s)", run => run.MeanThroughputBps),
        new("min_user_rate_bps_hz", "Lowest mean rate of a user (bit/s/Hz)", run =>
            UserRates(run).Minimum()),
        new("p5_user_rate_bps_hz", "5th percentile of users' mean rates (bit/s/Hz)", run =>
            UserRates(run).QuantileCustom(0.05, QuantileDefinition.R7)),
        new("mean_user_rate_bps_hz", "Mean of users' mean rates (bit/s/Hz)", run => UserRates(run).Mean()),
        new("fairness", "Fairness (Jain's index)", run => run.Fairness),
        new("outage", "Outage (share of rates below 1 bit/s/Hz)", run =>
            UserBlocks(run, user => user.Outage) / UserBlocks(run, _ => 1)),
        new("served_users", "Users with at least 1 bit/s/Hz", run =>
            UserBlocks(run, user => 1 - user.Outage) / run.Blocks),
        new("changed_atoms", "Atoms changed in a block", run => run.MeanChangedAtoms),
        new("sweeps", "Sweeps in a block", run => run.MeanSweeps),
        new("solve_time_us", "Solve time (µs)", run => run.SolveTimeUs.Mean),
    ];

    /// <exception cref="InputException">There is none of that name.</exception>
    public static Metric Named(string name, string source)
    {
        int colon = name.LastIndexOf(':');
        if (OfKpi(name, name[..Math.Max(colon, 0)], name[(colon + 1)..]) is { } ofKpi)
        {
            return ofKpi;
        }

        string[] names =
            [.. All.Select(metric => metric.Name), .. KpiNames.Fields.Select(kpi => kpi.Name), "satisfied_users"];
        string remedy = Spelling.Nearest(name, names) is { } nearest
            ? $"did you mean '{nearest}'?"
            : $"use one of {string.Join(", ", names)}";
        return All.FirstOrDefault(metric => metric.Name == name)
            ?? throw new InputException(source, $"{Problems.Quote(name)} is unknown; {remedy}");
    }

    private static Metric? OfKpi(string name, string slice, string kpi)
    {
        Metric? metric = KpiNames.Has(kpi) ? new(name, name, run => run.KpisOf("", slice).Read(kpi) ?? double.NaN)
            : kpi == "satisfied_users" ? new(name, "Share of users with 99% of deadlines met", Satisfied(slice))
            : null;
        return metric is null ? null : metric with
        {
            Lack = scope => slice.Length > 0 && !scope.HasSlice(slice) ? "traffic in that slice" : scope.Lacks(kpi),
        };
    }

    private static IEnumerable<double> UserRates(WindowStatistics run) =>
        run.Users.Select(user => user.RateBpsHz.Mean);

    private static Func<WindowStatistics, double> Satisfied(string slice) => run => run.Users
        .Where(user => user.Kpis is { HasDeadlinesMet: true } && (slice.Length == 0 || user.Slice == slice))
        .Select(user => user.Kpis.DeadlinesMet >= SatisfyingShare ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();

    private static double UserBlocks(WindowStatistics run, Func<UserStatistics, double> share) =>
        run.Users.Sum(user => user.Blocks * share(user));
}
