using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>What a lock to a carrier keeps up with.</summary>
internal enum Following
{
    /// <summary>So little that it does not follow the beat with a second line, which would turn AM into FM.</summary>
    OneOfTwo,

    Drift,

    /// <summary>Quiet speech, which smears a tone key as it does the carrier. It costs some noise.</summary>
    Sound,
}

/// <summary>
/// Lightly modulated FM, such as a silent microphone's tone key. Locked to its carrier, a signal z splits into
///   I[k] = (Z[k] + conj(Z[-k])) / sqrt 2   and   Q[k] = (Z[k] - conj(Z[-k])) / sqrt 2.
/// FM sidebands are all in Q and AM sidebands all in I. Noise, or an unrelated line on one side, is equally in both.
/// </summary>
internal sealed class Sidebands(Survey survey)
{
    /// <summary>Tone keys and stereo pilots lie above this, and sound below it.</summary>
    public const double AudioTopHz = 18_000;

    /// <summary>No microphone that we know of has its key above this.</summary>
    public const double HighestKeyHz = 34_000;

    // A strong carrier is worth a band twice as wide, and a search with room to spare.
    private const double StrongDbHz = 50;
    public const double HighestSearchedHz = 42_000;

    // Mains hum lies below.
    private const double LowestHz = 300;
    private const int GuardBins = 2;
    private const int MostPairs = 8;
    private const float MostImbalance = 8;
    private const double SlowLockMs = 37.5;
    private const double LockMs = 5;
    private const double FastLockMs = 0.2;
    private const int CellsPerNoiseEstimate = 128;

    // A stronger tone within this many cells makes one its sidelobe, and a crowd of them is a rough skirt rather than a tone.
    private const int Around = 48;
    private const int Lobe = 6;

    // The harmonics of a voice are a crowd by right.
    private const double VoiceTopHz = 5000;
    private const double CrowdOverNoise = 1.5;

    // Over the noise. A weak key is worth remembering from look to look, and a weak note is not.
    private const float WeakestKey = 5;
    private const float WeakestNote = 16;

    private readonly IqBuffer _band = new();
    private readonly IqBuffer _spectrum = new();
    private readonly FloatBuffer _gains = new();
    private readonly FloatBuffer _quadrature = new();

    /// <param name="lines">The dwell's lines and continuum.</param>
    /// <param name="carrier">The carrier's line.</param>
    /// <param name="carrierHz">Its exact frequency.</param>
    /// <param name="following">How closely to lock to it.</param>
    public SidebandSet Measure(LineSet lines, Candidate carrier, double carrierHz, Following following)
    {
        double bin = survey.BinOf(carrierHz);
        int centre = Math.Clamp((int)Math.Round(bin), 0, survey.Bins);
        double highestHz = carrier.Cn0DbHz > StrongDbHz ? HighestSearchedHz : HighestKeyHz;
        Baseband band = Extract(lines, centre, highestHz);
        IqMath.Mix(band.Samples, (survey.FrequencyOf(centre) - carrierHz) / band.RateHz);
        Lock(band, Math.Max(1, band.SegmentLength(following switch { Following.Sound => FastLockMs, Following.Drift => LockMs, _ => SlowLockMs })));
        var fft = Fft.AtLeast(band.Length * 5 / 4);
        IqSpan z = _spectrum.Take(fft.Length);
        z.Clear();
        band.Samples.CopyTo(z);
        fft.Forward(z);

        double stepHz = band.RateHz / fft.Length;
        int first = Math.Max(2, (int)((following == Following.Sound ? AudioTopHz : LowestHz) / stepHz));
        int end = (int)(Math.Min(highestHz, (band.RateHz / 2) - (GuardBins * survey.BinHz)) / stepHz);
        double noiseScale = band.RateHz * band.Length * survey.GoodFrames / survey.Bank.FrameCount;
        ReadOnlySpan<float> q = Quadrature(z);
        List<(int Cell, double Noise, double Strength)> peaks = [];
        for (int from = first; from < end; from += CellsPerNoiseEstimate)
        {
            double offsetBins = from * stepHz / survey.BinHz;
            double noise = noiseScale * (Background(lines, bin + offsetBins) + Background(lines, bin - offsetBins)) / 2;
            float least = (float)noise * (from * stepHz < AudioTopHz ? WeakestNote : WeakestKey);
            for (int k = from; k < Math.Min(end, from + CellsPerNoiseEstimate); k++)
            {
                if (q[k] > least && q[k] >= TensorPrimitives.Max(q.Between(k - Around, k + Around + 1)))
                {
                    peaks.Add((k, noise, q[k] / noise));
                }
            }
        }

        // A sideband is a small copy of its carrier. Any more than that around it shows it to be one of a cluster, as a display leaks.
        double ownSkirt = CrowdAround(z, 0) / z[0].Norm();
        List<SidebandPair> pairs = [];
        foreach ((int cell, double noise, _) in peaks.OrderByDescending(peak => peak.Strength).Take(MostPairs))
        {
            double upper = CrowdAround(z, cell) - (z[cell].Norm() * ownSkirt);
            double lower = CrowdAround(z, -cell) - (z[z.Length - cell].Norm() * ownSkirt);

            // A spur may lie beside one of two sure lines.
            double crowd = Math.Min(z[cell].Norm(), z[z.Length - cell].Norm()) > SidebandPair.Sure * noise ? Math.Min(upper, lower) : (upper + lower) / 2;
            double under = Math.Max(
                crowd > CrowdOverNoise * noise && cell * stepHz > VoiceTopHz ? crowd : noise,
                Statistics.Median(q.Between(cell - Around, cell + Around + 1)));
            pairs.Add(Refine(z, band.Length, cell, stepHz, under));
        }

        pairs.Sort((a, b) => b.Quadrature.CompareTo(a.Quadrature));
        (int rivals, bool hasStrongerAm) = pairs.Find(pair => pair.IsBalanced) is { Quadrature: > 2 * WeakestKey } best
            ? CompanyOf(best, z, stepHz, end)
            : default;
        return new SidebandSet(pairs, rivals, hasStrongerAm, 3 * band.Seconds);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Rivals, bool HasStrongerAm) CompanyOf(SidebandPair tone, IqSpan z, double stepHz, int end)
    {
        const double StrongerAm = 10;
        int own = (int)Math.Round(tone.ToneHz / stepHz);
        double q = Split(z[own], z[z.Length - own]).Q;
        double rival = Math.Max(q / 5, 10 * q / tone.Quadrature);
        int rivals = 0;
        for (int k = Math.Max(1, (int)(LowestHz / stepHz)); k < end; k++)
        {
            if (Math.Abs(k - own) <= Around)
            {
                continue;
            }

            (double inPhase, double quadrature) = Split(z[k], z[z.Length - k]);
            if (inPhase > StrongerAm * Math.Max(q, quadrature))
            {
                return (rivals, true);
            }

            if (k * stepHz > VoiceTopHz && Math.Min(z[k].Norm(), z[z.Length - k].Norm()) > rival)
            {
                rivals++;
                k += Around;
            }
        }

        return (rivals, false);
    }

