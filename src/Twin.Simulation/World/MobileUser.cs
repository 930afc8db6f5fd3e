using System.Numerics;
using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Mobility;
using Twin.Core.Numerics;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Bearers;
using Twin.Simulation.State;
using Twin.Simulation.Station;

namespace Twin.Simulation.World;

/// <summary>All of a user that its channel depends on in one block.</summary>
/// <param name="BlockedCell">The blockage hides this cell's mast; without one, every mast.</param>
internal readonly record struct UserCondition(
    Point3 PositionM, double BlockageDb, int? BlockedCell, ComplexVector? SuppliedChannel);

/// <summary>A user as it truly is, now and in the recent past.</summary>
internal sealed class MobileUser
{
    private readonly ScenarioModel model;
    private Dictionary<Site, ILinkChannel>? links;
    private (Site? Site, ILinkChannel? Channel) lastLink;
    private Trajectory trajectory = Trajectory.Straight(default);
    private double courseStartS;
    private ulong positionBlock = ulong.MaxValue;

    public MobileUser(UserRecord record, ScenarioModel model, ulong twinSeed)
    {
        (Record, this.model, Context) = (record, model, new UserContext(record));
        Seed = Seeds.OfUser(twinSeed, record.Id);
        Frame = new UserFrame { Id = record.Id, Position = new() };
        if (record.Course is { } course)
        {
            Follow(course);
        }
    }

    public UserRecord Record { get; }

    /// <summary>What its base station keeps about it.</summary>
    public UserContext Context { get; }

    /// <summary>Rises with each user who arrives.</summary>
    public required long ArrivalOrder { get; init; }

    /// <summary>Held while a row is worked out, since a neighbour that steers a null asks for one too.</summary>
    public Lock RowLock { get; } = new();

    /// <summary>Its cell's last observations, each at block mod delay; kept while it is scheduled.</summary>
    public Complex[][]? InTransit { get; set; }

    /// <summary>In a twin with cells.</summary>
    public CellMeasurements? Measurements { get; set; }

    /// <summary>In a twin that carries traffic.</summary>
    public Bearer? Bearer { get; private set; }

    public string Id => Record.Id;

    public ulong Seed { get; }

    /// <summary>In the coming block.</summary>
    public Point3 PositionM { get; private set; }

    /// <summary>Its part of every frame, reused.</summary>
    public UserFrame Frame { get; }

    /// <summary>The last block in which the trace had it in the cell.</summary>
    public ulong? SeenInTraceBlock { get; set; }

    public Bearer OpenBearer()
    {
        Context.Queue = Bearer = new Bearer(Record.Bearer ??= new(), Frame, model, Seed);
        return Bearer;
    }

    /// <summary>Made when it is first needed.</summary>
    public ILinkChannel LinkTo(Site site)
    {
        if (lastLink.Site != site)
        {
            if (lastLink.Site is not null)
            {
                (links ??= []).TryAdd(lastLink.Site, lastLink.Channel!);
            }

            lastLink = (site, links?.GetValueOrDefault(site) ?? site.Connect(this));
        }

        return lastLink.Channel!;
    }

    /// <summary>Links hold only what saves work, so those of sites left behind can go.</summary>
    public void KeepLinks(Func<Site, bool> isKept)
    {
        foreach (Site site in links?.Keys.Where(site => !isKept(site)) ?? [])
        {
            links!.Remove(site);
        }
    }

    public void Follow(Course course)
    {
        Record.Course = course;
        (trajectory, courseStartS) = (TrajectoryOf(course), course.StartS);
    }

    public void FollowTrace(Trajectory track) => trajectory = track;

    public void MoveTo(ulong block) => (PositionM, positionBlock) = (PositionIn(block), block);

    public UserCondition ConditionIn(ulong block)
    {
        if (block < Record.PastEndBlock && Record.PastEndBlock - block <= (ulong)Record.Past.Count)
        {
            PastCondition past = Record.Past[^(int)(Record.PastEndBlock - block)];
            return new(
                past.Position.ToPoint(), past.BlockageDb, past.HasBlockedCell ? (int)past.BlockedCell : null,
                past.SuppliedChannel);
        }

        return new(
            block == positionBlock ? PositionM : PositionIn(block),
            block < Record.BlockageEndBlock ? Record.BlockageDb : 0,
            Record.HasBlockedCell ? (int)Record.BlockedCell : null, Record.SuppliedChannel);
    }

    /// <summary>Before a command changes it in a block: keeps that change out of the blocks before.</summary>
    public void KeepPast(ulong block)
    {
        ulong first = block - Math.Min(model.CsiMemoryBlocks, block);
        if (first == block || block == Record.FirstBlock)
        {
            return;
        }

        for (ulong past = Math.Max(first, Record.PastEndBlock); past < block; past++)
        {
            (Point3 positionM, double blockageDb, int? blockedCell, ComplexVector? supplied) = ConditionIn(past);
            Record.Past.Add(new PastCondition
            {
                Position = positionM.ToPosition(),
                BlockageDb = blockageDb,
                SuppliedChannel = supplied,
            });
            if (blockedCell is { } cell)
            {
                Record.Past[^1].BlockedCell = (uint)cell;
            }
        }

        Record.PastEndBlock = block;
        while ((ulong)Record.Past.Count > block - first)
        {
            Record.Past.RemoveAt(0);
        }
    }

    private static Trajectory TrajectoryOf(Course course)
    {
        Point3 start = course.Start.ToPoint();
        var area = new Disc(course.Motion.Area?.Center?.ToPoint() ?? start, course.Motion.Area?.RadiusM ?? 0);
        return course.Motion switch
        {
            { Waypoints: { } path } =>
                Trajectory.Through([start, .. path.Points.Select(Conversions.ToPoint)], path.SpeedMps, path.Loop),
            { Velocity: { } velocity } => Trajectory.Straight(start, new(velocity.XMps, velocity.YMps, velocity.ZMps)),
            { RandomWalk: { } walk } => RandomMotion.Walk(course.Seed, start, area, walk.SpeedMps, walk.TurnIntervalS),
            { RandomWaypoint: { } trips } =>
                RandomMotion.Waypoints(course.Seed, start, area, trips.MinSpeedMps, trips.MaxSpeedMps, trips.PauseS),
            { GaussMarkov: { } drift } => RandomMotion.GaussMarkov(
                course.Seed, start, area, drift.SpeedMps, drift.Memory, drift.SpeedDeviationMps,
                drift.HeadingDeviationRad),
            { Group: { } group } =>
                RandomMotion.GroupMember(course.GroupSeed, course.Seed, area, group.SpeedMps, group.SpreadM),
            _ => Trajectory.Straight(start),
        };
    }

    private Point3 PositionIn(ulong block) => trajectory.PositionAt(model.TimeOf(block) - courseStartS);
}
