using System.Runtime.InteropServices;

namespace SdrSensor.Radios.Soapy;

/// <summary>Turns SoapySDR's failures into exceptions. Some modules, SoapyHackRF among them, only log a failed setting and return success.</summary>
internal static unsafe class SoapyErrors
{
    private const int ErrorLevel = 3;

    [ThreadStatic]
    private static string? t_logged;

    /// <summary>Takes over the library's log, which would otherwise print on standard error.</summary>
    public static void Listen()
    {
        LibSoapy.SetLogLevel(ErrorLevel);
        LibSoapy.RegisterLogHandler(&OnLog);
    }

    public static void Check(int result, string action)
    {
        if (result != 0)
        {
            throw new RadioException($"the radio could not {action} (error {result}) {Marshal.PtrToStringUTF8(LibSoapy.LastError())}".TrimEnd());
        }
    }

    /// <summary>Makes a call that has to leave no error in the log either.</summary>
    public static void Set(Func<int> call, string action)
    {
        t_logged = null;
        Check(call(), action);
        if (t_logged is { } message)
        {
            throw new RadioException($"the radio could not {action}: {message}");
        }
    }

    [UnmanagedCallersOnly]
    private static void OnLog(int level, byte* message) => t_logged = level <= ErrorLevel ? Marshal.PtrToStringUTF8((nint)message) : t_logged;
}
