using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.RtlSdr;

/// <summary>An RTL-SDR on USB, through librtlsdr's asynchronous reads.</summary>
internal sealed unsafe class RtlSdrDevice : IDevice
{
    // Small transfers (3.4 ms at 2.4 MS/s) keep a retune cheap, and many of them ride out a busy host.
    private const uint Transfers = 64;
    private const uint TransferBytes = 16_384;
    private const int UsbAccess = -3;
    private const int UsbBusy = -6;
    private const int StringTries = 4;

    // Every tuner reaches this, and an R828D changes its input between here and the first tuning.
    private const uint LowDetourHz = 200_000_000;
    private const uint InputChangeHz = 345_000_000;

    private readonly nint _handle;
    private readonly TunerGains _gains;

    private RtlSdrDevice(nint handle, string serial, RadioSettings settings)
    {
        _handle = handle;
        CorrectedPpm = Math.Round(settings.Ppm);
        int[] steps = new int[Math.Max(1, LibRtlSdr.GetTunerGains(handle, null))];
        fixed (int* gains = steps)
        {
            _ = LibRtlSdr.GetTunerGains(handle, gains);
        }

        _gains = new TunerGains(steps, settings);

        // A repeat of this would do nothing, but setting the rate writes the correction again.
        _ = DriverMessages.During(() => LibRtlSdr.SetFrequencyCorrection(handle, (int)CorrectedPpm));
        Tune(Rtl2832.FirstTuningHz);

        // It also retunes, and after a retune that failed the library believes that it is at 0 Hz.
        Requests.Make(
            "set the sample rate",
            () => LibRtlSdr.SetSampleRate(handle, Rtl2832.RequestedRate(settings)),
            () => LibRtlSdr.SetCentreFrequency(handle, (uint)Rtl2832.FirstTuningHz)
        );
        Requests.Make("turn the AGC off", () => LibRtlSdr.SetAgcMode(handle, 0));
        Requests.Make("select manual gain", () => LibRtlSdr.SetTunerGainMode(handle, 1));
        Requests.Make("set the bias tee", () => LibRtlSdr.SetBiasTee(handle, settings.BiasTee ? 1 : 0));
        Attenuate(0, cutsFrontEnd: false);
        Requests.Make("reset the buffer", () => LibRtlSdr.ResetBuffer(handle));
        Info = Rtl2832.Describe($"rtlsdr:{serial}", LibRtlSdr.GetSampleRate(handle), LibRtlSdr.GetTunerType(handle), _gains);
    }

    public RadioInfo Info { get; }

    public double SettleSeconds => 0.008;

    public double CorrectedPpm { get; }

    public IEnumerable<double> LowerRatesHz => Rtl2832.LowerRatesHz;

    /// <summary>The sticks on USB, in the library's order. One that cannot be opened has no strings.</summary>
    public static List<(string Product, string Serial)> List()
    {
        NativeLibraries.Require(NativeLibraries.RtlSdr);
        List<(string, string)> sticks = [];
        byte* strings = stackalloc byte[3 * 256];
        for (uint index = 0, count = LibRtlSdr.GetDeviceCount(); index < count; index++)
        {
            // A string that could not be fetched is left empty, with no error.
            (string Product, string Serial) stick = ("", "");
            for (int tries = 0; tries < StringTries && (stick.Product == "" || stick.Serial == ""); tries++)
            {
                if (LibRtlSdr.GetUsbStrings(index, strings, strings + 256, strings + 512) == 0)
                {
                    stick = (Marshal.PtrToStringUTF8((nint)strings + 256)!, Marshal.PtrToStringUTF8((nint)strings + 512)!);
                }
            }

            sticks.Add(stick);
        }

        return sticks;
    }

    /// <param name="serial">Always a serial, never an index, however numeric it looks. Empty takes the first stick that is idle.</param>
    /// <param name="settings">The rate, gain, ppm and bias tee.</param>
    public static RtlSdrDevice Open(string serial, RadioSettings settings)
    {
        Rtl2832.RequestedRate(settings);
        List<(string Product, string Serial)> sticks = List();
        return Candidates.OpenFirstIdle(
                sticks.Index().Where(stick => serial.Length == 0 || stick.Item.Serial == serial),
                stick => Open(stick.Index, stick.Item.Product, stick.Item.Serial, settings)
            )
            ?? throw new RadioException(
                sticks.Count == 0
                    ? "no RTL-SDR is plugged in"
                    : $"no RTL-SDR has the serial {serial}; found {string.Join(", ", sticks.Select(stick => stick.Serial.Length > 0 ? stick.Serial : "one that cannot be read (check the udev rules)"))}"
            );
    }

    public bool Tune(double centreHz) =>
        Requests.Make(
            "tune",
            () => LibRtlSdr.SetCentreFrequency(_handle, (uint)Math.Round(centreHz)),
            () => LibRtlSdr.SetCentreFrequency(_handle, centreHz > InputChangeHz ? LowDetourHz : (uint)Rtl2832.FirstTuningHz)
        );

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd) => Requests.Make("set the gain", () => LibRtlSdr.SetTunerGain(_handle, _gains.StepFor(db)));

    public void Stream(SampleGate gate)
    {
        // After an unplug this can return 0, so the result says nothing: any return not asked for is a loss.
        using var context = new GCHandle<SampleGate>(gate);
        _ = LibRtlSdr.ReadAsync(_handle, &OnSamples, GCHandle<SampleGate>.ToIntPtr(context), Transfers, TransferBytes);
    }

    public void StopStreaming() => _ = LibRtlSdr.CancelAsync(_handle);

    public void Dispose() => DriverMessages.During(() => LibRtlSdr.Close(_handle));

    private static RtlSdrDevice Open(int index, string product, string serial, RadioSettings settings)
    {
        BlogModels.RequireSupport(product);
        nint handle = OpenWhole((uint)index);
        try
        {
            return new RtlSdrDevice(handle, serial, settings);
        }
        catch
        {
            _ = LibRtlSdr.Close(handle);
            throw;
        }
    }

    /// <summary>The library goes on past any request that fails here, and in its search for the tuner does not even print it.</summary>
    private static nint OpenWhole(uint index)
    {
        for (int tries = 1; ; tries++)
        {
            nint handle = 0;
            (int result, string printed) = DriverMessages.During(() => LibRtlSdr.Open(out handle, index));
            int error = handle == 0 ? result : Requests.ErrorIn(printed);
            bool isLast = tries == Requests.MostTries;
            if (handle != 0 && error == 0 && (isLast || LibRtlSdr.GetTunerType(handle) != Rtl2832.UnknownTuner))
            {
                return handle;
            }

            _ = DriverMessages.During(() => handle == 0 ? 0 : LibRtlSdr.Close(handle));
            string fix = error switch
            {
                UsbAccess => ": permission denied; install hardware/60-sdr-sensor.rules and join the group plugdev",
                UsbBusy => ": it is busy; stop other SDR programs, and blacklist dvb_usb_rtl28xxu with hardware/sdr-sensor-blacklist.conf",
                _ => "",
            };
            if (isLast || fix != "" || error == Requests.UsbTimeout)
            {
                throw new RadioException($"the RTL-SDR could not be opened{fix} (error {error})");
            }
        }
    }

    [UnmanagedCallersOnly]
    private static void OnSamples(byte* samples, uint length, nint context) =>
        GCHandle<SampleGate>.FromIntPtr(context).Target.Push(new ReadOnlySpan<byte>(samples, (int)length));
}
