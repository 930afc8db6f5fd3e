using Spectre.Console;
using Twin.Cli.Common;
using Twin.Core;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;

namespace Twin.Cli.Authoring;

/// <summary>The median path gain and the SNR of a scenario's first few users, at their start.</summary>
internal static class LinkBudget
{
    private const int MaxRows = 16;

    private static readonly string[] Headings = ["Distance\nm", "Path gain\ndB", "SNR\ndB"];

    public static Table Table(ScenarioModel model, NetworkCoverage network)
    {
        bool hasBest = model.ListsCells && model.ChannelFile is null && network.SitesM.Count > 0;
        Table table = Reports.Table("User", hasBest ? ["Best cell", .. Headings] : Headings);
        foreach ((int row, (string name, Point3 place)) in Places(model.Scenario).Take(MaxRows).Index())
        {
            Point3 antennaM = model.AntennaOf(place);
            int best = hasBest ? network.BestAt(antennaM, i => network[i].MedianGain(antennaM, name)!.Value).Cell : 0;
            ScenarioModel cell = model.Cells[best];
            double gain = network[best].MedianGain(antennaM, name) ?? model.ChannelFile!.MeanGain(row);
            string[] figures =
            [
                model.ChannelFile is null ? $"{(antennaM - network[best].Aperture.CenterM).Length:N1}" : "-",
                InDecibels(gain), InDecibels(gain * cell.TransmitSnr(cell.Scenario.Radio.PowerDbm)),
            ];
            Reports.AddRow(table, name, hasBest ? [cell.CellId, .. figures] : figures);
        }

        return Places(model.Scenario).Skip(MaxRows).Any() ? table.Caption($"the first {MaxRows}") : table;
    }

    private static string InDecibels(double ratio) => ratio > 0 ? $"{Decibels.FromPowerRatio(ratio):F1}" : "-";

    /// <summary>The line and then the list come first, in the order of a channel file's rows.</summary>
    private static IEnumerable<(string Name, Point3 Place)> Places(Scenario scenario)
    {
        (double north, double east) = double.SinCosPi(scenario.Radio.AzimuthDeg / 180);
        (Point3 mast, Point3 ahead) = (scenario.Radio.Position.ToPoint(), new Point3(east, north, 0));
        UserLine line = scenario.UserLine;
        for (int k = 0; k < line.Count; k++)
        {
            yield return ($"u{k}", line.Start.ToPoint() + (line.Step.ToPoint() * k));
        }

        foreach (User user in scenario.Users)
        {
            yield return (user.Id, user.Position.ToPoint());
        }

        foreach (Crowd crowd in scenario.Crowds.Where(crowd => crowd.Count > 0))
        {
            Point3 center = crowd.Area.Center.ToPoint();
            Point3 away = (center - mast) with { Z = 0 };
            away = away.Length > 0 ? away * (1 / away.Length) : ahead;
            yield return ($"{crowd.IdPrefix}* (far edge)", center + (away * crowd.Area.RadiusM));
        }

        if (scenario.Trace is { HasCellRadiusM: true } cell)
        {
            yield return ("(edge of the cell)", mast + (ahead * cell.CellRadiusM));
        }

        foreach (Track track in scenario.Trace?.Tracks.DistinctBy(track => track.Id) ?? [])
        {
            yield return (track.Id, new(track.XM[0], track.YM[0], track.ZM.FirstOrDefault()));
        }
    }
}
