using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SdrSensor.Dsp.Fourier;

/// <summary>
/// A vector of floats, so that the FFT is written once for every width. <c>Vector&lt;T&gt;</c> will not do: it has one
/// width for the whole process, which is too wide for short transforms and is not 512 bits even where those exist.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T MultiplySubtract(T a, T b, T c);

    static abstract T Load(float* source);

    static abstract T Broadcast(float value);

    /// <summary>Interleaves the lower halves of each group of four lanes.</summary>
    static abstract T ZipLow(T a, T b);

    /// <summary>Interleaves the upper halves of each group of four lanes.</summary>
    static abstract T ZipHigh(T a, T b);

    void Store(float* destination);

    /// <summary>Stores each group of four lanes <paramref name="stride"/> floats after the one before.</summary>
    void StoreGroups(float* destination, nint stride);
}

internal readonly unsafe struct Lanes128(Vector128<float> value) : ILanes<Lanes128>
{
    private readonly Vector128<float> _value = value;

    public static int Count => Vector128<float>.Count;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._value + b._value);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a._value - b._value);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._value * b._value);

    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a._value, b._value, c._value));

    public static Lanes128 MultiplySubtract(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a._value, b._value, -c._value));

    public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    public static Lanes128 Broadcast(float value) => new(Vector128.Create(value));

    public static Lanes128 ZipLow(Lanes128 a, Lanes128 b) => new(Tile.ZipLow(a._value, b._value));

    public static Lanes128 ZipHigh(Lanes128 a, Lanes128 b) => new(Tile.ZipHigh(a._value, b._value));

    public void Store(float* destination) => _value.Store(destination);

    public void StoreGroups(float* destination, nint stride) => _value.Store(destination);
}

internal readonly unsafe struct Lanes256(Vector256<float> value) : ILanes<Lanes256>
{
    private readonly Vector256<float> _value = value;

    public static int Count => Vector256<float>.Count;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._value + b._value);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a._value - b._value);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._value * b._value);

    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a._value, b._value, c._value));

    public static Lanes256 MultiplySubtract(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a._value, b._value, -c._value));

    public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    public static Lanes256 Broadcast(float value) => new(Vector256.Create(value));

    public static Lanes256 ZipLow(Lanes256 a, Lanes256 b) => new(Avx.UnpackLow(a._value, b._value));

    public static Lanes256 ZipHigh(Lanes256 a, Lanes256 b) => new(Avx.UnpackHigh(a._value, b._value));

    public void Store(float* destination) => _value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreGroups(float* destination, nint stride)
    {
        _value.GetLower().Store(destination);
        _value.GetUpper().Store(destination + stride);
    }
}

internal readonly unsafe struct Lanes512(Vector512<float> value) : ILanes<Lanes512>
{
    private readonly Vector512<float> _value = value;

    public static int Count => Vector512<float>.Count;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._value + b._value);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._value - b._value);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._value * b._value);

    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    public static Lanes512 MultiplySubtract(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a._value, b._value, -c._value));

    public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    public static Lanes512 Broadcast(float value) => new(Vector512.Create(value));

    public static Lanes512 ZipLow(Lanes512 a, Lanes512 b) => new(Avx512F.UnpackLow(a._value, b._value));

    public static Lanes512 ZipHigh(Lanes512 a, Lanes512 b) => new(Avx512F.UnpackHigh(a._value, b._value));

    public void Store(float* destination) => _value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreGroups(float* destination, nint stride)
    {
        _value.GetLower().GetLower().Store(destination);
        Avx512F.ExtractVector128(_value, 1).Store(destination + stride);
        Avx512F.ExtractVector128(_value, 2).Store(destination + (2 * stride));
        Avx512F.ExtractVector128(_value, 3).Store(destination + (3 * stride));
    }
}
