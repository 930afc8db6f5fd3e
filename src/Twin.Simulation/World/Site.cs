using Twin.Core;
using Twin.Core.Channels;
using Twin.Core.Numerics;
using Twin.Scenarios.Model;

namespace Twin.Simulation.World;

/// <summary>Cells on one mast with the same surroundings, so that one link to a user serves them all.</summary>
/// <param name="seed">Tells its users' fading from that toward other sites; null for the twin's first.</param>
internal sealed class Site(int index, Point3 mastTopM, Lazy<IChannelModel> channel, ulong? seed)
{
    public int Index => index;

    public Point3 MastTopM => mastTopM;

    public IChannelModel Channel => channel.Value;

    public List<Cell> Cells { get; } = [];

    public ILinkChannel Connect(MobileUser user) => Channel.Connect(
        seed is { } own ? SeededRandom.Derive(user.Seed, own) : user.Seed, (int)user.Record.FileRow, user.Id);

    /// <summary>The first cell has the twin's seed, so that a list of one cell is the same as none.</summary>
    public static ulong SeedOf(ScenarioModel twin, int cell, ulong twinSeed) =>
        cell == 0 ? twinSeed : Seeds.For(SeededRandom.Derive(twinSeed, twin.Cells[cell].CellId), RandomUse.Cell);

    /// <returns>Each cell's.</returns>
    public static Site[] Of(ScenarioModel twin, ulong twinSeed)
    {
        ChannelKind kind = ChannelModels.Of(twin.Scenario);
        Dictionary<object, Lazy<IChannelModel>> channels = [];
        Dictionary<(object, Point3, int), Site> sites = [];
        return [.. twin.Cells.Select((cell, i) =>
        {
            (object key, ulong seed) = (kind.SharingKey(cell), SeedOf(twin, i, twinSeed));
            channels.TryAdd(key, new(() => cell.CreateChannelModel(seed)));

            // Fading that does not follow from places is another for each stack.
            var place = (key, cell.Pose.MastTopM, kind.IsGeometric ? 0 : i);
            sites.TryAdd(place, new Site(sites.Count, cell.Pose.MastTopM, channels[key], i == 0 ? null : seed));
            return sites[place];
        })];
    }
}
