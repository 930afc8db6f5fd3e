using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;

namespace Twin.Simulation.World;

/// <summary>A twin's cells, and what passes between them.</summary>
internal sealed class Network
{
    private readonly SimulationState state;
    private readonly Neighbourhoods? neighbourhoods;

    public Network(ScenarioModel model, SimulationState state)
    {
        this.state = state;
        List<double> carriers = [.. model.Cells.Select(cell => cell.WavelengthM).Distinct()];
        Cells = [.. Site.Of(model, state.Settings.Seed).Select(
            (site, i) => new Cell(model, state, i, site) { Carrier = carriers.IndexOf(model.Cells[i].WavelengthM) })];
        Array.ForEach(Cells, cell => cell.Site.Cells.Add(cell));
        if (model.ListsCells)
        {
            neighbourhoods = new Neighbourhoods(model, Cells);
            Association = new Association(model, state, Cells, neighbourhoods);
            Interference = Cells.Length > 1 ? new Interference(Cells) : null;
            Coordination = Cells.Length > 1 ? new Coordination(Cells.Length) : null;
        }
    }

    public Cell[] Cells { get; }

    /// <summary>The first cell, and each other that had users when the block began.</summary>
    public List<Cell> Active { get; } = [];

    /// <summary>Null in a twin without <c>cells</c>.</summary>
    public Association? Association { get; }

    /// <summary>Null with one cell.</summary>
    public Interference? Interference { get; }

    /// <summary>Null with one cell.</summary>
    public Coordination? Coordination { get; }

    public Cell CellOf(MobileUser user) => Cells[user.Record.Cell];

    /// <param name="user">It is in its place, unless it is restored.</param>
    /// <param name="isRestored">It has its cell already.</param>
    public void Attach(MobileUser user, bool isRestored = false)
    {
        user.Measurements = neighbourhoods is null ? null : new CellMeasurements(user, Cells, neighbourhoods);
        (isRestored || Association is null ? CellOf(user) : Association.Select(user)).Attach(user);
    }

    /// <summary>Switches on the cells that have users or phases, which takes over what the state has stored.</summary>
    public void Resume()
    {
        foreach (Cell cell in Cells.Where(cell => cell.Users.Count > 0 || cell.State.PhasesRad.Count > 0))
        {
            _ = cell.Transceiver;
        }
    }

    public void FindActive()
    {
        Active.Clear();
        foreach (Cell cell in Cells)
        {
            if (cell.Users.Count > 0 || cell.Index == 0)
            {
                Active.Add(cell);
            }
            else if (cell.IsSwitchedOn)
            {
                cell.SwitchOff();
                Interference!.RadiateMean(cell, 0);
            }
        }
    }

    /// <summary>Has every other cell send through its present phases to the users of its last block.</summary>
    public void RepeatBeamsAround(Cell evaluated)
    {
        foreach (Cell cell in Cells.Where(cell => cell != evaluated && (cell.IsSwitchedOn || cell.Users.Count > 0)))
        {
            if (cell.Settings.Asleep || cell.Settings.Optimizer.Method == Method.ZeroForcing)
            {
                // Digital beams are made anew in each block, and not kept.
                double share = cell.Settings.Asleep ? 0 : cell.Users.Sum(user => user.Record.PowerShare);
                Interference!.RadiateMean(cell, share * cell.Model.TransmitMw(cell.Settings.PowerDbm));
                continue;
            }

            cell.Transceiver.Propose(null, []);
            Interference!.Radiate(cell);
        }
    }

    public void Aim(Cell cell, SetAim aim)
    {
        cell.Mast.Aim(aim, state.NextBlock);
        neighbourhoods?.Update(cell);
    }

    public void Change(Cell cell, SetCell change)
    {
        cell.Settings.OffsetDb = change.HasOffsetDb ? change.OffsetDb : cell.Settings.OffsetDb;
        cell.Settings.Asleep = change.HasAsleep ? change.Asleep : cell.Settings.Asleep;
        if (cell.Settings.Asleep)
        {
            Association!.Evacuate(cell);
        }
    }
}
