using Google.Protobuf.Reflection;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Scenarios.Model;

/// <summary>Expectations, triggers, sweeps, exports and metrics name a KPI as <see cref="Kpis"/> does.</summary>
internal static class KpiNames
{
    public static IList<FieldDescriptor> Fields { get; } =
        [.. Kpis.Descriptor.Fields.InFieldNumberOrder().Where(kpi => kpi.FieldNumber != Kpis.NoTrafficFieldNumber)];

    public static bool Has(string name) => Fields.Contains(Kpis.Descriptor.FindFieldByName(name));

    public static void Check(string name, string field, Problems problems)
    {
        if (!Has(name))
        {
            problems.Error(
                field,
                $"{Problems.Quote(name)} is no KPI; use one of {string.Join(", ", Fields.Select(kpi => kpi.Name))}");
        }
    }

    /// <returns>Null where it is absent.</returns>
    public static double? Read(this Kpis? kpis, string name) =>
        kpis is not null && Kpis.Descriptor.FindFieldByName(name) is var field
        && (field.HasPresence ? field.Accessor.HasValue(kpis) : !kpis.NoTraffic)
            ? Convert.ToDouble(field.Accessor.GetValue(kpis))
            : null;

    /// <summary>A user's, or else a slice's, or else a cell's, or else everybody's.</summary>
    public static Kpis? KpisOf(this WindowStatistics window, string user, string slice, string cell = "") =>
        user.Length > 0 ? window.Users.FirstOrDefault(other => other.Id == user)?.Kpis
        : slice.Length > 0 ? window.Slices.FirstOrDefault(other => other.Name == slice)?.Kpis
        : cell.Length > 0 ? window.Cells.FirstOrDefault(other => other.Id == cell)?.Kpis ?? OfSilentCell(window)
        : window.Kpis;

    /// <summary>A window leaves it out, yet a trigger on its load must clear when its last user goes.</summary>
    public static Kpis OfSilentCell(WindowStatistics window) =>
        new() { NoTraffic = window.Kpis?.NoTraffic ?? true, Handovers = 0, PingPongs = 0, OutOfCoverageS = 0 };
}
