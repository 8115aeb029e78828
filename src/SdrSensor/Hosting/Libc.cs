using System.Runtime.InteropServices;

namespace SdrSensor.Hosting;

/// <summary>The calls on file descriptors that .NET does not offer. The numbers are Linux's.</summary>
internal static class Libc
{
    public const int StandardOutput = 1;
    public const int StandardError = 2;
    public const int Interrupted = 4;
    public const int WouldBlock = 11;
    public const int BrokenPipe = 32;
    public const int ConnectionReset = 104;

    [DllImport("libc", EntryPoint = "dup")]
    public static extern int Duplicate(int descriptor);

    [DllImport("libc", EntryPoint = "dup2")]
    public static extern int Replace(int source, int replaced);

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    public static extern nint Write(int descriptor, in byte bytes, nint count);
}
