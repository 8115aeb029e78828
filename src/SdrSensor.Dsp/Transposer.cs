using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SdrSensor.Dsp;

/// <summary>Turns rows one vector wide into one long row per lane: the FFT's only step that moves data across lanes.</summary>
internal static unsafe class Transposer
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(float* source, float* destination, nint rows)
    {
        nint lanes = Vector<float>.Count;
        for (nint lane = 0; lane < lanes; lane += 4)
        {
            float* from = source + lane, to = destination + (lane * rows);
            for (nint row = 0; row < rows; row += 4, from += 4 * lanes, to += 4)
            {
                Vector128<float> a = Vector128.Load(from), b = Vector128.Load(from + lanes), c = Vector128.Load(from + (2 * lanes)), d = Vector128.Load(from + (3 * lanes));
                (a, c, b, d) = (ZipLow(a, c), ZipHigh(a, c), ZipLow(b, d), ZipHigh(b, d));
                ZipLow(a, b).Store(to);
                ZipHigh(a, b).Store(to + rows);
                ZipLow(c, d).Store(to + (2 * rows));
                ZipHigh(c, d).Store(to + (3 * rows));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b) : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b) : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b) : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b) : Vector128.Create(a[2], b[2], a[3], b[3]);
}
