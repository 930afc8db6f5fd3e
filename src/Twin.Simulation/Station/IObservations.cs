using System.Numerics;

namespace Twin.Simulation.Station;

/// <summary>The elements whose channels are meant.</summary>
internal enum Elements
{
    /// <summary>The atoms of the stack's last layer.</summary>
    Stack,

    /// <summary>The antennas with no stack before them.</summary>
    Antennas,
}

/// <summary>
/// A base station's only view of the world. Each observation is of one block, and none newer than
/// <see cref="NewestBlock"/> can be had. A user who waits is observed as if it had sent pilots all along.
/// </summary>
internal interface IObservations
{
    /// <summary>The present block less the delay, or the first block until the delay has passed.</summary>
    ulong NewestBlock { get; }

    /// <summary>The row h^H of each subband in a block, exactly or as pilots estimate it.</summary>
    void ReadChannel(UserContext user, Elements elements, ulong block, Span<Complex> row);

    /// <summary>The middle subband's alone, in the newest block, which is enough to choose users by.</summary>
    void ReadMiddleSubband(UserContext user, Elements elements, Span<Complex> row);

    /// <summary>
    /// The mean power at one atom in the newest block, as a user reports it; null if only the row tells.
    /// </summary>
    double? ReadMeanGain(UserContext user);
}
