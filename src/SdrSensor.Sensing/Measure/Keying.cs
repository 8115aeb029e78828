using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>How a signal switches, if it does.</summary>
/// <param name="OnPower">Its power while it is on.</param>
/// <param name="OnSeconds">How long it is on in all.</param>
/// <param name="Edges">How many times it goes on or off.</param>
internal sealed record Switching(double OnPower, double OnSeconds, int Edges)
{
    public static Switching Never { get; } = new(0, 0, 0);

    public bool IsKeyed => OnPower > 0;

    /// <summary>Whether it only comes on, or only goes off, and is on for longer than most packets.</summary>
    public bool StartsOrStops => Edges == 1 && OnSeconds > 0.025;
}

/// <summary>A keyed signal spends its time either on or off, and jumps between the two. AM and beats spend it in between, and fading has no edges.</summary>
internal sealed class Keying(Survey survey)
{
    // In twice the longest block, fading at 10 Hz cannot climb from the off level to the on level.
    private const double ShortestBlockMs = 0.125;
    private const double LongestBlockMs = 2;
    private const double OffLevel = 0.05;
    private const double OnLevel = 0.4;
    private const double OnOverJitter = 8;

    private readonly FloatBuffer _levels = new();
    private readonly FloatBuffer _power = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Switching Measure(Baseband band, double noiseDensity, double noiseHz)
    {
        Span<float> power = IqMath.Power(band.Samples, _power.Take(band.Length));
        double noise = noiseDensity * noiseHz;
        for (double blockMs = ShortestBlockMs; blockMs <= LongestBlockMs; blockMs *= 4)
        {
            int block = Math.Max(1, band.SegmentLength(blockMs));
            int count = 0;
            Span<float> levels = _levels.Take(band.Length / block);
            for (int start = 0; start + block <= band.Length; start += block)
            {
                if (band.IsClean(start, block))
                {
                    levels[count++] = (float)(Statistics.Mean(power.Slice(start, block)) - noise);
                }
            }

            double seconds = block / band.RateHz;
            if (count >= 8 && Judge(levels[..count], noise / Math.Sqrt(Math.Max(1, noiseHz * seconds)), seconds) is { IsKeyed: true } found)
            {
                return found;
            }
        }

        return Switching.Never;
    }

    /// <summary>
    /// The power that turns up around a candidate for each unit that leaves it, from frame to frame. It is 1 where speech
    /// swings a carrier out of its own bins, and 0 where the carrier is switched off. Where wideband noise pulses it is
    /// negative, by as much as what is around is wider than the candidate.
    /// </summary>
    /// <returns>That, and the rise in density around it for each unit of its own.</returns>
    public (double Swing, double Spill) SwingOf(Candidate line)
    {
        int reach = survey.BinsIn(Emitter.MicrophoneChannelHz / 4);
        int low = Math.Max(0, line.Low - reach);
        int width = Math.Min(survey.Bins, line.High + reach + 1) - low;
        Span<float> own = survey.Bank.EnergiesOf(line.Low, line.Width, _levels);
        Span<float> around = survey.Bank.EnergiesOf(low, width, _power);
        int good = 0;
        for (int f = 0; f < own.Length; f++)
        {
            (own[good], around[good]) = (own[f], around[f] - own[f]);
            good += survey.Blanked[f] ? 0 : 1;
        }

        own = own[..good];
        around = around[..good];
        double meanOwn = Statistics.Mean(own);
        double meanAround = Statistics.Mean(around);
        double covariance = 0;
        double variance = double.Epsilon;
        for (int n = 0; n < own.Length; n++)
        {
            covariance += (own[n] - meanOwn) * (around[n] - meanAround);
            variance += (own[n] - meanOwn) * (own[n] - meanOwn);
        }

        return (-covariance / variance, covariance / variance * line.Width / Math.Max(1, width - line.Width));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Switching Judge(ReadOnlySpan<float> levels, double jitter, double blockSeconds)
    {
        double top = Statistics.Quantile(levels, 0.99);
        double offLevel = (OffLevel * top) + jitter;
        int off = 0;
        int on = 0;
        double onPower = 0;
        bool hasEdge = false;
        int edges = 0;
        bool? wasOn = null;
        for (int i = 0; i < levels.Length && top > OnOverJitter * jitter; i++)
        {
            off += levels[i] < offLevel ? 1 : 0;
            on += levels[i] > OnLevel * top ? 1 : 0;
            onPower += levels[i] > OnLevel * top ? levels[i] : 0;
            bool? isOn = levels[i] > OnLevel * top ? true : levels[i] < offLevel ? false : wasOn;
            edges += wasOn is not null && isOn != wasOn ? 1 : 0;
            wasOn = isOn;
            hasEdge |= i >= 2 && Math.Min(levels[i], levels[i - 2]) < offLevel && Math.Max(levels[i], levels[i - 2]) > 1.5 * OnLevel * top;
        }

        return hasEdge && off >= Math.Max(2, 0.03 * levels.Length) && off > 1.5 * (levels.Length - on - off)
            ? new Switching(onPower / on, on * blockSeconds, edges)
            : Switching.Never;
    }
}
