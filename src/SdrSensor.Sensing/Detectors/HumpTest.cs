using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// The verdict on a hump. Steady energy as wide as a microphone is a microphone, unless it can be shown to be
/// something else: keyed, a comb of unrelated lines, a narrow band of noise, or too wide.
/// </summary>
internal sealed class HumpTest(Survey survey, PeakScan peaks, Envelope envelope, CombTest combs, CarrierTest carriers, SensingSettings settings)
{
    private const double NarrowestSpeechHz = 11_000;
    private const double NoiseKurtosis = 1.5;
    private const double FmKurtosis = 1.25;
    private const double KeyedKurtosis = 1.82;
    private const double PulsedKurtosis = 2.5;
    private const double TrustedKurtosisError = 0.05;

    // A narrow hump of noise is a dirty oscillator, such as a switching supply's. Past this it is taken for a transmission.
    private const double StrongestNoisySpurDbHz = 55;

    // The harmonics of a jittery supply are true FM, a few kHz wide, up to 43 dB-Hz. Under this only a tone key proves a microphone.
    private const double WeakestNarrowDbHz = 45;

    // A comb has most of its power in lines that fill little of its width.
    private const double CombPowerShare = 0.7;
    private const double CombFill = 0.1;
    private const double HollowShare = 0.35;
    private const double HidingLineDbHz = 45;

    // The tails of a weak hump are lost in the floor.
    private const double UnseenTailsDb = 1;

    // A hump this far under a line at its middle is the line's phase noise.
    private const double SkirtOverLine = 0.005;
    private const double NarrowSkirtOverLine = 0.05;
    private const double NarrowSkirtHz = 25_000;
    private const double ShoulderOverLine = 0.25;
    private const double ShoulderBins = 8;
    private const double LopsidedShare = 0.2;

    private readonly Keying _keying = new(survey);

    /// <summary>How many bins each side of a hump may still hold some of it.</summary>
    public static int Margin(Candidate hump) => 2 + (hump.Width / 4);

    /// <summary>Whether a hump is a line's own phase noise: far weaker than the line, and as strong on one side of it as on the other.</summary>
    public bool IsSkirt(Candidate hump, Candidate line)
    {
        bool isShoulder = hump.Width <= ShoulderBins;
        if (
            Math.Abs(line.Bin - hump.Bin) >= Math.Max(0.75 * hump.Width, line.Width + 4)
            || hump.Power
                >= line.Power
                    * (
                        isShoulder ? ShoulderOverLine
                        : hump.Width * survey.BinHz < NarrowSkirtHz ? NarrowSkirtOverLine
                        : SkirtOverLine
                    )
        )
        {
            return false;
        }

        int near = (line.Width / 2) + 1;
        int far = Math.Max(hump.High - line.NearestBin, line.NearestBin - hump.Low) + 1;
        double above = Statistics.Mean(peaks.Continuum.Between(line.NearestBin + near + 1, line.NearestBin + far + 1));
        double below = Statistics.Mean(peaks.Continuum.Between(line.NearestBin - far, line.NearestBin - near));
        double sigma = Math.Max(above, below) * survey.RelativeSigma * Math.Sqrt(2 * FilterBank.BinCorrelation / Math.Max(1, far - near));
        return isShoulder || Math.Abs(above - below) < Math.Max(4 * sigma, LopsidedShare * (above + below - (2 * hump.Noise)));
    }

    /// <param name="hump">The hump.</param>
    /// <param name="inside">The lines that stand on it or beside it.</param>
    /// <returns>Null where the hump is too weak to matter.</returns>
    public Emitter? Judge(Candidate hump, List<Candidate> inside) =>
        JudgeShape(hump, inside) switch
        {
            { DecidedBy: [Evidence.Keyed] } keyed when inside.Count > 0 && IsFmUnder(inside[0], hump) => keyed with
            {
                Class = EmitterClass.Microphone,
                DecidedBy = [Evidence.Envelope],
            },
            { DecidedBy: [Evidence.NoiseLike] } noise when carriers.FindSound(hump) is { } sound => noise with
            {
                Class = EmitterClass.Microphone,
                BandwidthHz = sound.BandwidthHz,
                DecidedBy = sound.DecidedBy,
                Borderline = sound.Borderline,
            },
            var verdict => verdict,
        };

    private bool IsFmUnder(Candidate spur, Candidate hump) =>
        envelope.IsFmUnderSpur(hump.Low - Margin(hump), hump.High + Margin(hump), hump.Noise, carriers.Measure(spur).FrequencyHz);

