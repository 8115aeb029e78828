using System.Buffers.Binary;
using System.Net.Sockets;
using SdrSensor.Radios.RtlSdr;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.RtlTcp;

/// <summary>
/// An RTL-SDR behind rtl_tcp. The server sends "RTL0", the tuner type and the number of gains, then unframed cu8.
/// A command is an opcode and a big-endian value, and nothing is acknowledged.
/// </summary>
internal sealed class RtlTcpDevice : IDevice
{
    private const int DefaultPort = 1234;

    private readonly Socket _socket;
    private readonly TunerGains _gains;

    private RtlTcpDevice(Socket socket, string name, RadioSettings settings)
    {
        _socket = socket;
        CorrectedPpm = Math.Round(settings.Ppm);
        byte[] header = new byte[12];
        using (var stream = new NetworkStream(socket, ownsSocket: false))
        {
            stream.ReadExactly(header);
        }

        if (!header.AsSpan().StartsWith("RTL0"u8))
        {
            throw new RadioException($"{name}: the server's greeting is not rtl_tcp's");
        }

        // The server keeps the last client's settings, so every one that matters is sent.
        uint rateHz = Rtl2832.RequestedRate(settings);
        int tuner = BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(4));
        _gains = new TunerGains(TunerGains.StepsOf(tuner), settings);
        Info = Rtl2832.Describe(name, Rtl2832.ActualRate(rateHz), tuner, _gains) with { AcknowledgesTuning = false };
        Tune(Rtl2832.FirstTuningHz);
        Send(Opcode.TestMode, 0);
        Send(Opcode.DirectSampling, 0);
        Send(Opcode.SampleRate, rateHz);
        Send(Opcode.Ppm, (long)CorrectedPpm);
        Send(Opcode.DigitalAgc, 0);
        Send(Opcode.ManualGain, 1);
        Send(Opcode.BiasTee, settings.BiasTee ? 1 : 0);
        Attenuate(0, cutsFrontEnd: false);
        socket.ReceiveTimeout = 0;
    }

    private enum Opcode : byte
    {
        Frequency = 0x01,
        SampleRate = 0x02,
        ManualGain = 0x03,
        Gain = 0x04,
        Ppm = 0x05,
        TestMode = 0x07,
        DigitalAgc = 0x08,
        DirectSampling = 0x09,
        BiasTee = 0x0E,
    }

    public RadioInfo Info { get; }

    /// <summary>Two of the server's 55 ms blocks, the command's journey and the tuner's own settling.</summary>
    public double SettleSeconds => Math.Max(0.16, 0.05 + (262_144 / Info.SampleRateHz));

    /// <summary>The server works through the opening commands one by one, while it streams. They are some 220 USB requests of 2.3 ms.</summary>
    public double StartSeconds => 0.7;

    public string RateAdvice => "if the server is shared or has a fixed rate, set Radio:SampleRateHz to its rate; if the link is slow, lower it";

    /// <summary>The server queues some 27 s before it drops anything.</summary>
    public bool HasLongQueue => true;

    public double CorrectedPpm { get; }

    public static RtlTcpDevice Open(string address, RadioSettings settings)
    {
        Rtl2832.RequestedRate(settings);

        // An @ past the port means that a user and the start of a password were taken for the host and port.
        if (
            !Uri.TryCreate($"tcp:{address}", UriKind.Absolute, out Uri? uri)
            || uri.IdnHost.Length == 0
            || (uri.PathAndQuery + uri.Fragment).Contains('@', StringComparison.Ordinal)
        )
        {
            throw new InputException("Radio:Source is not a server's address; allowed: rtl_tcp://HOST:PORT");
        }

        int port = uri.Port < 0 ? DefaultPort : uri.Port;
        int patienceMs = (int)(1000 * settings.StallSeconds);
        string name = $"rtl_tcp://{uri.Host}:{port}";
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
            ReceiveTimeout = patienceMs,
            SendTimeout = patienceMs,
        };
        RtlTcpDevice? device = null;
        try
        {
            using var timeout = new CancellationTokenSource(patienceMs);
            socket.ConnectAsync(uri.IdnHost, port, timeout.Token).AsTask().GetAwaiter().GetResult();
            return device = new RtlTcpDevice(socket, name, settings);
        }
        catch (Exception e) when (e is SocketException or IOException or OperationCanceledException)
        {
            throw new RadioException(
                $"{name}: {(e is SocketException ? e.Message : "the server did not answer; it may have another client")}",
                e
            );
        }
        finally
        {
            if (device is null)
            {
                socket.Dispose();
            }
        }
    }

    public bool Tune(double centreHz)
    {
        Send(Opcode.Frequency, (long)Math.Round(centreHz));
        return true;
    }

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd) => Send(Opcode.Gain, _gains.StepFor(db));

    public void Stream(SampleGate gate)
    {
        Span<byte> block = stackalloc byte[1 << 16];
        for (int read; (read = _socket.Receive(block)) > 0;)
        {
            gate.Push(block[..read]);
        }

        gate.Fail("the server closed the connection");
    }

    public void StopStreaming() => _socket.Dispose();

    public void Dispose() => _socket.Dispose();

    private void Send(Opcode opcode, long value)
    {
        Span<byte> command = [(byte)opcode, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(command[1..], unchecked((uint)value));
        try
        {
            _socket.Send(command);
        }
        catch (SocketException e)
        {
            throw new RadioException($"{Info.Name}: {e.Message}", e);
        }
    }
}
