using System.Numerics;

namespace SdrSensor.Sensing.Measure;

internal static class Turns
{
    /// <summary>The sum of a block's samples, conjugated, times that of the next block. Its phase is how far a carrier turns in a block.</summary>
    public static Complex TurnAfter(this IqSpan y, int start, int block) =>
        IqMath.Sum(y.Slice(start + block, block)) * Complex.Conjugate(IqMath.Sum(y.Slice(start, block)));
}
