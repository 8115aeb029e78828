using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Reusable working memory for complex samples.</summary>
public sealed class IqBuffer
{
    // Keeps the two parts of a power-of-two block out of the same cache sets.
    private const int Stagger = 272;
    private readonly FloatBuffer _re = new();
    private readonly FloatBuffer _im = new();

    /// <inheritdoc cref="FloatBuffer.Take"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Take(int length) => new(_re.Take(length), _im.Take(length + Stagger)[Stagger..]);
}
