namespace Twin.Core.Numerics;

internal static class Decibels
{
    public static double ToPowerRatio(double db) => Math.Pow(10, db / 10);

    public static double ToAmplitudeRatio(double db) => Math.Pow(10, db / 20);

    public static double DbmToWatts(double dbm) => ToPowerRatio(dbm - 30);

    public static double FromPowerRatio(double ratio) => 10 * Math.Log10(ratio);
}
