using System.Reactive.Linq;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Hosting.Subscriptions;

/// <summary>Conditions on the KPIs of a stream of windows. They count in the twin's time.</summary>
internal static class Triggers
{
    private const int MaxTriggers = 100;

    public static IObservable<TriggerEvent> Of(
        IObservable<WindowStatistics> windows, IEnumerable<Trigger> triggers, double blockS) => triggers
        .Select((trigger, index) => windows
            .Select(window =>
                (Window: window, Value: window.KpisOf(trigger.User, trigger.Slice, trigger.Cell).Read(trigger.Kpi)))
            .Where(sample => sample.Value is not null)
            .Scan(default(State), (state, sample) => state.After(sample.Window, sample.Value!.Value, trigger, blockS))
            .Select(state => new TriggerEvent
            {
                Index = (uint)index,
                Fired = state.IsPast && state.EndS - state.SinceS >= trigger.ForS - (blockS / 1000),
                Value = state.Value,
                TimeS = state.EndS,
            })
            .DistinctUntilChanged(change => change.Fired)
            .SkipWhile(change => !change.Fired))
        .Merge();

    public static void Check(SubscribeRequest request, Problems problems)
    {
        if (request.Triggers.Count > MaxTriggers)
        {
            problems.Error("triggers", $"has more than {MaxTriggers}", Refusal.ResourceExhausted);
            return;
        }

        if (request is { Triggers.Count: > 0, Window: null })
        {
            problems.Error("triggers", "are judged on windows; set `window` too");
        }

        foreach ((int i, Trigger trigger) in request.Triggers.Index())
        {
            KpiNames.Check(trigger.Kpi, $"triggers[{i}].kpi", problems);
            if (trigger.ThresholdCase == Trigger.ThresholdOneofCase.None
                || !double.IsFinite(trigger.Above + trigger.Below))
            {
                problems.Error($"triggers[{i}]", "give a finite number as `above` or `below`");
            }

            if (trigger.ForS is not (>= 0 and <= double.MaxValue))
            {
                problems.Error($"triggers[{i}].for_s", "must be a finite number, 0 or more");
            }

            if (trigger.HasUser && request.UserIds.Count > 0 && !request.UserIds.Contains(trigger.User))
            {
                problems.Error($"triggers[{i}].user", "is not in the windows; add it to `user_ids`");
            }

            if (trigger.HasCell && request.CellIds.Count > 0 && !request.CellIds.Contains(trigger.Cell))
            {
                problems.Error($"triggers[{i}].cell", "is not in the windows; add it to `cell_ids`");
            }
        }
    }

    /// <param name="SinceS">The start of the first window of those past the threshold.</param>
    private readonly record struct State(bool IsPast, double SinceS, double EndS, double Value)
    {
        public State After(WindowStatistics window, double value, Trigger trigger, double blockS) => new(
            trigger.HasAbove ? value > trigger.Above : value < trigger.Below, IsPast ? SinceS : window.TimeS,
            window.TimeS + (window.Blocks * blockS), value);
    }
}