    private Emitter? JudgeShape(Candidate hump, List<Candidate> inside)
    {
        double nearCentre = Math.Max(2, hump.Width / 10.0);
        List<Candidate> strangers = inside.FindAll(line =>
            Math.Abs(line.Bin - hump.Bin) > nearCentre && !combs.HasEnergyOpposite(line, hump.Bin)
        );
        double power = hump.Power + inside.Except(strangers).Sum(line => line.Power);
        double cn0DbHz = Statistics.ToDb(power / hump.Noise);
        if (cn0DbHz < settings.MinimumCn0DbHz - UnseenTailsDb)
        {
            return null;
        }

        (int low, int high) = Occupied(hump, 0.99);
        double widthHz = (high - low + 1) * survey.BinHz;
        var emitter = new Emitter(survey.FrequencyOf(hump.Bin), EmitterClass.Other, widthHz, cn0DbHz, Statistics.ToDb(power))
        {
            Borderline = hump.Cn0DbHz < settings.MinimumCn0DbHz + 3,
        };

        // Speech can swing the carrier out of a weak hump's few bins, so keying has to show in a wider band too.
        int margin = Margin(hump);
        int wider = Math.Max(margin, survey.BinsIn(50_000) - (hump.Width / 2));
        if (
            _keying.Fluctuates(hump.Low - margin, hump.High + margin, power)
            && _keying.Fluctuates(hump.Low - wider, hump.High + wider, power)
        )
        {
            return emitter with { DecidedBy = [Evidence.Keyed] };
        }

        if (widthHz > HumpScan.WidestHz)
        {
            return emitter with { DecidedBy = [Evidence.Energy] };
        }

        // A notch harms the envelope more than a weak stranger does.
        strangers.RemoveAll(line => line.Power < hump.Power / 5);
        Envelope.Shape shape = envelope.Examine(hump.Low - margin, hump.High + margin, hump.Noise, strangers);
        (int coreLow, int coreHigh) = Occupied(hump, 0.8);
        bool isNarrow = (coreHigh - coreLow + 1) * survey.BinHz < NarrowestSpeechHz;
        if (shape.IsFm && shape.Power > 0.5 * hump.Power && !(isNarrow && cn0DbHz < WeakestNarrowDbHz))
        {
            return emitter with { Class = EmitterClass.Microphone, FrequencyHz = shape.CentreHz, DecidedBy = [Evidence.Envelope] };
        }

        double carrierPower = inside
            .Where(line => Math.Abs(line.Bin - hump.Bin) <= nearCentre)
            .Select(line => line.Power)
            .DefaultIfEmpty()
            .Max();
        bool isSparse = shape.Power - carrierPower > CombPowerShare * (power - carrierPower) && shape.FilledHz < CombFill * widthHz;

        // Beside a strong line the peak scan misses weaker ones, and they add up to a hump with nothing between them.
        bool isHollow =
            inside.Exists(line => line.Power > hump.Power / 2 && line.Cn0DbHz > HidingLineDbHz)
            && shape.SmoothDensity * widthHz < HollowShare * hump.Power;
        if (isHollow || (isSparse && (shape.Whole.Value > FmKurtosis || shape.FilledHz < survey.BinHz)))
        {
            return emitter with { Class = EmitterClass.Spur, Borderline = false, DecidedBy = [Evidence.Comb] };
        }

        // Pulses too short for the frames show in the envelope. So does fast on-off keying, which has half its power in a carrier.
        // Only a strong signal can show it, since real noise is impulsive too.
        if (
            !isNarrow
            && shape.Whole.Sigma < TrustedKurtosisError
            && shape.Whole.Value - (3 * shape.Whole.Sigma) > (carrierPower > 0.35 * power ? KeyedKurtosis : PulsedKurtosis)
        )
        {
            return emitter with { DecidedBy = [Evidence.Keyed] };
        }

        if (
            isNarrow
            && (cn0DbHz < WeakestNarrowDbHz || envelope.Measure(coreLow - 2, coreHigh + 2, hump.Noise, strangers).Value > NoiseKurtosis)
        )
        {
            return emitter with
            {
                Class = cn0DbHz < StrongestNoisySpurDbHz ? EmitterClass.Spur : EmitterClass.Other,
                Borderline = false,
                DecidedBy = [Evidence.NoiseLike],
            };
        }

        // A narrow hump under a line may be that line's own noise, which is for the carrier's tests to say.
        return isNarrow && carrierPower > 3 * hump.Power
            ? null
            : emitter with
            {
                Class = EmitterClass.Microphone,
                DecidedBy = [Evidence.Spread],
            };
    }

    /// <summary>The bins that hold a share of the hump's continuum.</summary>
    private (int Low, int High) Occupied(Candidate hump, double share)
    {
        double tail = (1 - share) / 2 * hump.Power / survey.BinHz;
        double fromLow = 0;
        double fromHigh = 0;
        (int low, int high) = (hump.Low, hump.High);
        while (low < high && (fromLow += peaks.Continuum[low] - hump.Noise) < tail)
        {
            low++;
        }

        while (high > low && (fromHigh += peaks.Continuum[high] - hump.Noise) < tail)
        {
            high--;
        }

        return (low, high);
    }
}
