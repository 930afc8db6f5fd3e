using System.Net;
using System.Net.Sockets;

namespace Twin.Cluster.Startup;

/// <summary>
/// Keeps the system from giving a port to someone else before its server listens. Linux lets a server bind beside a
/// socket that does not listen; elsewhere this does nothing.
/// </summary>
internal sealed class PortReservation : IDisposable
{
    private readonly Socket socket;

    public PortReservation(IPEndPoint address)
    {
        socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (OperatingSystem.IsLinux())
            {
                socket.Bind(address);
            }
        }
        catch (SocketException)
        {
            // The server reports it when it tries.
        }
    }

    public void Dispose() => socket.Dispose();
}
