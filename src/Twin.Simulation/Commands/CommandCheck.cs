using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;
using Twin.Simulation.World;

namespace Twin.Simulation.Commands;

/// <summary>
/// A twin's live state as some commands would leave it, so that each can be checked before any is applied.
/// </summary>
/// <param name="looksAhead">The commands are for a later block.</param>
internal sealed class CommandCheck(
    Scenario scenario, LiveSettings settings, Population population, Network network, bool looksAhead)
{
    private readonly Dictionary<string, bool> existence = [];
    private readonly Dictionary<string, bool> supplied = [];
    private readonly Dictionary<string, bool> fullBuffers = [];
    private readonly Dictionary<Cell, CellChanges> cells = [];

    // Null for a user whose cell cannot be told before the commands apply.
    private readonly Dictionary<string, Cell?> moved = [];
    private Dictionary<string, double>? shares;
    private int users = population.Users.Count;
    private Cell cell = network.Cells[0];

    /// <summary>The cell that the command in hand acts on.</summary>
    public CellChanges Cell => cells.GetValueOrDefault(cell) ?? (cells[cell] = new(cell.Settings));

    private Dictionary<string, double> Shares =>
        shares ??= settings.Slices.ToDictionary(slice => slice.Name, slice => slice.Share);

    public void TurnTo(Cell next) => cell = next;

    public void AddUser(User user, string field, Problems problems)
    {
        if (Exists(user.Id) || (!existence.ContainsKey(user.Id) && population.IsInTrace(user.Id)))
        {
            problems.Error(
                $"{field}.id", $"the id {Problems.Quote(user.Id)} is taken; give another, or use move_user",
                Refusal.AlreadyExists);
        }
        else if (users >= ScenarioLimits.Users)
        {
            problems.Error(
                field, $"a twin holds {ScenarioLimits.Users} users at most; remove some", Refusal.ResourceExhausted);
        }
        else
        {
            (existence[user.Id], users) = (true, users + 1);
            (fullBuffers[user.Id], moved[user.Id]) = (true, null);
            SetTraffic(user.Id, user.Traffic ?? new(), field, problems);
        }
    }

    public void SetTraffic(string id, Traffic change, string field, Problems problems)
    {
        if (change.SourceCase != Traffic.SourceOneofCase.None)
        {
            fullBuffers[id] = TrafficModel.IsFullBuffer(change);
        }
        else if (TrafficRules.PacketKeyOf(change) is { } key && HasFullBuffer(id))
        {
            problems.Error($"{field}.traffic.{key}", TrafficRules.NeedsPackets, Refusal.FailedPrecondition);
        }

        if (change.Slice.Length > 0 && Shares.TryAdd(change.Slice, 0))
        {
            TrafficRules.CheckSliceCount(Shares.Count, $"{field}.traffic.slice", problems);
        }
    }

    public void Enqueue(string id, string field, Problems problems)
    {
        if (HasFullBuffer(id))
        {
            problems.Error(
                field, $"{Problems.Quote(id)} has a full buffer; first use set_traffic with the source external",
                Refusal.FailedPrecondition);
        }
    }

    public void SetSlice(Slice slice, string field, Problems problems)
    {
        Shares[slice.Name] = slice.Share;
        TrafficRules.CheckSliceCount(Shares.Count, $"{field}.name", problems);
        TrafficRules.CheckShares(Shares.Values, $"{field}.share", problems);
    }

    public void RemoveUser(string id) => (existence[id], supplied[id], users) = (false, false, users - 1);

    public void SetOptimizer(OptimizerSettings change, string field, Problems problems)
    {
        OptimizerSettings changed = Cell.Optimizer.Clone();
        changed.MergeFrom(change);
        CommandRules.CheckMethod(changed, cell.Model.Scenario, field, problems);
        bool anyIsSupplied = supplied.ContainsValue(true) || (change.Method == Method.ZeroForcing
            && population.Users.Exists(
                user => user.Record.SuppliedChannel is not null && !supplied.ContainsKey(user.Id)));
        if (Fits(change.Method, Cell.PhasesAreImposed, anyIsSupplied, $"{field}.method", problems))
        {
            Cell.Optimizer = changed;
        }
    }

    public void Supply(SupplyChannel supply, string field, Problems problems) =>
        supplied[supply.Id] = supply.Channel is not null && Fits(Cell.Optimizer.Method, false, true, field, problems);

    public void Impose(Impose impose, string field, Problems problems)
    {
        CheckPowers(impose.Powers, $"{field}.powers", problems);
        Cell.PhasesAreImposed |= impose.Configuration is not null
            && Fits(Cell.Optimizer.Method, true, false, $"{field}.configuration", problems);
    }

    public void CheckPowers(IList<UserPower> powers, string field, Problems problems)
    {
        CommandRules.CheckBudget(powers, Cell.BudgetDbm, field, problems);
        foreach ((int i, UserPower power) in powers.Index())
        {
            Cell? own = moved.TryGetValue(power.Id, out Cell? target) ? target
                : population.Find(power.Id) is { } user && !looksAhead ? network.CellOf(user)
                : null;
            if (own is not null && own != cell)
            {
                problems.Error(
                    $"{field}[{i}].id",
                    $"{Problems.Quote(power.Id)} belongs to the cell {Problems.Quote(own.Id)}; hand it over first",
                    Refusal.FailedPrecondition);
            }
        }
    }

    public void HandOver(string id, string field, Problems problems)
    {
        moved[id] = cell;
        if (Cell.IsAsleep)
        {
            problems.Error(
                field, $"the cell {Problems.Quote(cell.Id)} is asleep; wake it first with set_cell",
                Refusal.FailedPrecondition);
        }
    }

    public void SetCell(SetCell change)
    {
        Cell.IsAsleep = change.HasAsleep ? change.Asleep : Cell.IsAsleep;
        foreach (MobileUser leaving in change.Asleep ? cell.Users : [])
        {
            moved.TryAdd(leaving.Id, null);
        }
    }

    public void CheckExists(string id, string field, Problems problems)
    {
        if (!Exists(id))
        {
            string known = string.Join(", ", population.Users.Take(4).Select(user => Problems.Quote(user.Id)));
            string remedy = known.Length == 0
                ? "add it first"
                : $"there are {known}{(population.Users.Count > 4 ? " and more" : "")}";
            problems.Error(field, $"there is no user {Problems.Quote(id)}; {remedy}", Refusal.NotFound);
        }
    }

    private static bool Fits(Method method, bool imposes, bool supplies, string field, Problems problems)
    {
        string? conflict = CommandRules.FindZeroForcingConflict(method, imposes, supplies);
        if (conflict is not null)
        {
            problems.Error(field, conflict, Refusal.FailedPrecondition);
        }

        return conflict is null;
    }

    private bool HasFullBuffer(string id) => Exists(id) && (fullBuffers.TryGetValue(id, out bool isFull)
        ? isFull
        : TrafficModel.IsFullBuffer(population.Find(id) is { } user ? user.Bearer?.Traffic : scenario.Trace.Traffic));

    // Whether a user of the trace is there in a later block is found out then.
    private bool Exists(string id) => existence.TryGetValue(id, out bool exists)
        ? exists
        : population.Find(id) is not null || (looksAhead && population.IsInTrace(id));

    internal sealed class CellChanges(LiveCellSettings settings)
    {
        public double BudgetDbm { get; set; } = settings.PowerDbm;

        public bool PhasesAreImposed { get; set; } = settings.PhasesImposed;

        public bool IsAsleep { get; set; } = settings.Asleep;

        public OptimizerSettings Optimizer { get; set; } = settings.Optimizer;
    }
}
