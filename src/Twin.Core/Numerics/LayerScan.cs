namespace Twin.Core.Numerics;

/// <summary>
/// What <see cref="Kernels.Scan"/> reads and updates. "Users" here are only those with power, and gains include
/// the square root of each stream's power. Each further subband has one of these for its fields and gains alone.
/// </summary>
internal sealed unsafe class LayerScan
{
    /// <summary>Moves are scored this many at a time: all that a two-bit atom has.</summary>
    public const int MovesAtOnce = 3;

    /// <summary>Floats for each move: 2 Re d, 2 Im d, |d|^2 and its turns, where d = exp(j 2 pi turns) - 1.</summary>
    public const int MoveSize = 4;

    /// <summary>Vectors of <see cref="Scratch"/> for each user.</summary>
    public const int ScratchVectors = 4;

    public const int GumbelSamples = 1 << 12;
    private const int MaxMoves = 255;

    private static readonly FloatBuffer GumbelTable = DrawGumbel();
    private readonly FloatBuffer storage;

    public LayerScan(int maxUsers, int slots)
    {
        Slots = slots;
        int padded = FloatBuffer.Pad(maxUsers);
        storage = new FloatBuffer((padded * ((2 * padded) + 8 + (ScratchVectors * FloatBuffer.Padding)))
            + (MaxMoves * MoveSize));
        Scratch = storage.Start;
        GainsRe = Scratch + (padded * ScratchVectors * FloatBuffer.Padding);
        GainsIm = GainsRe + (padded * padded);
        Noise = GainsIm + (padded * padded);
        Weights = Noise + padded;
        Amplitudes = Weights + padded;
        InverseTotal = Amplitudes + padded;
        InverseIpn = InverseTotal + padded;
        RowOffsets = (int*)(InverseIpn + padded);
        VictimSignals = InverseIpn + (2 * padded);
        Moves = VictimSignals + padded;
    }

    public static float* Gumbel => GumbelTable.Start;

    public int Slots { get; }

    public LayerScan? NextSubband { get; set; }

    public int Users { get; set; }

    /// <summary>The users, and then the victims, who have no stream.</summary>
    public int Rows { get; set; }

    /// <summary>Rows, rounded up to the four that one update of the gains covers.</summary>
    public int Stride => (Rows + 3) & ~3;

    /// <summary>The gain from stream j to user k is at j x <see cref="Stride"/> + k.</summary>
    public float* GainsRe { get; }

    public float* GainsIm { get; }

    public float* Noise { get; }

    /// <summary>0 for a user.</summary>
    public float* VictimSignals { get; }

    /// <summary>Used only if <see cref="IsWeighted"/>.</summary>
    public float* Weights { get; }

    public bool IsWeighted { get; set; }

    public float* Amplitudes { get; }

    /// <summary>1 / (signal + interference + noise).</summary>
    public float* InverseTotal { get; }

    /// <summary>1 / IPN, which is interference plus noise.</summary>
    public float* InverseIpn { get; }

    /// <summary>Where each user's row starts in <see cref="Arriving"/> and <see cref="Onward"/>.</summary>
    public int* RowOffsets { get; }

    public float* Scratch { get; }

    public float* Moves { get; }

    public int MoveCount { get; private set; }

    /// <summary>Each stream's field just before the layer.</summary>
    public float* Arriving { get; set; }

    /// <summary>Each user's channel from just after the layer.</summary>
    public float* Onward { get; set; }

    public float* Coefficients { get; set; }

    public float* Turns { get; set; }

    public float* Tunable { get; set; }

    /// <summary>The phases from which a departure costs <see cref="ChangeCostNats"/>.</summary>
    public float* HeldTurns { get; set; }

    public float ChangeCostNats { get; set; }

    /// <summary>The scale of the Gumbel noise on each choice; 0 is greedy.</summary>
    public float TemperatureNats { get; set; }

    /// <summary>
    /// All the willing atoms of a vector move at once, blind to each other, instead of one after another.
    /// </summary>
    public bool MovesTogether { get; set; }

    /// <summary>Picks the noise, and advances with it.</summary>
    public ulong NoiseState { get; set; }

    /// <summary>Sets the rotations that each atom is offered, in levels of the alphabet.</summary>
    public void OfferMoves(ReadOnlySpan<int> steps, int levels)
    {
        MoveCount = (steps.Length + MovesAtOnce - 1) / MovesAtOnce * MovesAtOnce;
        for (int move = 0; move < MoveCount; move++)
        {
            // The padding stays in place, at a score that never wins.
            double turns = move < steps.Length ? (double)steps[move] / levels : 0;
            (double sin, double cos) = double.SinCosPi(2 * turns);
            float* at = Moves + (move * MoveSize);
            (at[0], at[1], at[2], at[3]) =
                ((float)(2 * (cos - 1)), (float)(2 * sin), (float)(2 - (2 * cos)), (float)turns);
        }
    }

    private static FloatBuffer DrawGumbel()
    {
        var table = new FloatBuffer(GumbelSamples + ((MaxMoves + 2) * FloatBuffer.Padding));
        var random = new SeededRandom(1);
        foreach (ref float sample in table.Span)
        {
            sample = (float)-Math.Log(-Math.Log(random.NextDouble()));
        }

        return table;
    }
}
