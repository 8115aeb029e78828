using System.Numerics;
using System.Numerics.Tensors;
using SdrSensor.Sensing.Paper;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>The verdict on one line: offset correction, T_p beside T_a, then the tests that the paper lacks.</summary>
internal sealed class CarrierTest(Survey survey, PeakScan peaks, SensingSettings settings, Thresholds thresholds)
{
    private const double DcHz = 10, SpeechTopHz = 3000;

    // Wander is all that tells the paper's microphone from a CW, and the weakest real spurs wander most.
    private const double WanderMarginDb = 2.5;

    // Part of a microphone's power is not in its carrier.
    private const double SidebandAllowanceDb = 1.5;

    private readonly IqBuffer _band = new(), _sums = new();
    private readonly OffsetCorrection _correction = new(settings.Paper);
    private readonly TpDetector _tp = new(settings.Paper);
    private readonly TaDetector _ta = new(settings.Paper);
    private readonly Keying _keying = new(survey);
    private readonly FmSidebands _sidebands = new(survey, peaks, settings);

    /// <summary>The line's exact frequency and the paper's statistics, as a spur until something says otherwise.</summary>
    public Emitter Measure(Candidate line) => Measure(line, out _);

    public Emitter Judge(Candidate line)
    {
        Emitter spur = Measure(line, out Baseband carrier);
        bool atDc = Math.Abs(spur.FrequencyHz - survey.CentreHz) < DcHz;
        if (spur.Cn0DbHz < settings.MinimumCn0DbHz - SidebandAllowanceDb)
        {
            return spur with { DecidedBy = [atDc ? Evidence.Dc : Evidence.Weak] };
        }

        // Sidebands come first: in speech the carrier line comes and goes, though the transmitter does not.
        bool keyed = _keying.IsKeyed(carrier, line.Noise);
        if (!atDc && _sidebands.Find(spur.FrequencyHz, followSound: false) is { } found && (!keyed || found.ToneHz > FmSidebands.AudioTopHz))
        {
            return WithSidebands(spur, found);
        }

        if (keyed && spur.Cn0DbHz >= settings.MinimumCn0DbHz)
        {
            return spur with { Class = EmitterClass.Other, DecidedBy = [Evidence.Keyed], Borderline = spur.Cn0DbHz < settings.MinimumCn0DbHz + 6 };
        }

        if (!atDc && Deviation.RmsHz(carrier) is var deviationHz and >= Deviation.QuietestSoundHz)
        {
            return spur with { Class = EmitterClass.Microphone, BandwidthHz = 2 * ((2 * deviationHz) + SpeechTopHz), DecidedBy = [.. RejectedCw(spur), Evidence.Deviation] };
        }

        string[] rejectedCw = RejectedCw(spur);
        double wanderHz = Wander.RmsHz(carrier);
        return rejectedCw.Length > 0 && Wanders(spur, wanderHz) is { } microphone
            ? microphone
            : (wanderHz >= settings.SpurWanderHz && !atDc ? FindToneKey(line) : null)
                ?? (rejectedCw.Length > 0 ? FindUnder(spur, carrier, line.Noise) : null)
                ?? spur with { DecidedBy = [atDc ? Evidence.Dc : Evidence.Steady] };
    }

    /// <summary>A microphone, if a carrier that is too weak to be judged by its own movement has a tone key that moves with it.</summary>
    public Emitter? FindToneKey(Candidate carrier) =>
        _sidebands.Find(survey.FrequencyOf(carrier.Bin), followSound: true) is { } found ? WithSidebands(Measure(carrier), found) : null;

    /// <summary>T_p,0 for a line. Only evaluation asks for it.</summary>
    public double FullKl(Candidate line) => Measure(line, out Baseband carrier).Tp is { } tp ? FullKlStatistic.Measure(_tp.Segments, tp, line.Noise * carrier.RateHz) : double.NaN;

    /// <summary>The line with its carrier at 0 Hz, valid until the next call.</summary>
    public Baseband Lock(Candidate line, out double frequencyHz)
    {
        Baseband carrier = survey.Extract(line.NearestBin, survey.WidthFor(settings.Paper.ReachHz + (1.5 * survey.BinHz)), _band);
        IqMath.Mix(carrier.Samples, (line.NearestBin - line.Bin) * survey.BinHz / carrier.RateHz);
        frequencyHz = survey.FrequencyOf(line.Bin) + _correction.Correct(carrier, line.Noise * carrier.RateHz, 0.7 * survey.BinHz);
        return carrier;
    }

    private Emitter? Wanders(Emitter carrier, double wanderHz) => wanderHz >= settings.SpurWanderHz && carrier.Cn0DbHz >= settings.MinimumCn0DbHz + WanderMarginDb
        ? carrier with { Class = EmitterClass.Microphone, BandwidthHz = Math.Max(200, 4 * wanderHz), DecidedBy = RejectedCw(carrier), Borderline = wanderHz < 2 * settings.SpurWanderHz }
        : null;

    /// <summary>
    /// A microphone within a bin or two of a stronger spur. Taking the steady line away leaves a second carrier, with a
    /// constant envelope; what drift, hum or AM leave behind has none.
    /// </summary>
    private Emitter? FindUnder(Emitter spur, Baseband band, double noiseDensity)
    {
        const double BlockMs = 0.5, SteadyKurtosis = 1.2, LeastOverSpur = 0.02;
        Complex line = IqMath.Sum(band.Samples) / band.Length;
        TensorPrimitives.Subtract(band.Samples.Re, (float)line.Real, band.Samples.Re);
        TensorPrimitives.Subtract(band.Samples.Im, (float)line.Imaginary, band.Samples.Im);
        double offsetHz = _correction.Correct(band, noiseDensity * band.RateHz, 2 * survey.BinHz);
        int block = band.SegmentLength(BlockMs), count = band.Length / block;
        IqSpan sums = _sums.Take(count);
        for (int b = 0; b < count; b++)
        {
            sums[b] = IqMath.Sum(band.Samples.Slice(b * block, block)) / block;
        }

        (double power, double kurtosis) = Envelope.Moments(new Baseband(sums, band.RateHz / block), noiseDensity * band.RateHz / block);
        Emitter second = spur with { FrequencyHz = spur.FrequencyHz + offsetHz, Cn0DbHz = Statistics.ToDb(power / noiseDensity), PowerDbfs = Statistics.ToDb(power) };
        return !(kurtosis < SteadyKurtosis) || power < LeastOverSpur * line.Norm() || second.Cn0DbHz < settings.MinimumCn0DbHz || survey.BlankedFrames > 0 ? null
            : _sidebands.Find(second.FrequencyHz, followSound: false) is { ToneHz: > FmSidebands.AudioTopHz } found ? WithSidebands(second, found)
            : Wanders(second, Wander.RmsHz(band) / 2); // What is left of the spur adds wander of its own.
    }

    private static Emitter WithSidebands(Emitter carrier, FmSidebands.Finding found) => carrier with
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
