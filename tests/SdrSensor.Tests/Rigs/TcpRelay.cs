using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace SdrSensor.Tests.Rigs;

/// <summary>Stands between the daemon and rtl_tcp on loopback, and can cut the connection or answer with garbage.</summary>
internal sealed class TcpRelay : IDisposable
{
    private static int _lastPort = Environment.ProcessId % 20 * 1000;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile string _mode = "ok";

    public TcpRelay(int serverPort)
    {
        _listener.Start();
        new Thread(() => Serve(serverPort)) { IsBackground = true }.Start();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>It is below those that the system hands out, which any connection could take before the test listens.</summary>
    public static int FreePort()
    {
        HashSet<int> taken = [.. IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Select(listener => listener.Port)];
        int port;
        do
        {
            port = 10_000 + (Interlocked.Increment(ref _lastPort) % 20_000);
        } while (taken.Contains(port));
        return port;
    }

    public void SetMode(string mode) => _mode = mode;

    public void Dispose()
    {
        _mode = "disposed";
        _listener.Dispose();
    }

    private void Serve(int serverPort)
    {
        while (_mode != "disposed")
        {
            try
            {
                using Socket client = _listener.AcceptSocket();
                using Socket server = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                if (_mode == "garbage")
                {
                    client.Send("HTTP/1.1 400 Bad Request\r\n\r\n"u8);
                }
                else if (_mode != "disconnect")
                {
                    server.Connect(IPAddress.Loopback, serverPort);
                    Relay(client, server);
                }
            }
            catch (Exception e) when (e is SocketException or InvalidOperationException)
            {
                // Either end may go at any time, and the next client starts afresh.
            }
        }
    }

    private void Relay(Socket client, Socket server)
    {
        byte[] block = new byte[50_001]; // Odd, so that reads end between I and Q.
        while (_mode is not ("disconnect" or "garbage" or "disposed"))
        {
            List<Socket> ready = [client, server];
            Socket.Select(ready, null, null, TimeSpan.FromMilliseconds(50));
            foreach (Socket from in ready)
            {
                if (from.Receive(block) is not (> 0 and var read))
                {
                    return;
                }

                (from == client ? server : client).Send(block.AsSpan(0, read));
            }
        }
    }
}
