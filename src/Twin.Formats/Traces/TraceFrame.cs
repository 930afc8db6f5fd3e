using Twin.Protocol;

namespace Twin.Formats.Traces;

/// <summary>What a scenario asks of a trace's origin, and where loading put it, so that sites can share it.</summary>
internal sealed class TraceFrame
{
    /// <summary>The scenario puts the mast elsewhere, so only the origin is chosen.</summary>
    public bool MastLeavesOrigin { get; init; }

    public bool HasCells { get; init; }

    /// <summary>The scenario has places in the trace's own metres, so the trace is not centred.</summary>
    public bool KeepsMetres { get; init; }

    /// <summary>For a trace in degrees, instead of its centre.</summary>
    public GeoPosition? WantedOrigin { get; init; }

    /// <summary>Around which the trace's degrees became metres. Null if it had none.</summary>
    public GeoPosition? Origin { get; set; }

    /// <summary>What was then taken from its metres. Null until a file has been placed.</summary>
    public Sample? Shift { get; set; }

    public bool IsInMetres => Shift is not null && Origin is null;
}
