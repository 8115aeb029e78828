using System.Runtime.InteropServices;
using SdrSensor.Radios.HackRf;
using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>Any radio that SoapySDR has a module for.</summary>
internal sealed unsafe class SoapyDevice : IDevice
{
    private const int ReadSamples = 1 << 17;
    private const int ReadTimeoutUs = 50_000;
    private const int IdleMs = 5;
    private const double DefaultRateHz = 2.4e6;

    // An SDRplay takes any rate from 2 MS/s up, but its filter stays 1.536 MHz wide until 5, so 2.4 would only add samples.
    private const double SdrPlayRateHz = 2.048e6;
    private const double UsableFraction = 0.8;
    private const int HackRfRingTransfers = 15;

    private static readonly string[] BiasTeeKeys = ["biastee", "biasT_ctrl", "biastee_rx", "bias_tx"];

    private static readonly double[] FallbackRatesHz = [2e6, 1.5e6, 1e6];

    private readonly bool _isLime;
    private readonly nint _device;
    private readonly nint _stream;
    private readonly GainChain _gains;
    private readonly SoapyFormat _format;
    private volatile bool _stopping;

    private SoapyDevice(nint device, Dictionary<string, string> identity, RadioSettings settings, Action<string> warn)
    {
        _device = device;
        string name = $"soapy:driver={identity["driver"]}";
        string driver = identity.GetValueOrDefault("remote:driver", identity["driver"]);
        _isLime = driver == "lime";
        SoapyAntenna.Select(device, driver, settings.Antenna);
        double rateHz = ChooseRate(name, settings.SampleRateHz, driver == "sdrplay" ? SdrPlayRateHz : DefaultRateHz, warn);
        LowerRatesHz = [.. FallbackRatesHz.Select(NearestListed).Where(hertz => hertz >= FallbackRatesHz[^1])];
        _ = SetGainMode(device, Rx, 0, 0); // Fails harmlessly where there is no AGC.
        _gains = driver == "hackrf"
            ? HackRfGains.For(settings, isPro: identity.GetValueOrDefault("device") == "HackRF Pro")
            : SoapyGains.Read(device, driver, settings);
        Attenuate(0, cutsFrontEnd: false);
        if (!SetBiasTee(settings.BiasTee) && settings.BiasTee)
        {
            warn($"{name} lists no bias tee, so Radio:BiasTee may do nothing");
        }

        nint native = GetNativeStreamFormat(device, Rx, 0, out double fullScale);
        _format = SoapyFormat.For(Marshal.PtrToStringUTF8(native), fullScale);
        Free((void*)native);

        // A module that does not know its filter says 0.
        double filterHz = GetBandwidth(device, Rx, 0) is > 0 and var knownHz ? knownHz : rateHz;
        LibSoapy.Range[] ranges = Take(GetFrequencyRange(device, Rx, 0, out nuint count), count);
        Info = _gains.Describe(new RadioInfo(name, rateHz, _format.Format, Math.Min(UsableFraction * rateHz, filterHz))) with
        {
            LowestHz = ranges.Select(range => range.Minimum).DefaultIfEmpty().Min(),
            HighestHz = ranges.Select(range => range.Maximum).DefaultIfEmpty(double.PositiveInfinity).Max(),
        };

        // A driver's queue on the device side is not known, and SoapyRemote's is long.
        // Behind it, SoapyHackRF can hand out a block as old as its ring, so the whole ring has to be from this tuning.
        SettleSeconds =
            (identity["driver"] == "remote" ? 0.5 : 0.12)
            + (driver == "hackrf" ? HackRfRingTransfers * HackRfDevice.TransferSamples / rateHz : 0);
        nuint channel = 0;
        _stream = SetupStream(device, Rx, _format.Name, &channel, 1, null);
        Check(_stream == 0 ? -1 : 0, "set up its stream");
    }

    public RadioInfo Info { get; }

    public double SettleSeconds { get; }

    public IEnumerable<double> LowerRatesHz { get; }

