using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>Which KPIs a scenario has from its start.</summary>
internal sealed class KpiScope(Scenario scenario)
{
    private readonly bool hasTraffic = TrafficModel.IsCarried(scenario);
    private readonly bool hasCells = scenario.Cells.Count > 0;
    private readonly bool hasCoverage = HasCoverage(scenario);
    private readonly HashSet<string> slices = [.. TrafficModel.SliceNames(scenario)];

    /// <summary>Whether its frames say who is out of coverage.</summary>
    public static bool HasCoverage(Scenario scenario) =>
        scenario.Cells.Count > 0 || scenario.Channel?.Model == ChannelModel.Paths;

    public bool HasSlice(string name) => slices.Contains(name);

    /// <returns>What it would need for that KPI, "cells" or "traffic"; null if it has the KPI.</returns>
    public string? Lacks(string kpi) => kpi switch
    {
        "handovers" or "ping_pongs" => hasCells ? null : "cells",
        "out_of_coverage_s" => hasCoverage ? null : "cells",
        _ => hasTraffic ? null : "traffic",
    };
}
