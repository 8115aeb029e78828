using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp.Fourier;

/// <summary>Rows of complex values that start <paramref name="stride"/> floats apart, in pinned memory.</summary>
internal readonly unsafe struct Rows(float* re, float* im, nint stride)
{
    public readonly float* Re = re, Im = im;
    public readonly nint Stride = stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Span(int row, int length) => new(new Span<float>(Re + (row * Stride), length), new Span<float>(Im + (row * Stride), length));
}
