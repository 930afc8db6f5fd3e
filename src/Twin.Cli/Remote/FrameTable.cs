using Spectre.Console;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Protocol;
using Twin.Simulation.Statistics;

namespace Twin.Cli.Remote;

/// <summary>One frame, for people.</summary>
internal static class FrameTable
{
    private const int MaxListedHandovers = 10;

    public static string Headline(Frame frame, bool hasCells)
    {
        // A subscription to some cells has the whole twin's sums too.
        double rate = hasCells ? frame.Cells.Sum(cell => cell.SumRateBpsHz) : frame.SumRateBpsHz;
        int busy = frame.Cells.Count(cell => cell.UserCount > 0);
        string cells = !hasCells ? "" : $" in {Problems.Counted(busy, "cell")}";
        double solveUs = hasCells && frame.Cells.Count == 0 ? 0 : BlockSolves.Of(frame).TimeUs;
        return $"block {frame.Block} at {frame.TimeS:0.000} s: {rate:0.00} bit/s/Hz{cells}, "
            + $"solved in {solveUs:0} us{(frame.Late ? ", late" : "")}";
    }

    /// <summary>A line for each of the last few.</summary>
    public static IEnumerable<string> Handovers(IEnumerable<Frame> frames)
    {
        string[] lines =
        [
            .. frames.SelectMany(frame => frame.Handovers, (frame, handover) => Problems.Printable(
                $"block {frame.Block}: {handover.User} from {handover.FromCell} to {handover.ToCell} "
                + $"({handover.Cause.ToString().ToLowerInvariant()}{(handover.PingPong ? ", ping-pong" : "")})")),
        ];
        return lines.Length <= MaxListedHandovers
            ? lines
            : lines[^MaxListedHandovers..].Prepend($"{lines.Length:N0} handovers, of which these were the last:");
    }

    /// <param name="maxRows">Where there are more users, those who are scheduled come first.</param>
    /// <param name="window">Adds each user's mean rate.</param>
    public static Table Users(Frame frame, int maxRows = int.MaxValue, WindowStatistics? window = null)
    {
        string[] mean = window is null ? [] : ["Mean"];
        bool hasLoss = frame.Users.Any(user => user.HasPathLossDb);
        bool hasCells = frame.Users.Any(user => user.Cell.Length > 0);
        bool hasSight = !hasCells && frame.Users.Any(user => user.HasLineOfSight);
        string[] Link(string loss, string sight) => hasSight ? [loss, sight] : hasLoss ? [loss] : [];

        // The cell takes the place of three other columns, so that a row fits 80 columns.
        string[] Stream(string cell, params string[] figures) => hasCells ? [cell] : figures;
        Table table = Reports.Table(
            "User",
            ["x m", "y m", .. Link("Loss dB", "LOS"), .. Stream("Cell", "Ant.", "mW"), "SINR dB", "bit/s/Hz", .. mean]);
        var means = window?.Users.ToLookup(user => user.Id, user => $"{user.RateBpsHz?.Mean:0.00}");
        bool fits = frame.Users.Count <= maxRows;
        foreach (UserFrame user in fits ? frame.Users : frame.Users.OrderBy(user => !user.HasAntenna).Take(maxRows))
        {
            mean = means is null ? [] : [means[user.Id].FirstOrDefault("-")];
            Reports.AddRow(
                table,
                user.Id,
                [
                    $"{user.Position?.XM:0.0}",
                    $"{user.Position?.YM:0.0}",
                    .. Link(
                        user.HasPathLossDb ? $"{user.PathLossDb:0.0}" : "-",
                        !user.HasLineOfSight ? "-" : user.LineOfSight ? "yes" : "no"),
                    .. Stream(user.Cell, user.HasAntenna ? $"{user.Antenna}" : "-", $"{user.PowerW * 1e3:0.00}"),
                    user.HasSinrDb ? $"{user.SinrDb:0.0}" : "-",
                    $"{user.RateBpsHz:0.00}",
                    .. mean,
                ]);
        }

        return fits ? table : table.Caption($"and {frame.Users.Count - maxRows} more");
    }
}
