using Twin.Core.Numerics;

namespace Twin.Core.Channels;

/// <summary>
/// The direct path alone, with Friis' loss. Users differ only in their places, so one link serves all.
/// </summary>
internal sealed class FreeSpace : PathChannel, IChannelModel
{
    public double? MedianGain(Aperture from, Point3 userM) => Gain(from, userM);

    public ILinkChannel Connect(ulong userSeed, int userIndex, string userId) => this;

    public override LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block) =>
        new(-Decibels.FromPowerRatio(Gain(from, userM)), LineOfSight: true);

    public override ReadOnlySpan<PropagationPath> Trace(Aperture from, Point3 userM, ulong block)
    {
        Span<PropagationPath> paths = Scratch(1);
        paths[0] = PropagationPath.Direct(from, userM, Gain(from, userM));
        return paths;
    }

    private static double Gain(Aperture from, Point3 userM) =>
        PathLoss.FreeSpaceGain(from.WavelengthM, Math.Max((userM - from.CenterM).Length, from.WavelengthM));
}
