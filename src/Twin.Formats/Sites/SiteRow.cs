namespace Twin.Formats.Sites;

/// <summary>A site, or with an azimuth one cell. What is null is left to the scenario.</summary>
/// <param name="Id">Empty if it has none. The cells of one site may share it.</param>
/// <param name="X">Metres east, or the longitude until it is projected.</param>
internal sealed record SiteRow(string Id, double X, double Y)
{
    /// <summary>In its table.</summary>
    public long Line { get; init; }

    public double? HeightM { get; init; }

    /// <summary>From east toward north.</summary>
    public double? AzimuthDeg { get; init; }

    public double? DowntiltDeg { get; init; }

    public double? PowerDbm { get; init; }
}
