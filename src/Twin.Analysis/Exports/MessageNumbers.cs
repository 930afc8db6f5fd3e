using Twin.Protocol;

namespace Twin.Analysis.Exports;

/// <summary>The API's lists as the plain numbers that array files are written from.</summary>
internal static class MessageNumbers
{
    public static IEnumerable<double> Interleaved(this ComplexVector vector) =>
        Enumerable.Range(0, 2 * vector.Real.Count).Select(i => (i % 2 == 0 ? vector.Real : vector.Imag)[i / 2]);

    /// <summary>The indices or the radians, whichever it has.</summary>
    public static IEnumerable<double> Numbers(this Configuration configuration) => configuration.PhaseIndices
        .Select(index => (double)index).Concat(configuration.PhasesRad.Select(phase => (double)phase));
}
