using System.Numerics;

namespace Twin.Core.Numerics;

/// <summary>
/// What <see cref="Kernels.Relax"/> reads and updates. An atom is a point z within the convex hull of its alphabet,
/// whose corners lie on the unit circle: a segment, a square, an octagon, or from 4 bits on the disc. Each further
/// subband has one of these for its fields and gains alone.
/// </summary>
internal sealed unsafe class LayerRelaxation
{
    /// <summary>Users are taken this many at a time, and those that fill the last group have weights of 0.</summary>
    public const int UsersAtOnce = 4;

    /// <summary>Complex rows of <see cref="State"/>: the basis, z, and its velocity.</summary>
    public const int StateRows = 3;

    private readonly FloatBuffer storage;

    public LayerRelaxation(int maxUsers, int slots, int phaseBits)
    {
        (Slots, PhaseBits) = (slots, phaseBits);
        int padded = FloatBuffer.Pad(maxUsers);
        storage = new FloatBuffer((3 * slots) + (padded * ((4 * padded) + 6)));
        Scratch = storage.Start;
        Penalties = Scratch + (3 * slots) + padded;
        Powers = Penalties + padded;
        Weights = Powers + padded;
        Noise = Weights + padded;
        VictimSignals = Noise + padded;
        Gains = VictimSignals + padded;
        Factors = Gains + (2 * padded * padded);
    }

    public int Slots { get; }

    public int PhaseBits { get; }

    /// <summary>The corner at which every atom starts. The walls of a square and an octagon face the axes.</summary>
    public Complex Corner => PhaseBits is 2 or 3 ? Complex.FromPolarCoordinates(1, Math.PI / (1 << PhaseBits)) : 1;

    public LayerRelaxation? NextSubband { get; set; }

    /// <summary>Each has a stream.</summary>
    public int Users { get; set; }

    /// <summary>The users, and then the victims.</summary>
    public int Rows { get; set; }

    /// <summary>For each group of users and each stream, four real and then four imaginary parts.</summary>
    public float* Gains { get; }

    /// <summary>The objective's slope along each gain, in the same order.</summary>
    public float* Factors { get; }

    /// <summary>What a unit of interference costs each user.</summary>
    public float* Penalties { get; }

    public float* Powers { get; }

    /// <summary>With a mean of 1.</summary>
    public float* Weights { get; }

    public float* Noise { get; }

    /// <summary>0 for a user.</summary>
    public float* VictimSignals { get; }

    public float* Scratch { get; }

    /// <summary>Each stream's field just before the layer.</summary>
    public float* Arriving { get; set; }

    /// <summary>Each user's channel from just after the layer.</summary>
    public float* Onward { get; set; }

    /// <summary>Receives the basis x z x <see cref="Scale"/>.</summary>
    public float* Coefficients { get; set; }

    public float* Tunable { get; set; }

    /// <summary>The layer's own rows, which last from one sweep to the next.</summary>
    public float* State { get; set; }

    /// <summary>1 / the root mean square of z: the last visit's, and then this one's.</summary>
    public float Scale { get; set; }

    /// <summary>Tunable atoms in the layer.</summary>
    public float Atoms { get; set; }

    /// <summary>Each user pretends to have this share of what it receives as further noise.</summary>
    public float OwnFloor { get; set; }

    /// <summary>And its weight times this share of what the mean user receives.</summary>
    public float SharedFloor { get; set; }

    /// <summary>How much of that pretended noise also lowers the reward for a user's own signal.</summary>
    public float SignalFloor { get; set; }

    public float Step { get; set; }

    /// <summary>The step is divided by 1 + this x the atoms' mean curvature.</summary>
    public float Stiffness { get; set; }

    /// <summary>Receives the factor by which that shortened the step.</summary>
    public float Softness { get; set; }

    public float Momentum { get; set; }

    /// <summary>The share of the mean outward pull that is taken back.</summary>
    public float Damping { get; set; }

    /// <summary>Added to each atom's curvature, as a share of the mean.</summary>
    public float MinCurvature { get; set; }

    public Complex Gain(int user, int stream)
    {
        float* at = Gains + (2 * UsersAtOnce * ((user / UsersAtOnce * Users) + stream)) + (user % UsersAtOnce);
        return new(at[0], at[UsersAtOnce]);
    }

    public static int Pad(int users) => (users + UsersAtOnce - 1) / UsersAtOnce * UsersAtOnce;
}
