namespace Twin.Hosting.Feeds;

/// <summary>The parts of a frame that are computed only while someone asks.</summary>
[Flags]
internal enum HeavyParts
{
    None = 0,
    Channels = 1,
    ApertureFields = 2,
    Measurements = 4,
}
