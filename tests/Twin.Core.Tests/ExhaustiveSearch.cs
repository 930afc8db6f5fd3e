namespace Twin.Tests;

/// <summary>The true optimum of a stack that is small enough to enumerate, with two users.</summary>
internal static class ExhaustiveSearch
{
    private const int PowerSteps = 200;

    public static double BestRate(Trial trial)
    {
        int levels = trial.Geometry.PhaseLevels, atoms = trial.Geometry.Atoms;
        double[] phases = new double[trial.Phases.Length];

        // Turning a whole layer changes no power, so each layer's first atom stays at 0.
        int[] free = [.. Enumerable.Range(0, phases.Length).Where(i => i % atoms > 0)];
        var channels = trial.Channels;
        double best = 1;
        for (long word = 0; word < Math.Pow(levels, free.Length); word++)
        {
            for (int digit = 0; digit < free.Length; digit++)
            {
                phases[free[digit]] = ((word >> (digit * trial.Geometry.PhaseBits)) % levels) * Math.Tau / levels;
            }

            double[] g = [.. (channels * trial.Reference.Aperture(phases)).ToRowMajorArray()
                .Select(gain => Math.Pow(gain.Magnitude, 2))];
            for (int step = 0; step <= PowerSteps; step++)
            {
                double first = (double)step / PowerSteps, second = 1 - first;
                best = Math.Max(
                    best, (1 + (g[0] * first / (1 + (g[1] * second)))) * (1 + (g[3] * second / (1 + (g[2] * first)))));
            }
        }

        return Math.Log2(best);
    }
}
