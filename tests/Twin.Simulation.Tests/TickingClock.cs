namespace Twin.Tests;

/// <summary>Moves only when it is read, as a solve does once a sweep, so no machine's speed matters.</summary>
internal sealed class TickingClock : TimeProvider
{
    private long ticks;

    public Action? AtFourthReading { get; init; }

    public override long GetTimestamp()
    {
        (++ticks == 4 ? AtFourthReading : null)?.Invoke();
        return ticks;
    }
}
