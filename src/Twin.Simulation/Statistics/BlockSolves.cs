using Twin.Protocol;
using Twin.Simulation.Frames;

namespace Twin.Simulation.Statistics;

/// <summary>The solves of one block: the time and sweeps of all cells, and whether any was cut short or held.</summary>
internal record struct BlockSolves(double TimeUs, ulong Sweeps, bool IsCutShort, bool IsHeld)
{
    public static BlockSolves Of(Frame frame)
    {
        BlockSolves solves = default;
        for (int i = 0; i < Math.Max(frame.Cells.Count, 1); i++)
        {
            if ((frame.Cells.Count > 0 ? frame.Cells[i].Solver : frame.Solver) is { } report)
            {
                (solves.TimeUs, solves.Sweeps) = (solves.TimeUs + report.SolveTimeUs, solves.Sweeps + report.Sweeps);
                solves.Add(report.Outcome);
            }
        }

        return solves;
    }

    /// <param name="report">A serialized <see cref="SolverReport"/>.</param>
    public void Add(ReadOnlySpan<byte> report)
    {
        for (var field = new WireFields(report); field.MoveNext();)
        {
            switch (field.Number)
            {
                case SolverReport.SolveTimeUsFieldNumber: TimeUs += field.Real; break;
                case SolverReport.SweepsFieldNumber: Sweeps += field.Integer; break;
                case SolverReport.OutcomeFieldNumber: Add((SolveOutcome)field.Integer); break;
            }
        }
    }

    private void Add(SolveOutcome outcome) =>
        (IsCutShort, IsHeld) = (IsCutShort || outcome == SolveOutcome.CutShort, IsHeld || outcome == SolveOutcome.Held);
}
