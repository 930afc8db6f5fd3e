using Twin.Core;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>How long the channel of a scenario's fastest user stays alike, on its highest carrier.</summary>
/// <param name="Field">Where that user's speed is set.</param>
/// <param name="TimeS">Until the fading's correlation falls to 0.5.</param>
internal sealed record Coherence(string Field, double SpeedMps, double TimeS)
{
    /// <summary>J0(2 pi x) = 0.5 at this x.</summary>
    private const double HalfCorrelationWavelengths = 0.24210;

    /// <returns>Null if nobody moves.</returns>
    public static Coherence? Of(ScenarioModel model)
    {
        Scenario resolved = model.Scenario;
        IEnumerable<(string Field, double SpeedMps)> speeds =
        [
            .. resolved.Users.Select((user, i) => ($"users[{i}].motion", SpeedOf(user.Motion))),
            .. resolved.Crowds.Select(
                (crowd, i) => ($"crowds[{i}].motion", crowd.Count > 0 ? SpeedOf(crowd.Motion) : 0)),
            .. resolved.Events.Select(
                e => ("events", SpeedOf(e.Command.AddUser?.Motion ?? e.Command.MoveUser?.Motion))),
            ("trace", resolved.Trace?.Tracks.Select(SpeedOf).DefaultIfEmpty().Max() ?? 0),
        ];
        (string field, double speedMps) = speeds.MaxBy(entry => entry.SpeedMps);
        double distanceM = HalfCorrelationWavelengths * model.Cells.Min(cell => cell.WavelengthM);
        return speedMps > 0 ? new Coherence(field, speedMps, distanceM / speedMps) : null;
    }

    private static double SpeedOf(Motion? motion) => motion switch
    {
        { Waypoints: { } path } => path.SpeedMps,
        { Velocity: { } velocity } => new Point3(velocity.XMps, velocity.YMps, velocity.ZMps).Length,
        { RandomWalk: { } walk } => walk.SpeedMps,
        { RandomWaypoint: { } roaming } => roaming.MaxSpeedMps,
        { GaussMarkov: { } drift } => drift.SpeedMps,
        { Group: { } group } => group.SpeedMps,
        _ => 0,
    };

    /// <summary>Of its fastest leg. One that takes next to no time is a jump, if nobody could go it.</summary>
    private static double SpeedOf(Track track)
    {
        const double ShortestLegS = 1e-5, JumpS = 0.01;
        double topMps = 0;
        for (int i = 1; i < track.TimeS.Count; i++)
        {
            double climbM = track.ZM.Count > 0 ? track.ZM[i] - track.ZM[i - 1] : 0;
            double stepM = new Point3(track.XM[i] - track.XM[i - 1], track.YM[i] - track.YM[i - 1], climbM).Length;
            double stepS = track.TimeS[i] - track.TimeS[i - 1];
            bool isJump = stepS < ShortestLegS || (stepS < JumpS && stepM > ScenarioLimits.SpeedMps * stepS);
            topMps = isJump ? topMps : Math.Max(topMps, stepM / stepS);
        }

        return topMps;
    }
}
