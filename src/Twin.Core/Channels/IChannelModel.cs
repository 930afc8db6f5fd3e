using System.Numerics;

namespace Twin.Core.Channels;

/// <summary>
/// How waves get from a base station to its users. Threads share a model, and one at a time uses each link.
/// </summary>
internal interface IChannelModel
{
    /// <summary>
    /// The power gain that half of all users at such a place exceed, without the elements' pattern; null if the
    /// channels do not follow from places.
    /// </summary>
    double? MedianGain(Aperture from, Point3 userM);

    /// <summary>The mean of the same gain.</summary>
    double? ExpectedGain(Aperture from, Point3 userM) => MedianGain(from, userM);

    /// <param name="userSeed">The root of the user's random streams.</param>
    /// <param name="userIndex">Its place among the scenario's users.</param>
    /// <param name="userId">Empty for anybody at a place.</param>
    ILinkChannel Connect(ulong userSeed, int userIndex, string userId = "");
}

/// <summary>
/// One user's channel. Each result is a function of the arguments alone, so there is no state to store, and any block
/// can be asked for at any time.
/// </summary>
internal interface ILinkChannel
{
    /// <summary>Every frame asks this of every user, so it must be cheap.</summary>
    LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block);

    /// <summary>About the mean power at one element, to rank users by; null if only the row can tell.</summary>
    double? MeanGainAt(Aperture from, Point3 userM, ulong block);

    /// <summary>Writes the row h^H, whose power is multiplied by the blockage's gain.</summary>
    /// <returns>Its expected power at one element.</returns>
    double Fill(Aperture from, Point3 userM, ulong block, double blockageGain, Span<Complex> row);
}

/// <summary>What changes over metres, not wavelengths. Each part is null in a model that lacks it.</summary>
/// <param name="PathLossDb">With shadowing, and without the elements' pattern.</param>
/// <param name="LineOfSight">There is a direct path.</param>
/// <param name="HasNoPath">Nothing arrives, so the row is zero and there is no path loss.</param>
internal readonly record struct LargeScale(double? PathLossDb, bool? LineOfSight, bool HasNoPath = false);
