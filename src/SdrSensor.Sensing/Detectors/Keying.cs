using System.Runtime.CompilerServices;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>A microphone's power is constant. These tests find signals that switch on and off.</summary>
internal sealed class Keying(Survey survey)
{
    private readonly FloatBuffer _levels = new();
    private readonly FloatBuffer _elsewhere = new();
    private readonly FloatBuffer _power = new();

    /// <summary>Whether a carrier at 0 Hz spends its time either on or off. AM and beats spend it in between.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsKeyed(Baseband carrier, double noiseDensity)
    {
        Span<float> power = IqMath.Power(carrier.Samples, _power.Take(carrier.Length));
        for (double blockMs = 0.125; blockMs <= 8; blockMs *= 4)
        {
            int block = Math.Max(1, carrier.SegmentLength(blockMs));
            int count = 0;
            int off = 0;
            int between = 0;
            Span<float> levels = _levels.Take(carrier.Length / block);
            for (int start = 0; start + block <= carrier.Length; start += block)
            {
                if (carrier.IsClean(start, block))
                {
                    levels[count++] = (float)Statistics.Mean(power.Slice(start, block));
                }
            }

            if (count < 4)
            {
                continue;
            }

            double noise = noiseDensity * carrier.NoiseHz;
            double jitter = noise / Math.Sqrt(FilterBank.NoiseFraction * block);
            double on = Statistics.Quantile(levels[..count], 0.98) - noise;
            if (on < 8 * jitter)
            {
                continue;
            }

            foreach (float level in levels[..count])
            {
                bool isOff = level - noise < Math.Min(0.08 * on, (0.01 * on) + (2.5 * jitter));
                off += isOff ? 1 : 0;
                between += !isOff && level - noise < 0.4 * on ? 1 : 0;
            }

            if (off >= Math.Max(2, 0.06 * count) && off > 1.5 * between)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether the power in a band of bins varies more than a steady signal's would. A duty cycle d gives a variance of
    /// (1 - d) / d times the squared mean, on top of what noise gives.
    /// </summary>
    public bool Fluctuates(int low, int high, double signal)
    {
        const double LeastDepth = 0.15;
        const double NoiseDepth = 0.01;
        const double Sigmas = 6;
        (low, high) = (Math.Max(0, low), Math.Min(survey.Bins - 1, high));
        int width = high - low + 1;
        int count = 0;
        Span<float> levels = _levels.Take(survey.Bank.FrameCount);
        Span<float> elsewhere = _elsewhere.Take(levels.Length);
        for (int f = 0; f < levels.Length; f++)
        {
            if (!survey.Blanked[f])
            {
                levels[count] = (float)IqMath.Energy(survey.Bank.Frame(f).Slice(low, width));
                elsewhere[count] = survey.Bank.FramePowers[f] - levels[count];
                count++;
            }
        }

        double mean = Statistics.Mean(levels[..count]);
        double meanElsewhere = Statistics.Mean(elsewhere[..count]);
        double gaussian = 0;
        foreach (float density in survey.Psd.Slice(low, width))
        {
            gaussian += FilterBank.BinCorrelation * Math.Pow(density * survey.BinHz, 2);
        }

        for (int block = 1; block <= count / 4; block *= 4)
        {
            int blocks = count / block;
            double variance = 0;
            double covariance = 0;
            double varianceElsewhere = 1e-40;
            double expected = 1.06 * gaussian / block;
            for (int b = 0; b < blocks; b++)
            {
                double here = Statistics.Mean(levels.Slice(b * block, block)) - mean;
                double there = Statistics.Mean(elsewhere.Slice(b * block, block)) - meanElsewhere;
                (variance, covariance, varianceElsewhere) = (
                    variance + (here * here),
                    covariance + (here * there),
                    varianceElsewhere + (there * there)
                );
            }

            // Real noise rises and falls across the whole passband, and that much is not the signal's doing.
            double share =
                meanElsewhere > 0 ? Math.Clamp(covariance / varianceElsewhere, 0, 2 * Math.Max(0, mean - signal) / meanElsewhere) : 0;
            variance = (variance - (2 * share * covariance) + (share * share * varianceElsewhere)) / (blocks - 1);
            if (
                variance - expected
                > Math.Max((LeastDepth * signal * signal) + (NoiseDepth * mean * mean / block), Sigmas * expected * Math.Sqrt(2.0 / blocks))
            )
            {
                return true;
            }
        }

        return false;
    }
}
