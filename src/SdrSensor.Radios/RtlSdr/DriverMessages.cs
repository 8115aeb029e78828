using System.Runtime.InteropServices;

namespace SdrSensor.Radios.RtlSdr;

/// <summary>
/// Collects what librtlsdr prints during a call, which is the only way that it reports an unlocked PLL and many
/// failed requests. glibc lets a program point C's <c>stderr</c> at another stream; .NET writes to the descriptor and is not affected.
/// </summary>
internal static unsafe partial class DriverMessages
{
    private const int Size = 1024;
    private static readonly Lock Gate = new();
    private static readonly byte* Text = (byte*)NativeMemory.AllocZeroed(Size + 1);
    private static readonly nint* StandardError = FindStandardError();

    // Never closed, since a driver's thread may be in the middle of writing to it.
    private static readonly nint Collector = StandardError is null ? 0 : OpenMemory(Text, Size, "w");

    public static (int Result, string Printed) During(Func<int> call)
    {
        if (Collector == 0)
        {
            return (call(), "");
        }

        lock (Gate)
        {
            nint original = *StandardError;
            Rewind(Collector);
            new Span<byte>(Text, Size).Clear();
            *StandardError = Collector;
            try
            {
                int result = call();

                // This fails if there was more than fits, and the part that did fit still counts.
                _ = Flush(Collector);
                return (result, Marshal.PtrToStringUTF8((nint)Text)!);
            }
            finally
            {
                *StandardError = original;
            }
        }
    }

    private static nint* FindStandardError() =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "gnu_get_libc_version", out _)
            ? (nint*)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "stderr")
            : null;

    [LibraryImport("libc", EntryPoint = "fmemopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenMemory(byte* buffer, nuint size, string mode);

    [LibraryImport("libc", EntryPoint = "rewind")]
    private static partial void Rewind(nint stream);

    [LibraryImport("libc", EntryPoint = "fflush")]
    private static partial int Flush(nint stream);
}
