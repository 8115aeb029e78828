using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.HackRf;

/// <summary>The calls of hackrf.h that we use.</summary>
internal static unsafe partial class LibHackRf
{
    public const int True = 1;
    private const string Library = NativeLibraries.HackRf;

    public readonly record struct DeviceList(nint Serials, nint BoardIds, nint UsbIndices, int Count);

    public readonly record struct Transfer(nint Device, nint Buffer, int BufferLength, int ValidLength, nint RxContext);

    [LibraryImport(Library, EntryPoint = "hackrf_init")]
    public static partial int Init();

    [LibraryImport(Library, EntryPoint = "hackrf_exit")]
    public static partial int Exit();

    [LibraryImport(Library, EntryPoint = "hackrf_error_name")]
    public static partial nint ErrorName(int error);

    [LibraryImport(Library, EntryPoint = "hackrf_device_list")]
    public static partial DeviceList* ListDevices();

    [LibraryImport(Library, EntryPoint = "hackrf_device_list_open")]
    public static partial int Open(DeviceList* list, int index, out nint device);

    [LibraryImport(Library, EntryPoint = "hackrf_device_list_free")]
    public static partial void FreeList(DeviceList* list);

    [LibraryImport(Library, EntryPoint = "hackrf_close")]
    public static partial int Close(nint device);

    [LibraryImport(Library, EntryPoint = "hackrf_board_id_read")]
    public static partial int ReadBoardId(nint device, out byte id);

    [LibraryImport(Library, EntryPoint = "hackrf_set_sample_rate")]
    public static partial int SetSampleRate(nint device, double hertz);

    [LibraryImport(Library, EntryPoint = "hackrf_compute_baseband_filter_bw")]
    public static partial uint FilterAtOrUnder(uint hertz);

    [LibraryImport(Library, EntryPoint = "hackrf_set_baseband_filter_bandwidth")]
    public static partial int SetFilter(nint device, uint hertz);

    [LibraryImport(Library, EntryPoint = "hackrf_set_freq")]
    public static partial int SetFrequency(nint device, ulong hertz);

    [LibraryImport(Library, EntryPoint = "hackrf_set_amp_enable")]
    public static partial int SetAmplifier(nint device, byte on);

    [LibraryImport(Library, EntryPoint = "hackrf_set_lna_gain")]
    public static partial int SetLnaGain(nint device, uint db);

    [LibraryImport(Library, EntryPoint = "hackrf_set_vga_gain")]
    public static partial int SetVgaGain(nint device, uint db);

    [LibraryImport(Library, EntryPoint = "hackrf_set_antenna_enable")]
    public static partial int SetAntennaPower(nint device, byte on);

    [LibraryImport(Library, EntryPoint = "hackrf_start_rx")]
    public static partial int StartRx(nint device, delegate* unmanaged<Transfer*, int> callback, nint context);

    [LibraryImport(Library, EntryPoint = "hackrf_is_streaming")]
    public static partial int IsStreaming(nint device);

    [LibraryImport(Library, EntryPoint = "hackrf_stop_rx")]
    public static partial int StopRx(nint device);
}
