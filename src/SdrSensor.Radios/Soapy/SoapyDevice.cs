using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>A HackRF, or any other radio that SoapySDR has a module for.</summary>
internal sealed unsafe class SoapyDevice : IDevice
{
    private const int ReadSamples = 1 << 17;
    private const int ReadTimeoutUs = 50_000;
    private const int LogCritical = 2;

    private readonly nint _device;
    private readonly nint _stream;
    private readonly SoapyGains _gains;
    private volatile bool _stopping;

    private SoapyDevice(nint device, Dictionary<string, string> identity, RadioSettings settings)
    {
        string driver = identity.GetValueOrDefault("driver", "");
        bool isHackRf = driver == "hackrf";
        _device = device;
        if (isHackRf && settings.SampleRateHz is < 2e6 or > 20e6)
        {
            throw new InputException(
                $"Radio:SampleRateHz is '{settings.SampleRateHz}'; allowed on a HackRF: 2000000 to 20000000, and 8000000 or more is advised"
            );
        }

        // On a HackRF this also sets the baseband filter, to three quarters of the rate or just under.
        Check(SetSampleRate(device, Rx, 0, settings.SampleRateHz ?? (isHackRf ? 20e6 : 2.4e6)), "set the sample rate");
        _gains = new SoapyGains(device, isHackRf, settings);
        _ = WriteSetting(device, isHackRf ? "bias_tx" : "biastee", settings.BiasTee ? "true" : "false"); // Not every radio has one.

        LibSoapy.Range* list = GetFrequencyRange(device, Rx, 0, out nuint count);
        LibSoapy.Range[] ranges = new Span<LibSoapy.Range>(list, (int)count).ToArray();
        Free(list);
        double rateHz = GetSampleRate(device, Rx, 0);
        Check(rateHz >= RadioSettings.LowestRateHz ? 0 : -1, "report its sample rate");
        SampleFormat format = ChooseFormat(device);
        Info = new RadioInfo(
            isHackRf ? $"hackrf:{identity.GetValueOrDefault("serial", "").TrimStart('0')}" : $"soapy:driver={driver}",
            rateHz,
            format,
            (isHackRf ? 0.7 : 0.8) * rateHz
        )
        {
            MaxAttenuationDb = Math.Floor(_gains.MaxAttenuationDb),
            LowestHz = ranges.Select(range => range.Minimum).DefaultIfEmpty().Min(),
            HighestHz = ranges.Select(range => range.Maximum).DefaultIfEmpty(double.PositiveInfinity).Max(),
        };

        // A HackRF's queue on the device side is one transfer. Other drivers' are not known, and SoapyRemote's is long.
        SettleSeconds =
            isHackRf ? 0.005 + (ReadSamples / rateHz)
            : driver == "remote" ? 0.5
            : 0.12;
        nuint channel = 0;
        _stream = SetupStream(device, Rx, format.ToString().ToUpperInvariant(), &channel, 1, null);
        Check(_stream == 0 ? -1 : 0, "set up its stream");
    }

    public RadioInfo Info { get; }

    public double SettleSeconds { get; }

    /// <summary>The radios that match some Soapy arguments, without sound cards.</summary>
    public static List<Dictionary<string, string>> List(string args)
    {
        NativeLibraries.Require(NativeLibraries.Soapy);

        // Errors have to stay filtered out: SoapyHackRF crashes while formatting the one for a failed retune.
        SetLogLevel(LogCritical);
        Kwargs* list = Enumerate(args, out nuint count);
        List<Dictionary<string, string>> found =
        [
            .. new Span<Kwargs>(list, (int)count)
                .ToArray()
                .Select(entry =>
                    Enumerable
                        .Range(0, (int)entry.Size)
                        .ToDictionary(
                            i => Marshal.PtrToStringUTF8(((nint*)entry.Keys)[i])!,
                            i => Marshal.PtrToStringUTF8(((nint*)entry.Values)[i])!
                        )
                ),
        ];
        ClearKwargsList(list, count);
        return found.FindAll(radio => args.Length > 0 || radio.GetValueOrDefault("driver") != "audio");
    }