    /// <summary>The mean power beside a cell.</summary>
    private static double CrowdAround(IqSpan z, int cell)
    {
        int mask = z.Length - 1;
        double sum = 0;
        for (int d = Lobe; d < Lobe + (2 * Around); d++)
        {
            sum += z[(cell + d) & mask].Norm() + z[(cell - d) & mask].Norm();
        }

        return sum / (4 * Around);
    }

    private static SidebandPair Refine(IqSpan z, int samples, int cell, double stepHz, double noise)
    {
        SidebandPair? best = null;
        for (int third = -1; third <= 1; third++)
        {
            double k = cell + (third / 3.0);
            Complex upper = Interpolate(z, k, samples);
            Complex lower = Interpolate(z, z.Length - k, samples);
            (double i, double q) = Split(upper, lower);
            if (best is null || q / noise > best.Quadrature)
            {
                best = new SidebandPair(
                    k * stepHz,
                    q / noise,
                    i / noise,
                    Math.Min(upper.Norm(), lower.Norm()) / noise,
                    k * stepHz * Math.Sqrt(2 * q / z[0].Norm()));
            }
        }

        return best!;
    }

    /// <summary>Q, but no more than the weaker side allows, so that a neighbour on one side neither counts nor hides a pair beside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Quadrature(IqSpan z)
    {
        Span<float> q = _quadrature.Take(z.Length / 2);
        q[0] = 0;
        for (int k = 1; k < q.Length; k++)
        {
            float re = z.Re[k] - z.Re[z.Length - k];
            float im = z.Im[k] + z.Im[z.Length - k];
            float upper = (z.Re[k] * z.Re[k]) + (z.Im[k] * z.Im[k]);
            float lower = (z.Re[z.Length - k] * z.Re[z.Length - k]) + (z.Im[z.Length - k] * z.Im[z.Length - k]);
            q[k] = Math.Min(((re * re) + (im * im)) / 2, MostImbalance * Math.Min(upper, lower));
        }

        return q;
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
    private Baseband Extract(LineSet lines, int centre, double highestHz)
    {
        int width = Math.Min(survey.Bins, (int)BitOperations.RoundUpToPowerOf2((uint)(2 * (survey.BinsIn(highestHz) + GuardBins))));
        bool HasLine(int edge) =>
            Statistics.Mean(survey.Psd.Between(edge - GuardBins, edge + GuardBins + 1))
            > 1.5 * Statistics.Mean(lines.Continuum.Between(edge - GuardBins, edge + GuardBins + 1));
        if (HasLine(centre - (width / 2)) || HasLine(centre + (width / 2)))
        {
            return survey.Extract(centre, Math.Min(survey.Bins, 2 * width), _band);
        }

        Span<float> gains = _gains.Take(width);
        gains.Fill(1);
        (gains[0], gains[1], gains[^1]) = (0, 0.5f, 0.5f);
        return survey.Extract(centre, width, _band, gains);
    }

    private static double Background(LineSet lines, double bin) => Statistics.Mean(lines.Continuum.Between((int)bin - 3, (int)bin + 5));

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
