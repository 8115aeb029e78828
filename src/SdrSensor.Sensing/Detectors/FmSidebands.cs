using System.Numerics;
using System.Runtime.CompilerServices;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// Lightly modulated FM, such as a silent microphone's tone key. Locked to its carrier, a signal z splits into
///   I[k] = (Z[k] + conj(Z[-k])) / sqrt 2   and   Q[k] = (Z[k] - conj(Z[-k])) / sqrt 2.
/// FM sidebands are all in Q and AM sidebands all in I. Noise, or an unrelated line on one side, is equally in both.
/// </summary>
internal sealed class FmSidebands(Survey survey, PeakScan peaks, SensingSettings settings)
{
    private const double LowestHz = 300,
        HighestHz = 34_000; // Mains hum lies below, and no tone key above.
    private const int GuardBins = 2;

    // Real spurs carry ripple from switching supplies, so a tone in the audio band needs more evidence than a pilot above it.
    private const double AudioTopHz = 18_000;
    private const double AudioCaution = 5;
    private const double PilotCaution = 1.6;
    private const double TurnedKeyRatio = 30;
    private const double ToneKeyLowHz = 31_900,
        ToneKeyHighHz = 32_900; // The keys at 32 and 32.768 kHz.

    // Both sidebands together, over the carrier. A 2 kHz deviation at 32 kHz gives -27 dB; an oscillator's own
    // sidebands and phase noise stay under the lower limit. Past the upper one the envelope is the better test.
    private const double WeakestOverCarrier = 1e-3;
    private const double StrongestOverCarrier = 0.25;

    // The harmonics of mains hum reach the audio band, but with a peak deviation of tens of Hz.
    private const double QuietestToneHz = 120;
    private const double LockMs = 5;
    private const double FastLockMs = 0.2;
    private const int BinsPerNoiseEstimate = 128;

    private readonly IqBuffer _band = new();
    private readonly IqBuffer _spectrum = new();
    private readonly FloatBuffer _gains = new();

    /// <param name="ToneHz">The modulating frequency.</param>
    /// <param name="Margin">How far the evidence exceeds its threshold, as a ratio of powers.</param>
    public readonly record struct Finding(double ToneHz, double Margin)
    {
        public bool IsToneKey => ToneHz is > ToneKeyLowHz and < ToneKeyHighHz;
    }

    /// <param name="carrierHz">The carrier.</param>
    /// <param name="followSound">Whether to lock fast enough to follow quiet speech, which smears a tone key as it does the carrier. It costs some noise.</param>
    /// <param name="spurHz">A stronger line beside the carrier, to be taken away so that the lock does not follow it.</param>
    public Finding? Find(double carrierHz, bool followSound, double? spurHz = null)
    {
        double bin = survey.BinOf(carrierHz);
        int centre = (int)Math.Round(bin);
        Baseband band = Extract(centre);
        IqMath.Mix(band.Samples, (survey.FrequencyOf(centre) - (spurHz ?? carrierHz)) / band.RateHz);
        if (spurHz is not null)
        {
            IqMath.RemoveMean(band.Samples);
            IqMath.Mix(band.Samples, (spurHz.Value - carrierHz) / band.RateHz);
        }

        Lock(band, band.SegmentLength(followSound ? FastLockMs : LockMs));

        var fft = Fft.AtLeast(band.Length * 5 / 4);
        IqSpan z = _spectrum.Take(fft.Length);
        z.Clear();
        band.Samples.CopyTo(z);
        fft.Forward(z);

        double stepHz = band.RateHz / fft.Length;
        double carrier = z[0].Norm();
        double topHz = Math.Min(HighestHz, (band.RateHz / 2) - (GuardBins * survey.BinHz));
        double noiseScale = band.RateHz * band.Length * survey.GoodFrames / survey.Bank.FrameCount;
        Finding? best = null;
        for (
            int first = Math.Max(2, (int)((followSound ? AudioTopHz : LowestHz) / stepHz)), end = (int)Math.Ceiling(topHz / stepHz);
            first < end;
            first += BinsPerNoiseEstimate
        )
        {
            double offsetBins = first * stepHz / survey.BinHz;
            double noise = noiseScale * (Background(bin + offsetBins) + Background(bin - offsetBins)) / 2;

            // Only a bin that might pass once its frequency is refined is worth the refinement.
            float least = (float)Math.Max(9 * noise, WeakestOverCarrier * carrier / 2);
            for (int k = first, last = Math.Min(end, first + BinsPerNoiseEstimate); (k = NextInQuadrature(z, k, last, least)) < last; k++)
            {
                (double i, double q) = Split(z[k], z[fft.Length - k]);
                if (
                    q > i / TurnedKeyRatio
                    && q >= Split(z[k - 1], z[fft.Length - k + 1]).Q
                    && q > Split(z[k + 1], z[fft.Length - k - 1]).Q
                    && Judge(band, z, k * stepHz, stepHz, noise, carrier, topHz) is { } found
                    && found.Margin > (best?.Margin ?? 0)
                )
                {
                    best = found;
                }
            }
        }

        return best is { } tone && HasStrongerAm(z, (int)Math.Round(tone.ToneHz / stepHz), (int)(LowestHz / stepHz), (int)(topHz / stepHz))
            ? null
            : best;
    }

