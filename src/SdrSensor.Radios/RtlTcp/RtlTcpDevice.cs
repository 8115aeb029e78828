using System.Buffers.Binary;
using System.Net.Sockets;
using SdrSensor.Radios.RtlSdr;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.RtlTcp;

/// <summary>
/// An RTL-SDR behind rtl_tcp. The server sends "RTL0", the tuner type and the number of gains, then unframed cu8.
/// A command is an opcode and a big-endian value. The server works through them one by one while it streams, and drops each
/// result, so a command is sent several times. librtlsdr writes the same values each time, and a repeat that fails undoes nothing.
/// </summary>
internal sealed class RtlTcpDevice : IDevice
{
    private const int DefaultPort = 1234;

    // Where one call in five fails, all of these do once in 78,000 retunes, or once in a thousand sweeps of 470-608 MHz.
    private const int Sends = 7;

    // One public benchmark has librtlsdr 0.6 take 52 ms over the 23 USB requests of a retune.
    private const double RequestSeconds = 0.052 / 23;
    private const double OpeningMargin = 1.2;

    private readonly Socket _socket;
    private readonly TunerGains _gains;
    private int _wantedGain;
    private int? _sentGain;
    private long? _sentHz;

    private RtlTcpDevice(Socket socket, string name, RadioSettings settings, TimeProvider time)
    {
        _socket = socket;
        CorrectedPpm = Math.Round(settings.Ppm);
        byte[] header = new byte[12];
        using var stream = new NetworkStream(socket, ownsSocket: false);
        stream.ReadExactly(header);
        if (!header.AsSpan().StartsWith("RTL0"u8))
        {
            throw new RadioException($"{name}: the server's greeting is not rtl_tcp's");
        }

        // The server keeps the last client's settings, so every one that matters is sent.
        uint rateHz = Rtl2832.RequestedRate(settings);
        int tuner = BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(4));
        _gains = new TunerGains(TunerGains.StepsOf(tuner), settings);
        Info = Rtl2832.Describe(name, Rtl2832.ActualRate(rateHz), tuner, _gains) with { AcknowledgesTuning = false };
        Attenuate(0, cutsFrontEnd: false);
        double busySeconds = Send(Opcode.Frequency, (long)Rtl2832.FirstTuningHz, times: 1);

        // This is the dearest command, and it matters only after the rare client that has turned the tuner off.
        busySeconds += Send(Opcode.DirectSampling, 0, times: 3);

        // A repeat of this would do nothing, but setting the rate writes the correction again.
        busySeconds += Send(Opcode.Ppm, (long)CorrectedPpm, times: 1);
        busySeconds += Send(Opcode.SampleRate, rateHz);
        busySeconds += Send(Opcode.TestMode, 0) + Send(Opcode.DigitalAgc, 0) + Send(Opcode.BiasTee, settings.BiasTee ? 1 : 0);

        // Meanwhile the samples are of no use, even for timing. They are read in whole pairs, and the server must not queue them.
        byte[] unused = new byte[1 << 14];
        for (long sent = time.GetTimestamp(); time.GetElapsedTime(sent).TotalSeconds < OpeningMargin * busySeconds;)
        {
            stream.ReadExactly(unused);
        }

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

    /// <summary>Two of the server's 55 ms blocks, the command's journey and one retune.</summary>
    public double SettleSeconds => Math.Max(0.16, 0.05 + (262_144 / Info.SampleRateHz));

    public double QueuedSeconds { get; private set; }

    public string RateAdvice => "if the server is shared or has a fixed rate, set Radio:SampleRateHz to its rate; if the link is slow, lower it";

    /// <summary>The server queues some 27 s before it drops anything.</summary>
    public bool HasLongQueue => true;

    public double CorrectedPpm { get; }

    public IEnumerable<double> LowerRatesHz => Rtl2832.LowerRatesHz;

    public static RtlTcpDevice Open(string address, RadioSettings settings, TimeProvider time)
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
            return device = new RtlTcpDevice(socket, name, settings, time);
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
        // A tuning that has been sent in full is sent once more, in case the server is shared and someone has moved it.
        long hertz = (long)Math.Round(centreHz);
        QueuedSeconds = Send(Opcode.Frequency, hertz, hertz == _sentHz ? 1 : Sends) - SecondsFor(Opcode.Frequency);

        // The gain comes after the tuning, since a retune that failed at the opening can have made the Blog's library forget it.
        QueuedSeconds += _sentGain is null ? Send(Opcode.ManualGain, 1) : 0;
        QueuedSeconds += _sentGain != _wantedGain ? Send(Opcode.Gain, _wantedGain) : 0;
        (_sentHz, _sentGain) = (hertz, _wantedGain);
        return true;
    }

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd) => _wantedGain = _gains.StepFor(db);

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

    /// <summary>How long a command keeps the server busy, from the USB requests that librtlsdr 0.6 makes for it with an R820T.</summary>
    private static double SecondsFor(Opcode opcode) =>
        RequestSeconds
        * opcode switch
        {
            Opcode.Frequency => 23,
            Opcode.Gain or Opcode.ManualGain => 11,
            Opcode.DirectSampling => 92,
            Opcode.SampleRate => 47,
            Opcode.Ppm => 27,
            Opcode.BiasTee => 6,
            _ => 2,
        };

    /// <returns>How long they keep the server busy.</returns>
    private double Send(Opcode opcode, long value, int times = Sends)
    {
        Span<byte> command = [(byte)opcode, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(command[1..], unchecked((uint)value));
        try
        {
            for (int sent = 0; sent < times; sent++)
            {
                _socket.Send(command);
            }

            return times * SecondsFor(opcode);
        }
        catch (SocketException e)
        {
            throw new RadioException($"{Info.Name}: {e.Message}", e);
        }
    }
}
