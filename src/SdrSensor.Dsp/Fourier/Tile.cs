using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SdrSensor.Dsp.Fourier;

/// <summary>Four rows of four floats: the unit of every transpose.</summary>
internal readonly unsafe struct Tile(Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d)
{
    public const int Size = 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tile LoadTransposed(float* from, nint stride)
    {
        Vector128<float> p =
            Vector128.Load(from), q = Vector128.Load(from + stride), r = Vector128.Load(from + (2 * stride)), s = Vector128.Load(from + (3 * stride));
        (p, r, q, s) = (ZipLow(p, r), ZipHigh(p, r), ZipLow(q, s), ZipHigh(q, s));
        return new Tile(ZipLow(p, q), ZipHigh(p, q), ZipLow(r, s), ZipHigh(r, s));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(float* to, nint stride)
    {
        a.Store(to);
        b.Store(to + stride);
        c.Store(to + (2 * stride));
        d.Store(to + (3 * stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(float* to, nint stride)
    {
        (Vector128.Load(to) + a).Store(to);
        (Vector128.Load(to + stride) + b).Store(to + stride);
        (Vector128.Load(to + (2 * stride)) + c).Store(to + (2 * stride));
        (Vector128.Load(to + (3 * stride)) + d).Store(to + (3 * stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> ZipLow(Vector128<float> x, Vector128<float> y) =>
        Sse.IsSupported ? Sse.UnpackLow(x, y) : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(x, y) : Vector128.Create(x[0], y[0], x[1], y[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> ZipHigh(Vector128<float> x, Vector128<float> y) =>
        Sse.IsSupported ? Sse.UnpackHigh(x, y) : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(x, y) : Vector128.Create(x[2], y[2], x[3], y[3]);
}
