using Twin.Core.Numerics;

namespace Twin.Core.Nr;

/// <summary>A modulation and coding scheme of the downlink, and how often its code blocks fail.</summary>
/// <param name="ModulationOrder">Bits in a symbol.</param>
/// <param name="CodeRate">From 0 to 1.</param>
/// <param name="EesmBeta">Of <see cref="EffectiveSinr"/>; the calibration of 5G-LENA, as Sionna gives it.</param>
internal readonly record struct Mcs(int ModulationOrder, double CodeRate, double EesmBeta = 1)
{
    /// <summary>The odds of an error fall from 1 : 9 to 1 : 99 within 0.6 dB.</summary>
    private const double SlopePerDb = 4;

    /// <summary>TS 38.214, table 5.1.3.1-1.</summary>
    public static Mcs[] Table1 { get; } =
    [
        .. Rows(
            2, [120, 157, 193, 251, 308, 379, 449, 526, 602, 679],
            [1.6, 1.61, 1.63, 1.65, 1.67, 1.7, 1.73, 1.76, 1.79, 1.82]),
        .. Rows(4, [340, 378, 434, 490, 553, 616, 658], [3.97, 4.27, 4.71, 5.16, 5.66, 6.16, 6.5]),
        .. Rows(
            6, [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948],
            [9.95, 10.97, 12.92, 14.96, 17.06, 19.33, 21.85, 24.51, 27.14, 29.94, 32.05, 34.28]),
    ];

    /// <summary>Table 5.1.3.1-2, whose middle rows are among those of the first.</summary>
    public static Mcs[] Table2 { get; } =
    [
        .. Table1[..9].Where((_, index) => int.IsEvenInteger(index)),
        .. Table1[11..17],
        .. Table1[18..27],
        .. Rows(
            8, [682.5, 711, 754, 797, 841, 885, 916.5, 948], [56.48, 65, 78.58, 92.48, 106.27, 118.74, 126.36, 132.54]),
    ];

    /// <summary>
    /// At which a tenth of the code blocks fail: a line through Sionna's thresholds, against Shannon's for this rate.
    /// </summary>
    public double ThresholdDb { get; } =
        1.11 + (1.065 * Decibels.FromPowerRatio(Math.Pow(2, ModulationOrder * CodeRate) - 1));

    /// <summary>The chance that any of some code blocks fails.</summary>
    public double Bler(double sinrDb, int codeBlocks) =>
        1 - Math.Pow(1 + (Math.Exp(SlopePerDb * (ThresholdDb - sinrDb)) / 9), -codeBlocks);

    /// <summary>The inverse of <see cref="Bler"/>.</summary>
    public double RequiredSinrDb(double bler, int codeBlocks) =>
        ThresholdDb - (Math.Log(9 * (Math.Pow(1 - bler, -1.0 / codeBlocks) - 1)) / SlopePerDb);

    /// <summary>
    /// EESM: the flat SINR with the errors of these subbands, -beta ln(mean of exp(-SINR / beta)), all as plain ratios.
    /// </summary>
    public double EffectiveSinr(ReadOnlySpan<double> sinrs)
    {
        // Counting from the least keeps the sum from underflowing.
        double min = double.PositiveInfinity, sum = 0;
        foreach (double sinr in sinrs)
        {
            min = Math.Min(min, sinr);
        }

        foreach (double sinr in sinrs.Length > 1 ? sinrs : [])
        {
            sum += Math.Exp((min - sinr) / EesmBeta);
        }

        return sinrs.Length > 1 ? min - (EesmBeta * Math.Log(sum / sinrs.Length)) : min;
    }

    private static IEnumerable<Mcs> Rows(int modulationOrder, double[] ratesX1024, double[] betas) =>
        ratesX1024.Zip(betas, (rate, beta) => new Mcs(modulationOrder, rate / 1024, beta));
}
