using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Rules;

/// <summary>Checks that an expectation bounds something that its scenario has.</summary>
internal sealed class ExpectationRules(Scenario scenario, Problems problems)
{
    private readonly KpiScope scope = new(scenario);

    public void Check(Expectation expected, string field)
    {
        bool boundsRates = expected.HasMinMeanRateBpsHz || expected.HasMaxMeanRateBpsHz
            || expected.HasMinOutage || expected.HasMaxOutage;
        if (expected is { Kpi: "", Cell.Length: > 0 })
        {
            problems.Error(field, "cell goes with kpi; give one, such as kpi: handovers");
        }
        else if (expected.Kpi.Length == 0 && (expected.HasMin || expected.HasMax || expected.Slice.Length > 0))
        {
            problems.Error(field, "slice, min and max go with kpi; give one, such as kpi: deadlines_met");
        }
        else if (expected.Kpi.Length > 0 == boundsRates)
        {
            problems.Error(field, boundsRates
                ? "a kpi is bounded by min and max; give the bounds on rates a line of their own"
                : "give a bound: min_mean_rate_bps_hz, max_mean_rate_bps_hz, min_outage, max_outage, or a kpi");
        }
        else if (expected.Kpi.Length > 0)
        {
            CheckKpi(expected, field);
        }

        if (expected.HasToS && expected.ToS <= expected.FromS)
        {
            problems.Error($"{field}.to_s", $"must be later than from_s, {expected.FromS}");
        }

        if (expected.HasMaxMeanRateBpsHz && expected.MaxMeanRateBpsHz < expected.MinMeanRateBpsHz)
        {
            problems.Error(
                $"{field}.max_mean_rate_bps_hz", $"must be at least the minimum, {expected.MinMeanRateBpsHz}");
        }

        if (expected.HasMaxOutage && expected.MaxOutage < expected.MinOutage)
        {
            problems.Error($"{field}.max_outage", $"must be at least the minimum, {expected.MinOutage}");
        }
    }

    private void CheckKpi(Expectation expected, string field)
    {
        KpiNames.Check(expected.Kpi, $"{field}.kpi", problems);
        string? lack = KpiNames.Has(expected.Kpi) ? scope.Lacks(expected.Kpi) : null;
        (string Key, string Text)? fault =
            lack == "cells" ? ("kpi", $"this scenario has no cells, which {expected.Kpi} needs; give it cells or sites")
            : lack is not null
                ? ("kpi", "this scenario has no traffic to measure; give a user traffic, or link.model: nr")
            : !expected.HasMin && !expected.HasMax ? ("kpi", "give its bound: min, max or both")
            : expected.HasMax && expected.Max < expected.Min ? ("max", $"must be at least the minimum, {expected.Min}")
            : expected.Cell.Length > 0 && expected.User.Length + expected.Slice.Length > 0
                ? ("cell", "give only one of user, slice and cell")
            : expected.Cell.Length > 0 && !scenario.Cells.Any(cell => cell.Id == expected.Cell)
                ? ("cell", $"there is no cell {Problems.Quote(expected.Cell)}; check its spelling")
            : expected.Slice.Length == 0 ? null
            : expected.User.Length > 0 ? ("slice", "give a user or a slice, not both")
            : !scope.HasSlice(expected.Slice)
                ? ("slice", $"no traffic has the slice {Problems.Quote(expected.Slice)}; check its spelling")
            : null;
        if (fault is var (key, text))
        {
            problems.Error($"{field}.{key}", text);
        }
    }
}
