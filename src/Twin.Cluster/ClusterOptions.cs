using System.Net;

namespace Twin.Cluster;

/// <param name="Silo">Where this node listens for the others, and what it tells them to call.</param>
internal sealed record ClusterOptions(RedisAddress Redis, IPEndPoint Silo)
{
    public const int DefaultSiloPort = 11111;
}
