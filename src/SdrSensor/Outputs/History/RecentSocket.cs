using System.Net.Sockets;
using System.Text.Json;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.History;

/// <summary>
/// Hands a running node's latest minutes to <c>history</c>, so that an answer reaches the last sweep though the card is written once
/// a minute. It is a Unix socket beside the file, open to the same users. It reads nothing, and sends each caller one JSON array.
/// Where there can be no such socket, answers end at the last minute that was stored.
/// </summary>
internal sealed class RecentSocket : IDisposable
{
    public const string Ending = "-live";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Socket _listener = NewSocket();

    public RecentSocket(string historyPath, Func<List<PackedSummary>> recent)
    {
        try
        {
            // A node that is killed leaves its socket behind.
            if (new FileInfo(PathBeside(historyPath)) is { Exists: true, Length: 0 } left)
            {
                left.Delete();
            }

            _listener.Bind(new UnixDomainSocketEndPoint(PathBeside(historyPath)));
            _listener.Listen();
            _ = Task.Run(() => ServeAsync(recent));
        }
        catch (Exception e) when (IsUnavailable(e))
        {
            _listener.Dispose();
        }
    }

    /// <summary>Empty if no node is writing that history.</summary>
    public static List<PackedSummary> Ask(string historyPath)
    {
        try
        {
            using Socket socket = NewSocket();
            socket.SendTimeout = socket.ReceiveTimeout = (int)Patience.TotalMilliseconds;
            socket.Connect(new UnixDomainSocketEndPoint(PathBeside(historyPath)));
            using var answer = new NetworkStream(socket);
            return JsonSerializer.Deserialize<List<PackedSummary>>(answer) ?? [];
        }
        catch (Exception e) when (IsUnavailable(e) || e is JsonException)
        {
            return [];
        }
    }

    /// <summary>Takes the socket's file away too.</summary>
    public void Dispose() => _listener.Dispose();

    private static Socket NewSocket() => new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    private static string PathBeside(string historyPath) => HistoryFile.Target(historyPath) + Ending;

    /// <summary>The path of a socket is out of range from 108 bytes.</summary>
    private static bool IsUnavailable(Exception fault) => fault is SocketException or IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static async Task AnswerAsync(Socket caller, Func<List<PackedSummary>> recent)
    {
        await using var stream = new NetworkStream(caller, ownsSocket: true);
        using var timeout = new CancellationTokenSource(Patience);
        await JsonSerializer.SerializeAsync(stream, recent(), cancellationToken: timeout.Token);
    }

    /// <summary>Ends when the listener is closed. A caller that hangs up or stalls ends only its own answer.</summary>
    private async Task ServeAsync(Func<List<PackedSummary>> recent)
    {
        while (true)
        {
            await AnswerAsync(await _listener.AcceptAsync(), recent).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
