using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Complex samples with the real and imaginary parts apart, so that vector code needs no shuffles.</summary>
public readonly ref struct IqSpan
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan(Span<float> re, Span<float> im)
    {
        // The kernels index both parts through pointers, on the strength of this check.
        ArgumentOutOfRangeException.ThrowIfNotEqual(im.Length, re.Length);
        Re = re;
        Im = im;
    }

    public Span<float> Re { get; }

    public Span<float> Im { get; }

    public int Length => Re.Length;

    public Complex this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Re[index], Im[index]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Re[index], Im[index]) = ((float)value.Real, (float)value.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Slice(int start, int length) => new(Re.Slice(start, length), Im.Slice(start, length));

    public void Clear()
    {
        Re.Clear();
        Im.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(IqSpan destination)
    {
        Re.CopyTo(destination.Re);
        Im.CopyTo(destination.Im);
    }
}
