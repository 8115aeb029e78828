using System.Numerics;
using SdrSensor.Sensing.Paper;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>The verdict on one line: offset correction, T_p beside T_a, then the tests that the paper lacks.</summary>
internal sealed class CarrierTest(Survey survey, PeakScan peaks, SensingSettings settings, Thresholds thresholds)
{
    private const double DcHz = 10;
    private const double NearDcHz = 1200;
    private const double SpeechTopHz = 3000;
    private const double NearCarrierMs = 1;

    // Two equal carriers give 1.5, and one that is on half the time gives 2.
    private const double SteadyKurtosis = 1.2;
    private const double KeyedKurtosis = 1.7;

    // Wander is all that tells the paper's microphone from a CW, and the weakest real spurs wander most.
    private const double WanderMarginDb = 2.5;

    // Part of a microphone's power is not in its carrier.
    private const double SidebandAllowanceDb = 2;

    private readonly IqBuffer _band = new();
    private readonly IqBuffer _sums = new();
    private readonly OffsetCorrection _correction = new(settings.Paper);
    private readonly TpDetector _tp = new(settings.Paper);
    private readonly TaDetector _ta = new(settings.Paper);
    private readonly Keying _keying = new(survey);
    private readonly Deviation _deviation = new();
    private readonly TwoTones _twoTones = new();
    private readonly FmSidebands _sidebands = new(survey, peaks, settings);

    /// <summary>The line's exact frequency and the paper's statistics, as a spur until something says otherwise.</summary>
    public Emitter Measure(Candidate line) => Measure(line, out _);

    /// <param name="line">The line.</param>
    /// <param name="isInComb">Whether it has evenly spaced neighbours that are no FM. Their phases can mimic sound, though not a tone key.</param>
    public Emitter Judge(Candidate line, bool isInComb = false)
    {
        Emitter spur = Measure(line, out Baseband carrier);
        bool atDc = Math.Abs(spur.FrequencyHz - survey.CentreHz) < DcHz;
        if (spur.Cn0DbHz < settings.MinimumCn0DbHz - SidebandAllowanceDb)
        {
            return spur with { DecidedBy = [atDc ? Evidence.Dc : Evidence.Weak] };
        }

        // Sidebands come first: in speech the carrier line comes and goes, though the transmitter does not.
        bool keyed = _keying.IsKeyed(carrier, line.Noise);
        if (_sidebands.Find(spur.FrequencyHz, followSound: false) is { } found && (!(keyed || isInComb || atDc) || found.IsToneKey))
        {
            // A receiver's own pickup can put any tone on its DC line, so a radio should look again.
            return atDc ? WithSidebands(spur, found) with { Borderline = true } : WithSidebands(spur, found);
        }

        // Speech swings a carrier out of its own band, which is keying only if a wider band shows it too.
        string[] rejectedCw = RejectedCw(spur);
        int around = survey.BinsIn(Emitter.MicrophoneChannelHz / 4);
        if (
            rejectedCw.Length > 0
            && !atDc
            && !isInComb
            && _deviation.Find(carrier, line.Noise) is { } sound
            && !_twoTones.Explain(carrier, line.Noise)
            && !(keyed && _keying.Fluctuates(line.NearestBin - around, line.NearestBin + around, line.Power))
        )
        {
            return WithSound(spur with { DecidedBy = rejectedCw }, sound);
        }

        if (keyed && spur.Cn0DbHz >= settings.MinimumCn0DbHz)
        {
            return spur with
            {
                Class = EmitterClass.Other,
                DecidedBy = [Evidence.Keyed],
                Borderline = spur.Cn0DbHz < settings.MinimumCn0DbHz + 6,
            };
        }

        double wanderHz = Wander.RmsHz(carrier);
        if (
            rejectedCw.Length > 0
            && Wanders(spur, wanderHz) is { } microphone
            && !IsNoisyDc(carrier, spur.FrequencyHz, line.Noise)
            && !_twoTones.Explain(carrier, line.Noise)
        )
        {
            // A neighbour can fill a keyed carrier's gaps, in which its phase is noise. Close to the carrier the gaps still show.
            return KurtosisOver(NearCarrierMs, carrier, line.Noise).Value < KeyedKurtosis
                ? microphone
                : microphone with
                {
                    Class = EmitterClass.Other,
                    DecidedBy = [Evidence.Keyed],
                };
        }

        return (wanderHz >= settings.SpurWanderHz && !atDc ? FindToneKey(line) : null)
            ?? (rejectedCw.Length > 0 ? FindUnder(spur, carrier, line.Noise) : null)
            ?? spur with
            {
                DecidedBy = [atDc ? Evidence.Dc : Evidence.Steady],
            };
    }

    /// <summary>A microphone, if a narrow hump is a carrier moved by sound, or has a tone key that moves with it.</summary>
    public Emitter? FindSound(Candidate hump) =>
        _deviation.Find(Lock(hump, out _), hump.Noise) is { } sound ? WithSound(Measure(hump), sound) : FindToneKey(hump);

    /// <summary>T_p,0 for a line. Only evaluation asks for it.</summary>
    public double FullKl(Candidate line) =>
        Measure(line, out Baseband carrier).Tp is { } tp
            ? FullKlStatistic.Measure(_tp.Segments, tp, line.Noise * carrier.RateHz)
            : double.NaN;

    /// <summary>The line with its carrier at 0 Hz, valid until the next call.</summary>
    public Baseband Lock(Candidate line, out double frequencyHz)
    {
        Baseband carrier = survey.Extract(line.NearestBin, survey.WidthFor(settings.Paper.ReachHz + (1.5 * survey.BinHz)), _band);
        IqMath.Mix(carrier.Samples, (line.NearestBin - line.Bin) * survey.BinHz / carrier.RateHz);
        frequencyHz = survey.FrequencyOf(line.Bin) + _correction.Correct(carrier, line.Noise * carrier.RateHz, 0.7 * survey.BinHz);
        return carrier;
    }

