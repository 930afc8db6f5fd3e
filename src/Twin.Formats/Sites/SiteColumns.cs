using Twin.Formats.Files;
using Twin.Formats.Traces;

namespace Twin.Formats.Sites;

/// <summary>The names that operators, planning tools and OpenCelliD give to a site list's columns.</summary>
internal static class SiteColumns
{
    public static ColumnRole Latitude { get; } = new("latitude", "lat latitude", Placed("lat"), Placed("latitude"));

    public static ColumnRole Longitude { get; } =
        new("longitude", "lon lng long longitude", $"{Placed("lon")} {Placed("long")}", Placed("longitude"));

    public static ColumnRole Cell { get; } = new(
        "cell", "cellname", "cellid cell", "ci cid eci nci ecgi cgi", "transmitter antennaid sectorname");

    public static ColumnRole Site { get; } = new(
        "site", "id", "siteid site", "sitename name", "sitecode siteref towerid tower stationid station",
        "enodebid enbid gnodebid gnbid enodebname gnodebname bsid");

    public static ColumnRole Sector { get; } = new("sector", "sector sectorid sectorno sectornumber");

    /// <summary>An altitude or an elevation is that of the ground, and is not read.</summary>
    public static ColumnRole Height { get; } = new(
        "height", "antennaheight antheight antennaht antht antennaheightagl", "height heightagl agl hagl",
        "radcenter radiationcenter centerline", "mastheight towerheight siteheight", "z");

    /// <summary>Clockwise from north.</summary>
    public static ColumnRole Bearing { get; } = new(
        "bearing", "bearing azimuthfromnorth", "azimuth azimut az azi antennaazimuth antazimuth sectorazimuth",
        "direction dir heading orientation");

    public static ColumnRole AzimuthFromEast { get; } = new("azimuth", "azimuthfromeast");

    public static ColumnRole Tilt { get; } = new("tilt", "downtilt totaltilt totaldowntilt", "tilt antennatilt");

    public static ColumnRole MechanicalTilt { get; } = new("mechanical tilt", Tilts("m", "mech", "mechanical"));

    public static ColumnRole ElectricalTilt { get; } =
        new("electrical tilt", Tilts("e", "elec", "electrical"), "ret");

    /// <summary>Not an EIRP, which has another antenna's gain in it, nor the power of one reference signal.</summary>
    public static ColumnRole Power { get; } =
        new("power", "txpower transmitpower transmitterpower outputpower", "power", "maxpower maxtxpower pmax");

    /// <summary>OpenCelliD's files for single countries have no header.</summary>
    public static IReadOnlyList<string> OpenCelliD { get; } =
        "radio mcc net area cell unit lon lat range samples changeable created updated averageSignal".Split(' ');

    public static bool IsOpenCelliDRow(string line) =>
        line.Split(',') is ["GSM" or "UMTS" or "LTE" or "NR" or "CDMA", ..] cells && cells.Length == OpenCelliD.Count;

    public static bool IsHeader(IReadOnlyList<ColumnName> names) =>
        (names.Any(Latitude.Fits) && names.Any(Longitude.Fits)) || names.Any(ColumnRole.Point.Fits)
        || (names.Any(ColumnRole.X.Fits) && names.Any(ColumnRole.Y.Fits));

    private static string Placed(string angle) =>
        $"site{angle} cell{angle} antenna{angle} tower{angle} gps{angle} wgs84{angle} {angle}wgs84 {angle}dd";

    private static string Tilts(params string[] kinds) =>
        string.Join(' ', kinds.Select(kind => $"{kind}tilt {kind}downtilt tilt{kind} {kind}dt"));
}
