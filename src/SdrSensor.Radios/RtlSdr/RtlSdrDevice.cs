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
    private const int Unchanged = -2;

    private readonly nint _handle;
    private readonly TunerGains _gains;

    private RtlSdrDevice(nint handle, string serial, RadioSettings settings)
    {
        _handle = handle;
        CorrectedPpm = Math.Round(settings.Ppm);
        int[] steps = new int[Math.Max(1, LibRtlSdr.GetTunerGains(handle, null))];
        fixed (int* gains = steps)
        {
            Check(Math.Min(0, LibRtlSdr.GetTunerGains(handle, gains)), "list the gains");
        }

        _gains = new TunerGains(steps, settings);
        Tune(Rtl2832.FirstTuningHz);
        Check(DriverMessages.During(() => LibRtlSdr.SetSampleRate(handle, Rtl2832.RequestedRate(settings))).Result, "set the sample rate");
        Check(
            DriverMessages.During(() => LibRtlSdr.SetFrequencyCorrection(handle, (int)CorrectedPpm)).Result is var result and not Unchanged
                ? result
                : 0,
            "set the ppm"
        );
        Check(LibRtlSdr.SetAgcMode(handle, 0), "turn the AGC off");
        Check(LibRtlSdr.SetTunerGainMode(handle, 1), "select manual gain");
        Check(LibRtlSdr.SetBiasTee(handle, settings.BiasTee ? 1 : 0), "set the bias tee");
        Attenuate(0, cutsFrontEnd: false);
        Check(LibRtlSdr.ResetBuffer(handle), "reset the buffer");
        Info = Rtl2832.Describe($"rtlsdr:{serial}", LibRtlSdr.GetSampleRate(handle), LibRtlSdr.GetTunerType(handle), _gains);
    }

    public RadioInfo Info { get; }

    public double SettleSeconds => 0.008;

    public double CorrectedPpm { get; }

    /// <summary>The sticks on USB, in the library's order. One that cannot be opened has no strings.</summary>
    public static List<(string Product, string Serial)> List()
    {
        NativeLibraries.Require(NativeLibraries.RtlSdr);
        List<(string, string)> sticks = [];
        byte* strings = stackalloc byte[3 * 256];
        for (uint index = 0, count = LibRtlSdr.GetDeviceCount(); index < count; index++)
        {
            bool readable = LibRtlSdr.GetUsbStrings(index, strings, strings + 256, strings + 512) == 0;
            sticks.Add(
                readable ? (Marshal.PtrToStringUTF8((nint)strings + 256)!, Marshal.PtrToStringUTF8((nint)strings + 512)!) : ("", "")
            );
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

    public bool Tune(double centreHz)
    {
        (int result, string printed) = DriverMessages.During(() => LibRtlSdr.SetCentreFrequency(_handle, (uint)Math.Round(centreHz)));
        if (printed.Contains("PLL not locked", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        Check(result, "tune");
        return true;
    }

    public double AttenuationOf(double askedDb) => _gains.AttenuationOf(askedDb);

    public void Attenuate(double db, bool cutsFrontEnd) => Check(LibRtlSdr.SetTunerGain(_handle, _gains.StepFor(db)), "set the gain");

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
        nint handle = 0;
        int opened = DriverMessages.During(() => LibRtlSdr.Open(out handle, (uint)index)).Result;
        Check(
            opened,
            opened switch
            {
                UsbAccess => "be opened: permission denied; install hardware/60-sdr-sensor.rules and join the group plugdev",
                UsbBusy =>
                    "be opened: it is busy; stop other SDR programs, and blacklist dvb_usb_rtl28xxu with hardware/sdr-sensor-blacklist.conf",
                _ => "be opened",
            }
        );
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

    [UnmanagedCallersOnly]
    private static void OnSamples(byte* samples, uint length, nint context) =>
        GCHandle<SampleGate>.FromIntPtr(context).Target.Push(new ReadOnlySpan<byte>(samples, (int)length));

    private static void Check(int result, string action)
    {
        if (result != 0)
        {
            throw new RadioException($"the RTL-SDR could not {action} (error {result})");
        }
    }
}
