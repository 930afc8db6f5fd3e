using System.Numerics;
using System.Runtime.InteropServices;
using Twin.Core.Numerics;

namespace Twin.Simulation.Station;

/// <summary>
/// Picks users one at a time, each scored on the part of its channel that is orthogonal to those picked before: what a
/// beam that spares them can still bring it. The parts come from a Cholesky factor, so no row is rewritten.
/// </summary>
internal sealed class SemiOrthogonalSelection(int maxElements, int antennas)
{
    private readonly List<Candidate> pool = [];
    private int count;
    private int elements;

    /// <summary>A user's score for a channel of this mean power.</summary>
    public delegate double Scorer(UserContext user, double meanGain);

    public List<UserContext> Chosen { get; } = [];

    public void Reset(int rowLength) => (count, elements) = (0, rowLength);

    /// <param name="user">The candidate.</param>
    /// <param name="mustStay">It is picked first, whatever its channel.</param>
    /// <returns>Its row, to be written.</returns>
    public Span<Complex> Add(UserContext user, bool mustStay)
    {
        if (count == pool.Count)
        {
            pool.Add(new Candidate(new Complex[maxElements], new Complex[antennas]));
        }

        (pool[count].User, pool[count].MustStay) = (user, mustStay);
        return pool[count++].Row.AsSpan(0, elements);
    }

    /// <param name="maxCorrelation">A user with more than its square of its power in the others' span waits.</param>
    /// <param name="score">The highest is picked.</param>
    public void Select(double maxCorrelation, Scorer score)
    {
        Chosen.Clear();
        Span<Candidate> open = CollectionsMarshal.AsSpan(pool)[..count];
        foreach (Candidate candidate in open)
        {
            candidate.Power = candidate.OrthogonalPower = InnerProduct(candidate.Row, candidate.Row).Real;
        }

        while (Chosen.Count < antennas && FindBest(open, 1 - (maxCorrelation * maxCorrelation), score) is { } best)
        {
            int step = Chosen.Count;
            Chosen.Add(best.User!);
            best.User = null;
            for (int i = 0; i < open.Length && Chosen.Count < antennas; i++)
            {
                if (open[i].User is not null)
                {
                    Project(open[i], best, step);
                }
            }
        }
    }

    private Candidate? FindBest(Span<Candidate> open, double minOrthogonalShare, Scorer score)
    {
        (Candidate? best, double bestScore) = (null, double.NegativeInfinity);
        foreach (Candidate candidate in open)
        {
            double own = candidate.User is null ? double.NegativeInfinity
                : candidate.MustStay ? double.PositiveInfinity
                : candidate.OrthogonalPower < minOrthogonalShare * candidate.Power ? double.NegativeInfinity
                : score(candidate.User, candidate.OrthogonalPower / elements);
            (best, bestScore) = own > bestScore ? (candidate, own) : (best, bestScore);
        }

        return best;
    }

    private void Project(Candidate other, Candidate picked, int step)
    {
        Complex overlap = InnerProduct(other.Row, picked.Row);
        for (int earlier = 0; earlier < step; earlier++)
        {
            overlap -= other.Along[earlier] * Complex.Conjugate(picked.Along[earlier]);
        }

        // A row that lies within the others' span adds no direction, only rounding.
        bool isNew = picked.OrthogonalPower > 1e-9 * picked.Power;
        Complex along = other.Along[step] = isNew ? overlap / Math.Sqrt(picked.OrthogonalPower) : 0;
        other.OrthogonalPower =
            Math.Max(other.OrthogonalPower - (along.Real * along.Real) - (along.Imaginary * along.Imaginary), 0);
    }

    private Complex InnerProduct(Complex[] a, Complex[] b) => Vectors.InnerProduct(a.AsSpan(0, elements), b);

    /// <param name="Row">Its channel.</param>
    /// <param name="Along">Its component along the direction that each pick added.</param>
    private sealed record Candidate(Complex[] Row, Complex[] Along)
    {
        /// <summary>Null once it is picked.</summary>
        public UserContext? User { get; set; }

        public bool MustStay { get; set; }

        public double Power { get; set; }

        public double OrthogonalPower { get; set; }
    }
}
