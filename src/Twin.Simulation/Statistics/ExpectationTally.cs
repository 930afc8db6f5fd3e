using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Simulation.Statistics;

/// <summary>How one <c>expect</c> line came out.</summary>
/// <param name="Text">What was measured, against which bounds.</param>
internal sealed record Verdict(string Field, bool Holds, string Text);

/// <summary>Follows a run's frames for one expectation.</summary>
internal sealed class ExpectationTally(Expectation expected, string field, ScenarioModel model)
{
    private readonly ulong firstBlock = model.FirstBlockFrom(expected.FromS);
    private readonly ulong endBlock = expected.HasToS ? model.FirstBlockFrom(expected.ToS) : ulong.MaxValue;
    private readonly Samples rates = new(keepsValues: false, expected.OutageBelowBpsHz);
    private readonly FrameTally? kpis = expected.Kpi.Length > 0 ? FrameTally.For(model.Scenario) : null;

    public static ExpectationTally[] For(Scenario resolved)
    {
        var model = new ScenarioModel(resolved);
        return [.. resolved.Expect.Select((expected, i) => new ExpectationTally(expected, $"expect[{i}]", model))];
    }

    public void Add(Frame frame)
    {
        if (frame.Block >= firstBlock && frame.Block < endBlock && RateIn(frame) is { } rate)
        {
            rates.Add(rate);
            kpis?.Add(expected.User.Length == 0 ? frame : OfSubject(frame));
        }
    }

    public Verdict Judge()
    {
        string subject = (expected.User.Length > 0 ? Problems.Quote(expected.User)
                : expected.Slice.Length > 0 ? $"the slice {Problems.Quote(expected.Slice)}"
                : expected.Cell.Length > 0 ? $"the cell {Problems.Quote(expected.Cell)}"
                : kpis is null ? "the sum" : model.Scenario.Cells.Count > 1 ? "everybody" : "the cell")
            + (expected.HasToS ? $" from {expected.FromS} to {expected.ToS} s"
                : expected.FromS > 0 ? $" from {expected.FromS} s on"
                : "");
        if (rates.Count == 0)
        {
            return new Verdict(field, false, $"{subject}: it covered no block; run longer, or change its period");
        }

        double? kpi = kpis?.Take().KpisOf(expected.User, expected.Slice, expected.Cell).Read(expected.Kpi);
        if (kpis is not null && kpi is null)
        {
            return new Verdict(
                field, false, $"{subject}: there was nothing to measure {expected.Kpi} on; see its traffic");
        }

        var measures = new (string Name, double Value, string Unit, double? Min, double? Max)[]
        {
            (expected.Kpi, kpi ?? 0, "", expected.HasMin ? expected.Min : null, expected.HasMax ? expected.Max : null),
            ("mean rate", rates.Mean, " bit/s/Hz",
                expected.HasMinMeanRateBpsHz ? expected.MinMeanRateBpsHz : null,
                expected.HasMaxMeanRateBpsHz ? expected.MaxMeanRateBpsHz : null),
            ("outage", rates.Outage, "",
                expected.HasMinOutage ? expected.MinOutage : null,
                expected.HasMaxOutage ? expected.MaxOutage : null),
        }.Where(measure => (measure.Min ?? measure.Max) is not null).ToArray();
        bool holds = measures.All(m => m.Value >= (m.Min ?? 0) && m.Value <= (m.Max ?? double.MaxValue));
        IEnumerable<string> figures =
            measures.Select(m => $"{m.Name} {m.Value:0.####}{m.Unit} ({Wanted(m.Min, m.Max)})");
        return new Verdict(field, holds, $"{subject}: {string.Join(", ", figures)}");
    }

    private static string Wanted(double? min, double? max) =>
        max is null ? $"at least {min}" : min is null ? $"at most {max}" : $"{min} to {max}";

    private double? RateIn(Frame frame) => expected.User.Length == 0
        ? frame.SumRateBpsHz
        : frame.Users.FirstOrDefault(IsSubject)?.RateBpsHz;

    /// <summary>Enough of a frame for its user's KPIs.</summary>
    private Frame OfSubject(Frame frame) => new()
    {
        Users = { frame.Users.Where(IsSubject) },
        Cells = { frame.Cells.Take(1) },
        Handovers = { frame.Handovers.Where(handover => handover.User == expected.User) },
    };

    private bool IsSubject(UserFrame user) => user.Id == expected.User;
}
