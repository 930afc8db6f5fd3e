namespace Twin.Formats.Paths;

/// <summary>docs/paths.md states these.</summary>
internal static class PathLimits
{
    public const int Paths = 4_000_000;
    public const int Points = 2_000_000;
    public const int PathsAtPoint = 10_000;
    public const int Routes = 10_000;
    public const int Transmitters = 1_000;
    public const int JsonBytes = 1 << 30;

    public const double MaxDelayS = 1;
    public const double MinGainDb = -1000;
    public const double MaxDopplerHz = 1e9;
    public const double MinCarrierGhz = 0.1, MaxCarrierGhz = 3000;
}
