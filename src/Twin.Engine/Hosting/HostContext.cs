using Twin.Engine.Hosting.Storage;
using Twin.Engine.Hosting.Timing;

namespace Twin.Engine.Hosting;

/// <summary>What the twins of one host share.</summary>
internal sealed record HostContext(HostLimits Limits, IHostEvents Events, ITwinStore? Store)
{
    public RealTimeBudget Budget { get; } = new(Limits.RealTimeCores);
}