    /// <summary>Among the lines of a pulse train, some pair is in quadrature about any one. But a far stronger pair is then in phase.</summary>
    private static bool HasStrongerAm(IqSpan z, int tone, int first, int end)
    {
        const int SameTone = 48;
        double least = 10 * Split(z[tone], z[z.Length - tone]).Q;
        for (int k = Math.Max(1, first); k < end; k++)
        {
            if (Math.Abs(k - tone) > SameTone && Split(z[k], z[z.Length - k]) is var (i, q) && i > least && i > 10 * q)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first bin from <paramref name="k"/> whose Q holds more than <paramref name="least"/>, or <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NextInQuadrature(IqSpan z, int k, int end, float least)
    {
        for (; k < end; k++)
        {
            float re = z.Re[k] - z.Re[z.Length - k];
            float im = z.Im[k] + z.Im[z.Length - k];
            if ((re * re) + (im * im) > 2 * least)
            {
                break;
            }
        }

        return k;
    }

    private static (double I, double Q) Split(Complex upper, Complex lower) =>
        ((upper + Complex.Conjugate(lower)).Norm() / 2, (upper - Complex.Conjugate(lower)).Norm() / 2);

    /// <summary>Turns the carrier onto the real axis, following its phase from block to block.</summary>
    private static void Lock(Baseband band, int block)
    {
        int count = band.Length / block;
        Span<Complex> sums = stackalloc Complex[count];
        for (int b = 0; b < count; b++)
        {
            sums[b] = IqMath.Sum(band.Samples.Slice(b * block, block));
        }

        for (int b = -1; b < count; b++)
        {
            int start = Math.Max(0, (b * block) + (block / 2));
            int end = b == count - 1 ? band.Length : ((b + 1) * block) + (block / 2);
            Complex from = sums[Math.Max(0, b)];
            Complex to = sums[Math.Min(count - 1, b + 1)];
            IqMath.Mix(
                band.Samples.Slice(start, end - start),
                (from * Complex.Conjugate(to)).Phase / Math.Tau / block,
                -from.Phase / Math.Tau
            );
        }
    }

    /// <summary>The narrowest band that holds every tone key. Its edges are abrupt, and a line cut in two there would leave false tones.</summary>
    private Baseband Extract(int centre)
    {
        int width = Math.Min(survey.Bins, (int)BitOperations.RoundUpToPowerOf2((uint)(2 * (survey.BinsIn(HighestHz) + GuardBins))));
        bool HasLine(int edge) =>
            Statistics.Mean(survey.Psd.Between(edge - GuardBins, edge + GuardBins + 1))
            > 1.5 * Statistics.Mean(peaks.Continuum.Between(edge - GuardBins, edge + GuardBins + 1));
        if (HasLine(centre - (width / 2)) || HasLine(centre + (width / 2)))
        {
            return survey.Extract(centre, Math.Min(survey.Bins, 2 * width), _band);
        }

        Span<float> gains = _gains.Take(width);
        gains.Fill(1);
        (gains[0], gains[1], gains[^1]) = (0, 0.5f, 0.5f);
        return survey.Extract(centre, width, _band, gains);
    }

    private double Background(double bin) => Statistics.Mean(peaks.Continuum.Between((int)bin - 3, (int)bin + 5));

    private Finding? Judge(Baseband band, IqSpan z, double toneHz, double stepHz, double noise, double carrier, double topHz)
    {
        // A stronger tone close by makes this one its sidelobe, and a crowd of them is a rough skirt rather than a tone.
        const int Around = 48;
        int nearest = (int)Math.Round(toneHz / stepHz);
        Span<float> nearby = stackalloc float[(2 * Around) + 1];
        for (int d = -Around; d <= Around; d++)
        {
            int k = Math.Max(1, nearest + d);
            nearby[d + Around] = (float)Split(z[k], z[z.Length - k]).Q;
        }

        if (System.Numerics.Tensors.TensorPrimitives.Max<float>(nearby) > nearby[Around])
        {
            return null;
        }

        noise = Math.Max(noise, Statistics.Median(nearby));
        double i = 0;
        double q = 0;
        for (int third = -1; third <= 1; third++)
        {
            double k = nearest + (third / 3.0);
            (double tryI, double tryQ) = Split(Interpolate(z, k, band.Length), Interpolate(z, z.Length - k, band.Length));
            (i, q) = tryQ > q ? (tryI, tryQ) : (i, q);
        }

        // Half of the false alarms allowed go to the tone keys' narrow range and half to all the rest.
        bool isToneKey = toneHz is > ToneKeyLowHz and < ToneKeyHighHz;
        double trials = 3 * band.Seconds * (isToneKey ? ToneKeyHighHz - ToneKeyLowHz : topHz);
        double threshold =
            Math.Log(2 * trials / settings.SidebandFalseAlarmRate)
            * (
                isToneKey ? 1
                : toneHz < AudioTopHz ? AudioCaution
                : PilotCaution
            );

        // A lone line of this power would put as much in I as in Q, give or take noise.
        bool inQuadrature = Math.Sqrt(q / noise) - Math.Sqrt(i / noise) > 2.2 && q > 4 * i;
        double upper = z[nearest].Norm();
        double lower = z[z.Length - nearest].Norm();

        // A spur under the carrier turns the lock off the microphone's own phase, so a balanced key is allowed some I.
        bool isTurnedKey =
            isToneKey && Math.Min(upper, lower) > Math.Max(threshold * noise, Math.Max(upper, lower) / 3) && q > i / TurnedKeyRatio;
        return
            q > threshold * noise
            && toneHz * Math.Sqrt(2 * q / carrier) > QuietestToneHz
            && q > WeakestOverCarrier * carrier
            && q < StrongestOverCarrier * carrier
            && i < StrongestOverCarrier * carrier
            && (inQuadrature || isTurnedKey)
            ? new Finding(toneHz, q / noise / threshold)
            : null;
    }

    /// <summary>The spectrum between bins, for a signal that fills the first <paramref name="samples"/> of the transform.</summary>
    private static Complex Interpolate(IqSpan z, double k, int samples)
    {
        const int Reach = 8;
        Complex sum = 0;
        for (int m = (int)k - Reach; m <= (int)k + Reach; m++)
        {
            double d = k - m;
            double window = Math.Pow(Math.Cos(Math.PI * d / (2 * (Reach + 2))), 2);
            sum +=
                z[(m + z.Length) % z.Length]
                * IqMath.Phasor(-d * samples / 2 / z.Length)
                * window
                * (Math.Abs(d) < 1e-9 ? 1 : Math.Sin(Math.PI * d) / (Math.PI * d));
        }

        return sum;
    }
}