    /// <param name="serial">A whole serial or its end, as HackRF tools print it. Empty takes the first.</param>
    /// <param name="settings">The rate, gains and bias tee.</param>
    public static SoapyDevice OpenHackRf(string serial, RadioSettings settings) =>
        Open(
            "driver=hackrf",
            List("driver=hackrf").Find(radio => radio.GetValueOrDefault("serial", "").EndsWith(serial, StringComparison.OrdinalIgnoreCase))
                ?? throw new RadioException(
                    $"no HackRF{(serial.Length > 0 ? $" with the serial {serial}" : "")} was found; it needs the package soapysdr-module-hackrf and the udev rules"
                ),
            settings
        );

    public static SoapyDevice Open(string args, RadioSettings settings) =>
        Open(
            args,
            List(args).FirstOrDefault()
                ?? throw new RadioException($"SoapySDR finds no radio for '{args}'; check that its module is installed"),
            settings
        );

    /// <summary>The generic setFrequency would zero SoapyRTLSDR's ppm.</summary>
    public bool Tune(double centreHz)
    {
        Check(SetFrequencyComponent(_device, Rx, 0, "RF", Math.Round(centreHz), null), "tune");
        return true;
    }

    public void Attenuate(double db) => _gains.Attenuate(db);

    public void Stream(SampleGate gate)
    {
        int size = Info.Format.BytesPerSample();
        byte* buffer = (byte*)NativeMemory.Alloc(ReadSamples, (nuint)size);
        try
        {
            while (!_stopping)
            {
                // An unplugged radio shows only as endless timeouts, which the gate takes for a stall.
                int read = ReadStream(_device, _stream, &buffer, ReadSamples, out _, out _, new CLong(ReadTimeoutUs));
                if (read is Overflow or Corruption)
                {
                    gate.MarkGap();
                }
                else if (read != LibSoapy.Timeout)
                {
                    Check(Math.Min(0, read), "be read");
                    gate.Push(new ReadOnlySpan<byte>(buffer, read * size));
                }
            }
        }
        finally
        {
            NativeMemory.Free(buffer);
        }
    }

    public void StopStreaming() => _stopping = true;

    public void Dispose()
    {
        // A lost radio fails all of these, and each is still needed for the next open to get a fresh device.
        _ = DeactivateStream(_device, _stream, 0, 0);
        _ = CloseStream(_device, _stream);
        _ = Unmake(_device);
    }

    internal static void Check(int result, string action)
    {
        if (result != 0)
        {
            throw new RadioException($"the radio could not {action} (error {result}) {Marshal.PtrToStringUTF8(LastError())}".TrimEnd());
        }
    }

    private static SoapyDevice Open(string args, Dictionary<string, string> identity, RadioSettings settings)
    {
        nint handle = Make(
            string.Join(
                ',',
                identity.Where(pair => pair.Key is "driver" or "serial").Select(pair => $"{pair.Key}={pair.Value}").Prepend(args)
            )
        );
        Check(handle == 0 ? -1 : 0, "be opened");
        SoapyDevice? device = null;
        try
        {
            device = new SoapyDevice(handle, identity, settings);
            Check(ActivateStream(handle, device._stream, 0, 0, 0), "start its stream");
            return device;
        }
        catch
        {
            device?.Dispose();
            _ = device is null ? Unmake(handle) : 0;
            throw;
        }
    }

    /// <summary>The native format where its rails are ours, so that clipping shows; otherwise floats.</summary>
    private static SampleFormat ChooseFormat(nint device)
    {
        nint name = GetNativeStreamFormat(device, Rx, 0, out double fullScale);
        string? native = Marshal.PtrToStringUTF8(name);
        Free((void*)name);
        return native == "CS8" ? SampleFormat.Cs8
            : native == "CS16" && fullScale >= short.MaxValue ? SampleFormat.Cs16
            : SampleFormat.Cf32;
    }
}
