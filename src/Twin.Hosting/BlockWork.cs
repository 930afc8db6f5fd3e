using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;

namespace Twin.Hosting;

/// <summary>Each cell's <see cref="ScenarioModel.WorkPerBlock"/>, as commands change its optimizer.</summary>
internal sealed class BlockWork
{
    // Five times the default block's work. A small stack's sweeps cost more than their products, so they count too.
    private const double LongBlockWork = 1e7;
    private const int LongBlockSweeps = 200;

    private readonly ScenarioModel model;
    private readonly OptimizerSettings[] optimizers;
    private readonly double[] units;

    /// <param name="live">Null for the start of a run.</param>
    public BlockWork(ScenarioModel model, LiveSettings? live)
    {
        this.model = model;
        optimizers = live is null ? [.. model.Cells.Select(cell => cell.Scenario.Optimizer)]
            : model.ListsCells ? [.. live.Cells.Select(cell => cell.Optimizer)]
            : [live.Optimizer];
        units = [.. model.Cells.Zip(optimizers, (cell, own) => ScenarioModel.WorkPerBlock(cell.Scenario, own))];
    }

    public int Cells => units.Length;

    public double Total => units.Sum();

    /// <summary>The fewest cells with users at which a block may take more than some milliseconds.</summary>
    public int CellsOfLongBlock()
    {
        (double work, double sweeps, int cells) = (0, 0, 0);
        foreach ((double mostWork, uint mostSweeps) in
            units.OrderDescending().Zip(optimizers.Select(optimizer => optimizer.Sweeps).OrderDescending()))
        {
            (work, sweeps, cells) = (work + mostWork, sweeps + mostSweeps, cells + 1);
            if (work >= LongBlockWork || sweeps >= LongBlockSweeps)
            {
                return cells;
            }
        }

        return int.MaxValue;
    }

    /// <param name="command">A valid <c>set_optimizer</c>.</param>
    public void Follow(Command command)
    {
        foreach (int cell in CommandScope.CellsOf(command, model, "", new()))
        {
            (optimizers[cell] = optimizers[cell].Clone()).MergeFrom(command.SetOptimizer);
            units[cell] = ScenarioModel.WorkPerBlock(model.Cells[cell].Scenario, optimizers[cell]);
        }
    }
}
