using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.HackRf.LibHackRf;

namespace SdrSensor.Radios.HackRf;

/// <summary>
/// A HackRF on USB, through libhackrf. SoapyHackRF will not do: its ring hands out an old block when two transfers come
/// back to back, and it reports a failed retune as a success.
/// </summary>
internal sealed unsafe class HackRfDevice : IDevice
{
    public const int TransferSamples = 1 << 17;
    private const double DefaultRateHz = 20e6;
    private const double FilterFraction = 0.75;
    private const double UsableFraction = 0.7;
    private const int PollMs = 20;
    private const byte ProBoardId = 5;

    private readonly nint _handle;
    private readonly GainChain _gains;
    private GCHandle<SampleGate> _gate;
    private volatile bool _stopping;

    private HackRfDevice(nint handle, string serial, RadioSettings settings)
    {
        _handle = handle;
        Check(ReadBoardId(handle, out byte board), "say which board it is");
        _gains = HackRfGains.For(settings, isPro: board == ProBoardId);
        double rateHz = settings.SampleRateHz ?? DefaultRateHz;
        uint filterHz = FilterAtOrUnder((uint)(FilterFraction * rateHz));
        Check(SetSampleRate(handle, rateHz), "set the sample rate");
        Check(SetFilter(handle, filterHz), "set its filter");
        Attenuate(0, cutsFrontEnd: false);

        // Only the One has a bias tee, and the older boards refuse the request.
        int powered = SetAntennaPower(handle, settings.BiasTee ? (byte)1 : (byte)0);
        Check(settings.BiasTee ? powered : 0, "turn the bias tee on");
        double usableHz = Math.Min(UsableFraction * rateHz, filterHz);
        Info = _gains.Describe(new RadioInfo($"hackrf:{serial.TrimStart('0')}", rateHz, SampleFormat.Cs8, usableHz) { HighestHz = 7250e6 });
    }

    public RadioInfo Info { get; }

    /// <summary>The synthesiser's settling, and one transfer for what the board and the host controller hold.</summary>
    public double SettleSeconds => 0.005 + (TransferSamples / Info.SampleRateHz);

    /// <summary>Under the last of these its filter lets aliases in.</summary>
    public IEnumerable<double> LowerRatesHz => [16e6, 12e6, 10e6, 8e6];

    /// <summary>The serials of the HackRFs on USB. One that cannot be opened has an empty one.</summary>
    public static List<string> List() => WithList(list => Serials((DeviceList*)list));

    /// <param name="serial">A whole serial or its end, as HackRF tools print it. Empty takes the first that is idle.</param>
    /// <param name="settings">The rate, gains and bias tee.</param>
    public static HackRfDevice Open(string serial, RadioSettings settings)
    {
        if (settings.SampleRateHz is < 2e6 or > 20e6)
        {
            throw new InputException(
                $"Radio:SampleRateHz is '{settings.SampleRateHz}'; allowed on a HackRF: 2000000 to 20000000, and 8000000 or more is advised"
            );
        }

        // Every board takes the same values, so a wrong one is refused even while none is plugged in.
        _ = HackRfGains.For(settings, isPro: false);
        return WithList(list =>
        {
            List<string> serials = Serials((DeviceList*)list);
            return Candidates.OpenFirstIdle(
                    serials.Index().Where(found => found.Item.EndsWith(serial, StringComparison.OrdinalIgnoreCase)),
                    found => Open((DeviceList*)list, found.Index, found.Item, settings)
                )
                ?? throw new RadioException(
                    serials.Count == 0
                        ? "no HackRF is plugged in"
                        : $"no HackRF has the serial {serial}; found {string.Join(", ", serials.Select(other => other.Length > 0 ? other.TrimStart('0') : "one that cannot be read (check the udev rules)"))}"
                );
        });
    }

    public bool Tune(double centreHz)
    {
        Check(SetFrequency(_handle, (ulong)Math.Round(centreHz)), "tune");
        return true;
    }

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd)
    {
        foreach ((string name, double value, _) in _gains.Attenuated(db, cutsFrontEnd))
        {
            int result = name switch
            {
                "VGA" => SetVgaGain(_handle, (uint)value),
                "LNA" => SetLnaGain(_handle, (uint)value),
                _ => SetAmplifier(_handle, value > 0 ? (byte)1 : (byte)0),
            };
            Check(result, $"set the gain of {name}");
        }
    }

    public void Stream(SampleGate gate)
    {
        // The library calls back from a thread of its own, and a failed transfer ends the stream without a word.
        _gate = new GCHandle<SampleGate>(gate);
        Check(StartRx(_handle, &OnSamples, GCHandle<SampleGate>.ToIntPtr(_gate)), "start its stream");
        while (!_stopping && IsStreaming(_handle) == True)
        {
            Thread.Sleep(PollMs);
        }
    }

    public void StopStreaming() => _stopping = true;

    public void Dispose()
    {
        // A lost radio fails these, and each is still needed. Closing ends the library's thread, so the gate is let go after it.
        _ = StopRx(_handle);
        _ = Close(_handle);
        _ = Exit();
        _gate.Dispose();
    }

    private static HackRfDevice Open(DeviceList* list, int index, string serial, RadioSettings settings)
    {
        Check(
            LibHackRf.Open(list, index, out nint handle),
            "be opened",
            "; stop other SDR programs, install hardware/60-sdr-sensor.rules and join the group plugdev"
        );
        try
        {
            return new HackRfDevice(handle, serial, settings);
        }
        catch
        {
            _ = Close(handle);
            throw;
        }
    }

    /// <summary>The library is ended after each look, unless a radio is open, so that the next look sees the bus afresh.</summary>
    private static T WithList<T>(Func<nint, T> use)
    {
        NativeLibraries.Require(NativeLibraries.HackRf);
        Check(Init(), "be looked for");
        DeviceList* list = ListDevices();
        T? result = default;
        try
        {
            return result = list is null ? throw new RadioException("libhackrf could not list the USB devices") : use((nint)list);
        }
        finally
        {
            if (list is not null)
            {
                FreeList(list);
            }

            _ = result is HackRfDevice ? 0 : Exit();
        }
    }

    private static List<string> Serials(DeviceList* list) =>
        [.. new Span<nint>((void*)list->Serials, list->Count).ToArray().Select(serial => Marshal.PtrToStringUTF8(serial) ?? "")];

    [UnmanagedCallersOnly]
    private static int OnSamples(Transfer* transfer)
    {
        GCHandle<SampleGate>.FromIntPtr(transfer->RxContext).Target.Push(new ReadOnlySpan<byte>((void*)transfer->Buffer, transfer->ValidLength));
        return 0;
    }

    private static void Check(int result, string action, string fix = "")
    {
        if (result != 0)
        {
            throw new RadioException($"the HackRF could not {action} ({Marshal.PtrToStringUTF8(ErrorName(result))}){fix}");
        }
    }
}
