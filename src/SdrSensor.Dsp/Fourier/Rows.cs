namespace SdrSensor.Dsp.Fourier;

/// <summary>Complex vectors that lie <paramref name="stride"/> floats apart, in pinned memory.</summary>
internal readonly unsafe struct Rows(float* re, float* im, nint stride)
{
    public readonly float* Re = re, Im = im;
    public readonly nint Stride = stride;
}
