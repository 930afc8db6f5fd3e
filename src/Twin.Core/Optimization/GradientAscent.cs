using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>
/// The paper's projected gradient ascent. The Armijo test is made on the projected point, since only that keeps the
/// rate from falling, as the paper's convergence argument needs.
/// </summary>
internal sealed unsafe class GradientAscent(Search search, RateGradient gradient) : IPhaseStep
{
    private const double ArmijoShare = 1e-4;

    /// <summary>The longest step turns the steepest atom half way round.</summary>
    private const float LongestStepTurns = 0.5f;

    private readonly FloatBuffer slopes = new(search.Fields.Turns.Length);
    private readonly FloatBuffer origin = new(search.Fields.Turns.Length);

    public void Converge(bool relax)
    {
        bool project = !relax && search.Geometry.PhaseBits > 0;
        double rate = search.Link.WeightedRateNats(search.Powers);
        float stepTurns = LongestStepTurns;
        search.Report(PublishedLoop.Phases, rate);
        for (int iteration = 0; iteration < PublishedAo.MostIterations && search.TakeSweep(); iteration++)
        {
            gradient.Compute(slopes.Start);

            // Starting near the last step saves most of the backtracking, but a short step projects to no step.
            stepTurns = project ? LongestStepTurns : Math.Min(2 * stepTurns, LongestStepTurns);
            (double before, rate) = (rate, Backtrack(rate, project, ref stepTurns));
            search.Report(PublishedLoop.Phases, rate);
            if (rate - before <= PublishedAo.Tolerance * rate)
            {
                break;
            }
        }
    }

    private double Backtrack(double rate, bool project, ref float stepTurns)
    {
        StackFields fields = search.Fields;
        Kernels kernels = fields.Kernels;
        float* turns = fields.Turns.Start;
        fields.Turns.Span.CopyTo(origin.Span);
        float steepest = 0;
        foreach (float slope in slopes.Span)
        {
            steepest = float.MaxNative(steepest, Math.Abs(slope));
        }

        float shortestTurns = project ? 0.5f / search.Geometry.PhaseLevels : 1e-6f;
        double squaredSlope = kernels.Dot(slopes.Start, slopes.Start, slopes.Length);
        for (; stepTurns >= shortestTurns && squaredSlope > 0; stepTurns *= project ? 0.8f : 0.5f)
        {
            kernels.Combine(1, origin.Start, stepTurns / steepest, slopes.Start, turns, slopes.Length);
            if (project)
            {
                search.RoundToLevels();
            }
            else
            {
                search.PhasesChanged();
            }

            double trial = search.Link.WeightedRateNats(search.Powers);
            if (trial > rate + (ArmijoShare * stepTurns / steepest * squaredSlope))
            {
                return trial;
            }
        }

        origin.Span.CopyTo(fields.Turns.Span);
        search.PhasesChanged();
        return rate;
    }
}
