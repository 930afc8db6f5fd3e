namespace Twin.Formats.Paths;

/// <summary>What a ray tracer's file may leave unsaid.</summary>
internal sealed record PathOptions
{
    /// <summary>The ids of those to keep. Empty for all, or for the first of Q-D nodes that all transmit.</summary>
    public IReadOnlyList<string> Transmitters { get; init; } = [];

    /// <summary>From one step of a Q-D file to the next.</summary>
    public double? StepS { get; init; }

    /// <summary>The transmit power that the file's powers include.</summary>
    public double TracedPowerDbm { get; init; }

    /// <summary>For phases that lack the carrier's delay, in a file that does not tell its carrier.</summary>
    public double CarrierGhz { get; init; } = 28;

    /// <summary>Names a key of <c>channel</c> in messages, as its user would give it.</summary>
    public Func<string, string> Spell { get; init; } = key => $"channel.{key}";
}
