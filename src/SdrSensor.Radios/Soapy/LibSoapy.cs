using System.Runtime.InteropServices;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.Soapy;

/// <summary>The calls of SoapySDR 0.8's C API that we use.</summary>
internal static unsafe partial class LibSoapy
{
    public const int Rx = 1;
    public const int Timeout = -1;
    public const int Corruption = -3;
    public const int Overflow = -4;
    private const string Library = NativeLibraries.Soapy;

    public readonly record struct Range(double Minimum, double Maximum, double Step)
    {
        public double Nearest(double value) =>
            Math.Max(Minimum, Math.Min(Maximum, Step > 0 ? Minimum + (Step * Math.Round((value - Minimum) / Step)) : value));
    }

    public readonly record struct ArgInfo(
        nint Key,
        nint Value,
        nint Name,
        nint Description,
        nint Units,
        int Type,
        Range Range,
        nuint OptionCount,
        nint Options,
        nint OptionNames
    );

    public readonly record struct Kwargs(nuint Size, nint Keys, nint Values);

    [LibraryImport(Library, EntryPoint = "SoapySDR_setLogLevel")]
    public static partial void SetLogLevel(int level);

    [LibraryImport(Library, EntryPoint = "SoapySDR_free")]
    public static partial void Free(void* memory);

    [LibraryImport(Library, EntryPoint = "SoapySDRStrings_clear", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void ClearStrings(nint** strings, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargsList_clear")]
    public static partial void ClearKwargsList(Kwargs* list, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRArgInfoList_clear")]
    public static partial void ClearArgInfoList(ArgInfo* list, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_lastError")]
    public static partial nint LastError();

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_enumerateStrArgs", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Kwargs* Enumerate(string args, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_makeStrArgs", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Make(string args);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_unmake")]
    public static partial int Unmake(nint device);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setSampleRate")]
    public static partial int SetSampleRate(nint device, int direction, nuint channel, double hertz);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getSampleRate")]
    public static partial double GetSampleRate(nint device, int direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getSampleRateRange")]
    public static partial Range* GetSampleRateRange(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getBandwidth")]
    public static partial double GetBandwidth(nint device, int direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getSettingInfo")]
    public static partial ArgInfo* GetSettingInfo(nint device, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listAntennas")]
    public static partial nint* ListAntennas(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setAntenna", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetAntenna(nint device, int direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGainMode")]
    public static partial int SetGainMode(nint device, int direction, nuint channel, byte automatic);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listGains")]
    public static partial nint* ListGains(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGain")]
    public static partial int SetGain(nint device, int direction, nuint channel, double db);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGainElement", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetGainElement(nint device, int direction, nuint channel, string name, double db);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGainElement", StringMarshalling = StringMarshalling.Utf8)]
    public static partial double GetGainElement(nint device, int direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGainElementRange", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Range GetGainElementRange(nint device, int direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setFrequency")]
    public static partial int SetFrequency(nint device, int direction, nuint channel, double hertz, Kwargs* args);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setFrequencyComponent", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetFrequencyComponent(nint device, int direction, nuint channel, string name, double hertz, Kwargs* args);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getFrequencyRange")]
    public static partial Range* GetFrequencyRange(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_writeSetting", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int WriteSetting(nint device, string key, string value);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getNativeStreamFormat")]
    public static partial nint GetNativeStreamFormat(nint device, int direction, nuint channel, out double fullScale);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setupStream", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SetupStream(nint device, int direction, string format, nuint* channels, nuint count, Kwargs* args);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_activateStream")]
    public static partial int ActivateStream(nint device, nint stream, int flags, long timeNs, nuint samples);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_readStream")]
    public static partial int ReadStream(
        nint device,
        nint stream,
        byte** buffers,
        nuint samples,
        out int flags,
        out long timeNs,
        CLong timeoutUs
    );

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_deactivateStream")]
    public static partial int DeactivateStream(nint device, nint stream, int flags, long timeNs);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_closeStream")]
    public static partial int CloseStream(nint device, nint stream);
}
