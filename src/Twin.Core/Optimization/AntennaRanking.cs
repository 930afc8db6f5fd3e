using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Twin.Core.Metasurface;

namespace Twin.Core.Optimization;

/// <summary>Which antennas to use when there are fewer users than antennas.</summary>
internal static class AntennaRanking
{
    /// <summary>
    /// Best first: each is the antenna whose field at the first layer has the most power that those before it cannot
    /// make. That favours antennas that light the stack well, and that it can tell apart.
    /// </summary>
    public static int[] Of(StackModel stack)
    {
        var fields = Enumerable.Range(0, stack.Geometry.Antennas).ToDictionary(
            antenna => antenna,
            antenna => CreateVector.Dense<Complex>(stack.Layout.Slots, slot => stack.Propagation.Feed[antenna, slot]));
        List<int> ranking = [];
        while (fields.Count > 0)
        {
            // Rounding settles the tie between mirror images the same way on every machine.
            (int best, var field) = fields.MaxBy(entry => Math.Round(entry.Value.L2Norm(), 4));
            fields.Remove(best);
            ranking.Add(best);
            var unit = field.Normalize(2);
            foreach (var other in fields.Values)
            {
                other.Subtract(unit * unit.ConjugateDotProduct(other), other);
            }
        }

        return [.. ranking];
    }
}
