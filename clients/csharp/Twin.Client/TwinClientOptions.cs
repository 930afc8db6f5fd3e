using System.Security.Cryptography.X509Certificates;

namespace Twin.Client;

/// <summary>How a <see cref="TwinClient"/> connects.</summary>
public sealed record TwinClientOptions
{
    /// <summary>The reader's or the controller's bearer token.</summary>
    public string? Token { get; init; }

    /// <summary>The certificates to trust for <c>https</c> addresses, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedCertificates { get; init; }

    /// <summary>How long a call goes on trying after its first failure. Default 10 s; may be infinite.</summary>
    public TimeSpan RetryFor { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long one attempt waits for its reply. Default 30 s; may be infinite, as Calibrate's is.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);
}
