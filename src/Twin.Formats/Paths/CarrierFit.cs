namespace Twin.Formats.Paths;

/// <summary>Finds the carrier of a file that does not state it: a direct path's phase is -2 pi f tau.</summary>
internal sealed class CarrierFit
{
    /// <summary>With fewer, a wrong carrier may fit by chance.</summary>
    private const int MinPaths = 16;
    private const int MaxPaths = 48;
    private const int MaxCandidates = 200_000;
    private const double HighestHz = 300e9;

    // The shortest delays, since the rounding of a delay grows with it.
    private readonly SortedList<double, double> phaseByDelay = [];

    public void Add(double delayS, double phaseRad)
    {
        if (delayS > 0 && double.IsFinite(delayS + phaseRad) && phaseByDelay.TryAdd(delayS, phaseRad)
            && phaseByDelay.Count > MaxPaths)
        {
            phaseByDelay.RemoveAt(MaxPaths);
        }
    }

    /// <returns>Null unless one carrier fits, and no other.</returns>
    public double? FindGhz()
    {
        if (phaseByDelay.Count < MinPaths)
        {
            return null;
        }

        (double DelayS, double Turns)[] paths =
            [.. phaseByDelay.Select(path => (path.Key, path.Value / (2 * Math.PI)))];
        double Fit(double hz) => paths.Average(path => double.CosPi(2 * (path.Turns + (hz * path.DelayS))));

        // One path leaves a carrier for each whole number of turns.
        (double Hz, double Fit)[] fitting = [.. Enumerable.Range(1, MaxCandidates)
            .Select(turns => (turns - paths[0].Turns) / paths[0].DelayS).TakeWhile(hz => hz <= HighestHz)
            .Select(hz => (hz, Fit: Fit(hz)))
            .Where(found => found.Fit > 0.9 && found.hz >= PathLimits.MinCarrierGhz * 1e9)];
        return fitting.Length > 0 && fitting[^1].Hz < 1.05 * fitting[0].Hz
            ? double.Parse($"{fitting.MaxBy(found => found.Fit).Hz / 1e9:g5}")
            : null;
    }
}