    /// <param name="args">The user's arguments.</param>
    /// <param name="identity">What a search with them found.</param>
    /// <param name="settings">The rate, gains and bias tee.</param>
    /// <param name="warn">Told of a setting that the radio cannot follow.</param>
    public static SoapyDevice Open(string args, Dictionary<string, string> identity, RadioSettings settings, Action<string> warn)
    {
        // Opening searches again, and these keep it to the radio that was found.
        IEnumerable<string> keys = identity
            .Where(pair => pair.Key is "driver" or "serial" or "type" or "remote" or "remote:driver")
            .Select(pair => $"{pair.Key}={pair.Value}");
        nint handle = Make(string.Join(',', keys.Prepend(args)));
        if (handle == 0 && IsRepluggedPluto(identity))
        {
            // Not a RadioException, which would be waited out: this one ends the process.
            throw new IOException("the Pluto has left its USB address, and SoapyPlutoSDR searches only once in a process; start again to find it");
        }

        Check(handle == 0 ? -1 : 0, "be opened");
        SoapyDevice? device = null;
        try
        {
            device = new SoapyDevice(handle, identity, settings, warn);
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

    /// <summary>The generic setFrequency would zero SoapyRTLSDR's ppm, but only it has LimeSuite choose the input that suits the frequency.</summary>
    public bool Tune(double centreHz)
    {
        double hertz = Math.Round(centreHz);
        Check(_isLime ? SetFrequency(_device, Rx, 0, hertz, null) : SetFrequencyComponent(_device, Rx, 0, "RF", hertz, null), "tune");
        return true;
    }

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd)
    {
        foreach ((string name, double value, _) in _gains.Attenuated(db, cutsFrontEnd))
        {
            Check(SetGainElement(_device, Rx, 0, name, value), $"set the gain of {name}");
        }
    }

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
                else if (read is 0 or LibSoapy.Timeout)
                {
                    // Some modules return at once when their radio has gone.
                    Thread.Sleep(IdleMs);
                }
                else
                {
                    Check(Math.Min(0, read), "be read");
                    var block = new Span<byte>(buffer, read * size);
                    _format.Rescale(block);
                    gate.Push(block);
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

    internal static string[] Take(nint* list, nuint count)
    {
        string[] names = [.. new Span<nint>(list, (int)count).ToArray().Select(name => Marshal.PtrToStringUTF8(name)!)];
        ClearStrings(&list, count);
        return names;
    }

    private static LibSoapy.Range[] Take(LibSoapy.Range* list, nuint count)
    {
        LibSoapy.Range[] ranges = new Span<LibSoapy.Range>(list, (int)count).ToArray();
        Free(list);
        return ranges;
    }

    /// <summary>Whether a search has named a Pluto at a usb:BUS.ADDRESS.INTERFACE that is gone. A replug changes the address.</summary>
    private static bool IsRepluggedPluto(Dictionary<string, string> identity) =>
        identity["driver"] == "plutosdr"
        && identity.GetValueOrDefault("uri", "").Split(':', '.') is ["usb", var bus, var address, _]
        && !File.Exists($"/dev/bus/usb/{bus.PadLeft(3, '0')}/{address.PadLeft(3, '0')}");

    private double NearestListed(double wantedHz) =>
        Take(GetSampleRateRange(_device, Rx, 0, out nuint count), count)
            .Select(range => range.Nearest(wantedHz))
            .DefaultIfEmpty(wantedHz)
            .MinBy(hertz => Math.Abs(hertz - wantedHz));

    /// <summary>Sets the nearest rate that the radio lists. SoapyAirspy would echo any other, and run at its old one.</summary>
    private double ChooseRate(string name, double? givenHz, double defaultHz, Action<string> warn)
    {
        double wantedHz = givenHz ?? defaultHz;
        double listedHz = NearestListed(wantedHz);
        if (Math.Abs(listedHz - wantedHz) >= 1 && givenHz is not null)
        {
            warn($"{name} does not list the Radio:SampleRateHz of {wantedHz:0}, so it runs at {listedHz:0}");
        }

        Check(SetSampleRate(_device, Rx, 0, listedHz), "set the sample rate");
        double rateHz = GetSampleRate(_device, Rx, 0);
        Check(rateHz >= RadioSettings.LowestRateHz ? 0 : -1, "report its sample rate");
        return rateHz;
    }

    /// <returns>Whether the radio lists one. Each module has its own key, and ignores the others.</returns>
    private bool SetBiasTee(bool isOn)
    {
        ArgInfo* list = GetSettingInfo(_device, out nuint count);
        string?[] listed = [.. new Span<ArgInfo>(list, (int)count).ToArray().Select(setting => Marshal.PtrToStringUTF8(setting.Key))];
        ClearArgInfoList(list, count);
        string? key = Array.Find(BiasTeeKeys, listed.Contains);
        return WriteSetting(_device, key ?? BiasTeeKeys[0], isOn ? "true" : "false") == 0 && key is not null;
    }
}
