using Twin.Core;
using Twin.Core.Mobility;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.State;

namespace Twin.Simulation.World;

/// <summary>The users that exist, in the order of their arrival, and where they are.</summary>
internal sealed class Population
{
    private readonly ScenarioModel model;
    private readonly SimulationState state;
    private readonly Network network;
    private readonly List<MobileUser> users = [];
    private readonly Dictionary<string, MobileUser> byId = [];
    private readonly HashSet<string> offTrace;
    private readonly TracePlayer? trace;
    private long arrivals;

    public Population(ScenarioModel model, SimulationState state, Network network)
    {
        (this.model, this.state, this.network, Bearers) = (model, state, network, new BearerSet(state, users));
        offTrace = [.. state.IdsOffTrace];
        trace = model.Scenario.Trace is { } tracks ? new TracePlayer(tracks, model.Scenario.Radio.Position.ToPoint())
            : null;
        foreach (UserRecord record in state.Users)
        {
            network.Attach(Enrol(record), isRestored: true);
        }
    }

    public List<MobileUser> Users => users;

    public BearerSet Bearers { get; }

    private ulong Seed => state.Settings.Seed;

    public MobileUser this[string id] => Find(id)!;

    public MobileUser? Find(string id) => byId.GetValueOrDefault(id);

    /// <summary>Whether the trace may bring a user of this id at some time.</summary>
    public bool IsInTrace(string id) => trace is not null && trace.Has(id) && !offTrace.Contains(id);

    /// <summary>Adds the scenario's line, list and crowds.</summary>
    public void AddInitialUsers()
    {
        Scenario scenario = model.Scenario;
        for (int k = 0; k < scenario.UserLine.Count; k++)
        {
            Point3 placeM = scenario.UserLine.Start.ToPoint() + (scenario.UserLine.Step.ToPoint() * k);
            Add($"u{k}", 1, scenario.UserLine.Traffic, placeM, new Motion());
        }

        foreach (User user in scenario.Users)
        {
            Add(user);
        }

        foreach (Crowd crowd in scenario.Crowds)
        {
            var area = new Disc(crowd.Area.Center.ToPoint(), crowd.Area.RadiusM);
            for (uint member = 0; member < crowd.Count; member++)
            {
                string id = crowd.IdPrefix + member;
                var random = new SeededRandom(Seeds.For(Seeds.OfUser(Seed, id), RandomUse.Placement));
                ulong group = Seeds.For(
                    Seeds.OfUser(Seed, crowd.IdPrefix), RandomUse.Group, member / (crowd.Motion.Group?.Size ?? 1));
                Add(id, crowd.Weight, crowd.Traffic, area.Draw(ref random), crowd.Motion, group);
            }
        }
    }

    public void Add(User user) => Add(user.Id, user.Weight, user.Traffic, user.Position.ToPoint(), user.Motion);

    public void Move(MoveUser move)
    {
        MobileUser user = this[move.Id];
        user.KeepPast(state.NextBlock);
        LeaveTrace(move.Id);
        SetCourse(user, move.Position?.ToPoint() ?? user.PositionM, move.Motion, groupSeed: 0);
    }

    /// <param name="id">The user.</param>
    /// <param name="channel">Null to go back to the model.</param>
    public void Supply(string id, ComplexVector? channel)
    {
        this[id].KeepPast(state.NextBlock);
        this[id].Record.SuppliedChannel = channel;
    }

    /// <param name="blockage">Its user exists.</param>
    /// <param name="cell">Whose mast it hides; null for all.</param>
    public void Block(SetBlockage blockage, Cell? cell)
    {
        MobileUser user = this[blockage.Id];
        user.KeepPast(state.NextBlock);
        user.Record.ClearBlockedCell();
        if (cell is not null)
        {
            user.Record.BlockedCell = (uint)cell.Index;
        }

        user.Record.BlockageDb = blockage.LossDb;
        user.Record.BlockageEndBlock = blockage.DurationS > 0
            ? state.NextBlock + Math.Max(model.FirstBlockFrom(blockage.DurationS), 1)
            : ulong.MaxValue;
    }

    public void Remove(string id)
    {
        LeaveTrace(id);
        RemoveAt(users.IndexOf(this[id]));
    }

    /// <summary>Brings everyone to the coming block; users of the trace arrive and leave.</summary>
    public void MoveUsers()
    {
        ulong block = state.NextBlock;
        double timeS = model.TimeOf(block);
        foreach (TracePlayer.Stay stay in trace is null ? [] : trace.StaysAt(timeS))
        {
            if (trace!.IsInCell(stay.Trajectory.PositionAt(timeS))
                && (offTrace.Count == 0 || !offTrace.Contains(stay.Id)))
            {
                MobileUser? known = Find(stay.Id);
                MobileUser user = known ?? Admit(new() { Id = stay.Id, Weight = 1 }, model.Scenario.Trace.Traffic);
                user.FollowTrace(stay.Trajectory);
                user.SeenInTraceBlock = block;
                if (known is null)
                {
                    user.MoveTo(block);
                    network.Attach(user);
                }
            }
        }

        for (int i = users.Count - 1; i >= 0; i--)
        {
            if (users[i].Record.Course is null && users[i].SeenInTraceBlock != block)
            {
                RemoveAt(i);
            }
            else
            {
                users[i].MoveTo(block);
            }
        }
    }

    private void Add(string id, double weight, Traffic? traffic, Point3 startM, Motion motion, ulong groupSeed = 0)
    {
        MobileUser user = Admit(new() { Id = id, Weight = weight, FileRow = (uint)users.Count }, traffic);
        SetCourse(user, startM, motion, groupSeed);
        network.Attach(user);
    }

    private void SetCourse(MobileUser user, Point3 startM, Motion motion, ulong groupSeed)
    {
        double timeS = model.TimeOf(state.NextBlock);
        ulong seed = Seeds.For(user.Seed, RandomUse.Motion, state.NextBlock);
        user.Follow(new Course
        {
            Motion = motion,
            Start = startM.ToPosition(),
            StartS = timeS,
            Seed = seed,
            GroupSeed = groupSeed,
        });
        user.MoveTo(state.NextBlock);
    }

    private MobileUser Admit(UserRecord record, Traffic? traffic)
    {
        record.FirstBlock = state.NextBlock;
        state.Users.Add(record);
        MobileUser user = Enrol(record);
        if (traffic is not null)
        {
            Bearers.SetTraffic(user, traffic);
        }

        return user;
    }

    private MobileUser Enrol(UserRecord record)
    {
        users.Add(byId[record.Id] = new MobileUser(record, model, Seed) { ArrivalOrder = arrivals++ });
        Bearers.Open();
        return users[^1];
    }

    private void RemoveAt(int index)
    {
        Bearers.Close(index);
        network.CellOf(users[index]).Detach(users[index]);
        byId.Remove(users[index].Id);
        users.RemoveAt(index);
        state.Users.RemoveAt(index);
    }

    private void LeaveTrace(string id)
    {
        if (IsInTrace(id))
        {
            offTrace.Add(id);
            state.IdsOffTrace.Add(id);
        }
    }
}
