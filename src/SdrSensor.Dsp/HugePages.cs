using System.Runtime.InteropServices;

namespace SdrSensor.Dsp;

/// <summary>One bin's history lies in hundreds of ordinary pages, and looking each one up costs more than reading it.</summary>
internal static unsafe partial class HugePages
{
    private const long PageBytes = 2 << 20;
    private const int MadviseHugePage = 14;

    /// <summary>Asks Linux to back the whole huge pages within some memory as such. A refusal only costs speed.</summary>
    public static void Ask(void* start, long bytes)
    {
        long first = ((long)start + PageBytes - 1) & -PageBytes, end = ((long)start + bytes) & -PageBytes;
        if (OperatingSystem.IsLinux() && end > first)
        {
            _ = Advise((nint)first, (nuint)(end - first), MadviseHugePage);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
