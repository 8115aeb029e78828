using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>How a signal's frequency is spread between its extremes.</summary>
/// <param name="AtExtremes">The share of the time that it is within an eighth of the swing from either end: a half for a sine, and nearly all for FSK.</param>
/// <param name="PerSecond">How often it goes from one end to the other.</param>
internal sealed record Shifting(double AtExtremes, double PerSecond)
{
    private const double MeanSeconds = 10e-6;
    private const int MostPoints = 4096;

    /// <summary>Whether it is the slow two-level FSK of a remote control or a meter. A microphone's GFSK shifts 40,000 times a second or more.</summary>
    public bool IsTelemetry => AtExtremes > 0.75 && PerSecond is > 0 and < 25_000;

    public static Shifting Of(Baseband band)
    {
        int block = Math.Max(1, (int)(MeanSeconds * band.RateHz));
        Span<float> turns = stackalloc float[Math.Min(MostPoints, (band.Length - 1) / block)];
        if (turns.Length < 16)
        {
            return new Shifting(0, 0);
        }

        // The signal may be there for only the start or the end of the band.
        int length = turns.Length * block;
        int last = band.Length - 1 - length;
        int start = IqMath.Energy(band.Samples.Slice(0, length)) > IqMath.Energy(band.Samples.Slice(last, length)) ? 0 : last;
        for (int i = 0; i < turns.Length; i++, start += block)
        {
            Complex turn = IqMath.Correlate(band.Samples.Slice(start + 1, block), band.Samples.Slice(start, block));
            turns[i] = (float)turn.Phase;
        }

        float low = Statistics.Quantile(turns, 0.15);
        float high = Statistics.Quantile(turns, 0.85);
        int atExtremes = 0;
        int shifts = 0;
        int side = 0;
        foreach (float turn in turns)
        {
            int now = Math.Abs(turn - low) < (high - low) / 8 ? -1 : Math.Abs(turn - high) < (high - low) / 8 ? 1 : 0;
            atExtremes += Math.Abs(now);
            shifts += now * side < 0 ? 1 : 0;
            side = now == 0 ? side : now;
        }

        return new Shifting((double)atExtremes / turns.Length, shifts * band.RateHz / block / turns.Length);
    }
}
