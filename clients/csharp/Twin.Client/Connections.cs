using Grpc.Core;

namespace Twin.Client;

/// <summary>The connection in use, which gives way to a new one, to the next address, when it fails.</summary>
internal sealed class Connections : IDisposable
{
    private readonly Uri[] addresses;
    private readonly Metadata? headers;
    private readonly CancellationTokenSource closing = new();
    private readonly Lock gate = new();
    private Connection? current;
    private int turn;

    public Connections(IEnumerable<string> addresses, TwinClientOptions options)
    {
        this.addresses = [.. addresses.Select(ToUri)];
        if (this.addresses.Length == 0)
        {
            throw new ArgumentException("give at least one address");
        }

        if (options.Token is { Length: > 0 } token)
        {
            headers = token.AsSpan().ContainsAnyExceptInRange(' ', '~')
                ? throw new ArgumentException("a token is one line of printable ASCII")
                : new Metadata { { "authorization", $"Bearer {token}" } };
        }

        Options = options;
    }

    public int Count => addresses.Length;

    public TwinClientOptions Options { get; }

    /// <summary>Cancelled with the caller's token, or when the client is disposed of.</summary>
    public CancellationTokenSource Until(CancellationToken cancellation) =>
        CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);

    public CallOptions CallOptions(CancellationToken cancellation) => new(headers, cancellationToken: cancellation);

    /// <summary>The caller disposes of it.</summary>
    public Connection Take()
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closing.IsCancellationRequested, typeof(TwinClient));
            current ??= new Connection(addresses[turn], Options.TrustedCertificates);
            return current.Hold();
        }
    }

    /// <summary>A frozen connection looks open, so it gets no new call. Those that it has run on.</summary>
    public void Abandon(Connection? failed)
    {
        lock (gate)
        {
            if (current == failed)
            {
                current?.Dispose();
                current = null;
                turn = (turn + 1) % Count;
            }
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        lock (gate)
        {
            Abandon(current);
        }
    }

    private static Uri ToUri(string address)
    {
        string text = address.Trim();
        return Uri.TryCreate(text.Contains("://") ? text : $"http://{text}", UriKind.Absolute, out Uri? uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
            ? uri
            : throw new ArgumentException($"'{address}' is no address: write http://HOST:PORT or https://HOST:PORT");
    }
}
