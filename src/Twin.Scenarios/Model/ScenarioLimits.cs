namespace Twin.Scenarios.Model;

/// <summary>How much a scenario may ask for. <see cref="FieldRanges"/> has the range of each single number.</summary>
internal static class ScenarioLimits
{
    public const int AtomsPerSide = 64;

    /// <summary>
    /// With pilots, bent layers or a calibration, each of which needs dense matrices of its own.
    /// </summary>
    public const int AtomsPerDetailedLayer = 1024;

    /// <summary>Subbands x atoms in a layer: at all, and where each subband needs dense matrices.</summary>
    public const int RowLength = 65_536, DetailedRowLength = 4096;
    public const int Subbands = 64;
    public const int Layers = 16;
    public const int Antennas = 64;

    public const int Cells = 3000;

    /// <summary>In all layers of all cells, times the subbands.</summary>
    public const int NetworkAtoms = 10_000_000;

    /// <summary>Different stacks or carriers among the cells, each of which has its own matrices.</summary>
    public const int CellKinds = 32;
    public const int Nulls = 8;

    /// <summary>At once.</summary>
    public const int Users = 10_000;
    public const int IdCharacters = 128;
    public const int Sweeps = 1_000_000;
    public const int Events = 100_000;
    public const int Expectations = 1_000;
    public const int Waypoints = 100_000;
    public const int SwitchingBlocks = 16;
    public const int Slices = 64;

    /// <summary>For one user: in the mean from its source, and in one command.</summary>
    public const int PacketsPerBlock = 10_000;

    /// <summary>In all queues of a twin.</summary>
    public const int QueuedPackets = 1_000_000;

    public const double MinLayerGapWavelengths = 0.05;
    public const double MaxLayerGapWavelengths = 20;
    public const double CoordinateM = 1e7;
    public const double SpeedMps = 1000;
    public const double TimeS = 1e10;
    public const double ChannelMagnitude = 1e6;

    /// <summary>Of a scenario or calibration file.</summary>
    public const int TextBytes = 4 << 20;
    public const int ChannelFileBytes = 512 << 20;
    public const int YamlDepth = 32;

    /// <summary>Keys, values, lists and mappings in a document, with its aliases expanded.</summary>
    public const int YamlNodes = 300_000;
}
