using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>Takes one line out of a band by subtracting its own running mean, which follows drift and harms only about 100 Hz each side.</summary>
internal static class LineCanceller
{
    private const double CoarseMs = 1;
    private const double FollowMs = 5;

    /// <param name="band">The band, changed in place.</param>
    /// <param name="offsetHz">Where the line is, to within a few hundred Hz.</param>
    public static void Cancel(Baseband band, double offsetHz)
    {
        IqMath.Mix(band.Samples, -offsetHz / band.RateHz);
        int block = Math.Max(1, band.SegmentLength(CoarseMs));
        Complex turn = 0;
        for (int start = 0; start + (2 * block) <= band.Length; start += block)
        {
            turn += band.Samples.TurnAfter(start, block);
        }

        double cycles = turn.Phase / Math.Tau / block;
        IqMath.Mix(band.Samples, -cycles);
        block = band.SegmentLength(FollowMs);
        for (int start = 0; start < band.Length; start += block)
        {
            IqMath.RemoveMean(band.Samples.Slice(start, Math.Min(block, band.Length - start)));
        }

        IqMath.Mix(band.Samples, cycles + (offsetHz / band.RateHz));
    }
}