    private Emitter? FindToneKey(Candidate carrier) =>
        _sidebands.Find(survey.FrequencyOf(carrier.Bin), followSound: true) is { } found ? WithSidebands(Measure(carrier), found) : null;

    private Emitter? Wanders(Emitter carrier, double wanderHz) =>
        wanderHz >= settings.SpurWanderHz && carrier.Cn0DbHz >= settings.MinimumCn0DbHz + WanderMarginDb
            ? carrier with
            {
                Class = EmitterClass.Microphone,
                BandwidthHz = Math.Max(200, 4 * wanderHz),
                DecidedBy = RejectedCw(carrier),
                Borderline = wanderHz < 2 * settings.SpurWanderHz,
            }
            : null;

    /// <summary>
    /// A microphone within a few bins of a stronger spur. Taking the steady line away leaves a second carrier, with a
    /// constant envelope; what drift, hum or AM leave behind has none.
    /// </summary>
    private Emitter? FindUnder(Emitter spur, Baseband band, double noiseDensity)
    {
        const double BlockMs = 0.5;
        const double LeastOverSpur = 0.02;
        const double LeastOverDistantSpur = 0.002;
        const double DistantHz = 500;
        Complex line = IqMath.RemoveMean(band.Samples);
        double offsetHz = _correction.Correct(band, noiseDensity * band.RateHz, 3 * survey.BinHz);
        (double kurtosis, double power, _) = KurtosisOver(BlockMs, band, noiseDensity);

        // A neighbouring line leaks through such short blocks with a steady envelope too, but not through longer ones.
        if (KurtosisOver(4 * BlockMs, band, noiseDensity).Power < 0.7 * power)
        {
            return null;
        }

        Emitter second = spur with
        {
            FrequencyHz = spur.FrequencyHz + offsetHz,
            Cn0DbHz = Statistics.ToDb(power / noiseDensity),
            PowerDbfs = Statistics.ToDb(power),
        };
        return !(kurtosis < SteadyKurtosis)
            || power < (Math.Abs(offsetHz) > DistantHz ? LeastOverDistantSpur : LeastOverSpur) * line.Norm()
            || second.Cn0DbHz < settings.MinimumCn0DbHz
            || survey.BlankedFrames > 0
                ? null
            : _sidebands.Find(second.FrequencyHz, followSound: false, spur.FrequencyHz) is { IsToneKey: true } found
                ? WithSidebands(second, found)
            : Wanders(second, Wander.RmsHz(band) / 2); // What is left of the spur adds wander of its own.
    }

    /// <summary>The 1/f noise on a DC line makes it wander, but in amplitude too. A microphone there is steady, with that line or without it.</summary>
    private bool IsNoisyDc(Baseband carrier, double frequencyHz, double noiseDensity)
    {
        const double LessDcKurtosis = 1.5;
        if (Math.Abs(frequencyHz - survey.CentreHz) > NearDcHz || KurtosisOver(NearCarrierMs, carrier, noiseDensity).Value < SteadyKurtosis)
        {
            return false;
        }

        Baseband means = carrier.Averaged(NearCarrierMs / 4, _sums);
        IqMath.Mix(means.Samples, (frequencyHz - survey.CentreHz) / means.RateHz);
        IqMath.RemoveMean(means.Samples);
        return Kurtosis.Of(means, noiseDensity, means.RateHz).Value > LessDcKurtosis;
    }

    /// <summary>The kurtosis of a band's means over blocks of time.</summary>
    private Kurtosis KurtosisOver(double blockMs, Baseband band, double noiseDensity)
    {
        Baseband means = band.Averaged(blockMs, _sums);
        return Kurtosis.Of(means, noiseDensity, means.RateHz);
    }

    private static Emitter WithSound(Emitter carrier, Deviation.Finding sound) =>
        carrier with
        {
            Class = EmitterClass.Microphone,
            BandwidthHz = 2 * ((2 * sound.RmsHz) + SpeechTopHz),
            DecidedBy = [.. carrier.DecidedBy, Evidence.Deviation],
            Borderline = sound.Margin < 2,
        };

    private static Emitter WithSidebands(Emitter carrier, FmSidebands.Finding found) =>
        carrier with
        {
            Class = EmitterClass.Microphone,
            BandwidthHz = 2 * Math.Max(SpeechTopHz, found.ToneHz),
            DecidedBy = [Evidence.Sidebands],
            Borderline = found.Margin < 2.5,
        };

    /// <summary>Which of the paper's two tests say that this is not a pure CW.</summary>
    private string[] RejectedCw(Emitter carrier)
    {
        (double tpLimit, double taLimit) = thresholds.At(carrier.Cn0DbHz);
        return (carrier.Tp > tpLimit, carrier.Ta > taLimit) switch
        {
            (true, true) => [Evidence.Tp, Evidence.Ta],
            (true, false) => [Evidence.Tp],
            (false, true) => [Evidence.Ta],
            _ => [],
        };
    }

    private Emitter Measure(Candidate line, out Baseband carrier)
    {
        carrier = Lock(line, out double frequencyHz);
        return new Emitter(frequencyHz, EmitterClass.Spur, Math.Ceiling(1 / carrier.Seconds), line.Cn0DbHz, Statistics.ToDb(line.Power))
        {
            Tp = _tp.Measure(carrier, line.Noise * carrier.RateHz),
            Ta = _ta.Measure(carrier),
        };
    }
}
