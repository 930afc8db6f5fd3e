using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Twin.Server.Tests.Support;

namespace Twin.Server.Tests.Clients;

/// <summary>Forwards a loopback port to a server's, and can be made to fail.</summary>
internal sealed class FaultyLink : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> isFrozen = new();
    private readonly int port;
    private readonly Func<int> bytesPerConnection;

    public FaultyLink(ServerUnderTest server, Func<int>? bytesPerConnection = null)
    {
        port = new Uri(server.Server.GrpcAddress).Port;
        this.bytesPerConnection = bytesPerConnection ?? (() => int.MaxValue);
        listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public string Address => $"http://{listener.LocalEndpoint}";

    /// <summary>The connection is cut instead of carrying a reply with this text, once.</summary>
    public string? LoseNextReplyWith { get; set; }

    /// <summary>The connections so far stay open, and carry nothing more.</summary>
    public void Freeze() => isFrozen.Keys.ToList().ForEach(socket => isFrozen[socket] = true);

    public void Dispose()
    {
        listener.Dispose();
        isFrozen.Keys.ToList().ForEach(socket => socket.Dispose());
    }

    // These tasks end with an exception when their sockets close, which is of no interest.
    private async Task AcceptAsync()
    {
        while (true)
        {
            Socket client = await listener.AcceptSocketAsync();
            var server = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = client.NoDelay = true };
            isFrozen[client] = isFrozen[server] = false;
            await server.ConnectAsync(IPAddress.Loopback, port);
            _ = ForwardAsync(client, server, int.MaxValue, isReply: false);
            _ = ForwardAsync(server, client, bytesPerConnection(), isReply: true);
        }
    }

    private async Task ForwardAsync(Socket source, Socket sink, int bytesLeft, bool isReply)
    {
        byte[] buffer = new byte[1 << 16];
        while (await source.ReceiveAsync(buffer.AsMemory(0, Math.Min(bytesLeft, buffer.Length))) is > 0 and var count)
        {
            if (isFrozen[source])
            {
                return;
            }

            if (isReply && LoseNextReplyWith is { } text && Encoding.Latin1.GetString(buffer, 0, count).Contains(text))
            {
                LoseNextReplyWith = null;
                break;
            }

            await sink.SendAsync(buffer.AsMemory(0, count));
            bytesLeft -= count;
        }

        // A client drops what it has not yet handed over when a connection ends, so it gets a moment to hand over some.
        await Task.Delay(20);
        sink.Shutdown(SocketShutdown.Send);
    }
}
