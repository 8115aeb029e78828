using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SdrSensor.Dsp.Fourier;

namespace SdrSensor.Dsp;

/// <summary>X[k] = sum_n x[n] exp(-2 pi j k n / N), for N a power of two, on the widest vectors that the length and the processor allow.</summary>
public abstract class Fft
{
    /// <summary>One square of the narrowest vectors.</summary>
    public const int Shortest = 16;

    private static readonly ConcurrentDictionary<int, Fft> Plans = new();

    [ThreadStatic]
    private static FloatBuffer? t_scratch;

    private protected Fft(int length) => Length = length;

    public int Length { get; }

    private protected static FloatBuffer Scratch => t_scratch ??= new FloatBuffer();

    /// <summary>The shared plan for a length. Any number of threads may use it.</summary>
    public static Fft Of(int length) => BitOperations.IsPow2(length) && length >= Shortest
        ? Plans.GetOrAdd(length, Plan)
        : throw new ArgumentOutOfRangeException(nameof(length), length, $"The length must be a power of two, and at least {Shortest}.");

    /// <summary>The smallest plan that holds <paramref name="samples"/>.</summary>
    public static Fft AtLeast(int samples) => Of((int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(Shortest, samples)));

    /// <summary>The inverse transform in place, without the 1/N.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Inverse(IqSpan data) => Forward(new IqSpan(data.Im, data.Re));

    /// <summary>The forward transform in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forward(IqSpan data)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, Length);
        Transform(data);
    }

    private protected abstract void Transform(IqSpan data);

    private static Fft Plan(int length) =>
        Vector512.IsHardwareAccelerated && length >= 16 * 16 ? new FourStepFft<Lanes512>(length)
        : Vector256.IsHardwareAccelerated && length >= 8 * 8 ? new FourStepFft<Lanes256>(length)
        : new FourStepFft<Lanes128>(length);
}
