using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Twin.Core.Calibration;

/// <summary>
/// L-BFGS with a diagonal preconditioner. MathNet's has none, cannot step back from a forbidden point, and throws
/// away its progress when it runs out of iterations.
/// </summary>
internal static class Descent
{
    private const int Memory = 12;

    /// <param name="cost">With its slopes; null at a forbidden point.</param>
    /// <param name="start">An allowed point.</param>
    /// <param name="inverseCurvatures">A guess for each variable; 0 holds it still.</param>
    /// <param name="evaluations">The most that the cost is asked for.</param>
    /// <param name="tolerance">Stop when a step promises less than this.</param>
    public static Vector Minimize(
        Func<Vector, (double Value, Vector Slopes)?> cost, Vector start, Vector inverseCurvatures, int evaluations,
        double tolerance)
    {
        Vector point = start;
        (double value, Vector slopes) = cost(point) ?? throw new ArgumentException("It is forbidden.", nameof(start));
        List<(Vector Step, Vector Change)> history = [];
        Vector direction = Direction(slopes, inverseCurvatures, history);
        double reach = 1;
        while (--evaluations > 0 && -(direction * slopes) * reach > tolerance)
        {
            Vector step = direction * reach;
            if (cost(point + step) is not { } trial || !(trial.Value <= value + (1e-4 * (step * slopes))))
            {
                reach *= 0.3;
                continue;
            }

            Vector change = trial.Slopes - slopes;
            if (step * change > 0)
            {
                history = [(step, change), .. history.Take(Memory - 1)];
            }

            (point, value, slopes, reach) = (point + step, trial.Value, trial.Slopes, 1);
            direction = Direction(slopes, inverseCurvatures, history);
        }

        return point;
    }

    /// <summary>The two-loop recursion, over a history whose newest entry is first.</summary>
    private static Vector Direction(Vector slopes, Vector inverseCurvatures, List<(Vector Step, Vector Change)> history)
    {
        Vector direction = -slopes;
        double[] shares = new double[history.Count];
        foreach ((int age, (Vector step, Vector change)) in history.Index())
        {
            shares[age] = step * direction / (step * change);
            direction -= change * shares[age];
        }

        direction = direction.PointwiseMultiply(inverseCurvatures);
        if (history is [var newest, ..])
        {
            direction *= newest.Step * newest.Change
                / (newest.Change * newest.Change.PointwiseMultiply(inverseCurvatures));
        }

        foreach ((int age, (Vector step, Vector change)) in history.Index().Reverse())
        {
            direction += step * (shares[age] - (change * direction / (step * change)));
        }

        return direction;
    }
}
