using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.RtlSdr;

/// <summary>The calls of rtl-sdr.h that we use.</summary>
internal static unsafe partial class LibRtlSdr
{
    private const string Library = NativeLibraries.RtlSdr;

    [LibraryImport(Library, EntryPoint = "rtlsdr_get_device_count")]
    public static partial uint GetDeviceCount();

    [LibraryImport(Library, EntryPoint = "rtlsdr_get_device_usb_strings")]
    public static partial int GetUsbStrings(uint index, byte* manufacturer, byte* product, byte* serial);

    [LibraryImport(Library, EntryPoint = "rtlsdr_open")]
    public static partial int Open(out nint device, uint index);

    [LibraryImport(Library, EntryPoint = "rtlsdr_close")]
    public static partial int Close(nint device);

    [LibraryImport(Library, EntryPoint = "rtlsdr_get_tuner_type")]
    public static partial int GetTunerType(nint device);

    [LibraryImport(Library, EntryPoint = "rtlsdr_get_tuner_gains")]
    public static partial int GetTunerGains(nint device, int* tenthsDb);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_tuner_gain_mode")]
    public static partial int SetTunerGainMode(nint device, int manual);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_tuner_gain")]
    public static partial int SetTunerGain(nint device, int tenthsDb);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_agc_mode")]
    public static partial int SetAgcMode(nint device, int on);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_sample_rate")]
    public static partial int SetSampleRate(nint device, uint hertz);

    [LibraryImport(Library, EntryPoint = "rtlsdr_get_sample_rate")]
    public static partial uint GetSampleRate(nint device);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_freq_correction")]
    public static partial int SetFrequencyCorrection(nint device, int ppm);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_center_freq")]
    public static partial int SetCentreFrequency(nint device, uint hertz);

    [LibraryImport(Library, EntryPoint = "rtlsdr_set_bias_tee")]
    public static partial int SetBiasTee(nint device, int on);

    [LibraryImport(Library, EntryPoint = "rtlsdr_reset_buffer")]
    public static partial int ResetBuffer(nint device);

    [LibraryImport(Library, EntryPoint = "rtlsdr_read_async")]
    public static partial int ReadAsync(
        nint device,
        delegate* unmanaged<byte*, uint, nint, void> callback,
        nint context,
        uint buffers,
        uint bufferBytes
    );

    [LibraryImport(Library, EntryPoint = "rtlsdr_cancel_async")]
    public static partial int CancelAsync(nint device);
}
