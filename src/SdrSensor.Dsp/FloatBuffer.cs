using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Working memory that starts on a cache line and only ever grows, so the steady state allocates nothing.</summary>
public sealed class FloatBuffer
{
    private const int FloatsPerCacheLine = 16;
    private float[] _array = [];
    private int _offset;

    /// <summary>The first <paramref name="length"/> floats. Their contents survive unless the buffer has to grow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Take(int length)
    {
        if (_array.Length < length + FloatsPerCacheLine)
        {
            Grow(length);
        }

        return _array.AsSpan(_offset, length);
    }

    private unsafe void Grow(int length)
    {
        _array = GC.AllocateArray<float>(length + (length / 16) + FloatsPerCacheLine, pinned: true);
        _offset = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & 63) / sizeof(float);
        HugePages.Ask(Unsafe.AsPointer(ref _array[0]), (long)length * sizeof(float));
    }
}
