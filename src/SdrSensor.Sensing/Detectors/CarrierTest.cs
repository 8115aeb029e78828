using SdrSensor.Sensing.Paper;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>The verdict on one line: offset correction, T_p beside T_a, then the tests that the paper lacks.</summary>
internal sealed class CarrierTest(Survey survey, PeakScan peaks, SensingSettings settings, Thresholds thresholds)
{
    private const double DcHz = 10;

    // Wander is all that tells the paper's microphone from a CW, and the weakest real spurs wander most.
    private const double WanderMarginDb = 2.5;

    private readonly IqBuffer _band = new();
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
        if (spur.Cn0DbHz < settings.MinimumCn0DbHz)
        {
            return spur with { DecidedBy = [atDc ? Evidence.Dc : Evidence.Weak] };
        }

        // Sidebands come first: in speech the carrier line comes and goes, though the transmitter does not.
        bool keyed = _keying.IsKeyed(carrier, line.Noise);
        if (!atDc && _sidebands.Find(spur.FrequencyHz) is { } found && (!keyed || found.ToneHz > 15_000))
        {
            return spur with { Class = EmitterClass.Microphone, BandwidthHz = 2 * found.ToneHz, DecidedBy = [Evidence.Sidebands], Borderline = found.Margin < 2.5 };
        }

        if (keyed)
        {
            return spur with { Class = EmitterClass.Other, DecidedBy = [Evidence.Keyed], Borderline = spur.Cn0DbHz < settings.MinimumCn0DbHz + 6 };
        }

        (double tpLimit, double taLimit) = thresholds.At(spur.Cn0DbHz);
        string[] rejectedCw = (spur.Tp > tpLimit, spur.Ta > taLimit) switch
        {
            (true, true) => [Evidence.Tp, Evidence.Ta],
            (true, false) => [Evidence.Tp],
            (false, true) => [Evidence.Ta],
            _ => [],
        };
        double wanderHz = Wander.RmsHz(carrier);
        return rejectedCw.Length > 0 && wanderHz >= settings.SpurWanderHz && spur.Cn0DbHz >= settings.MinimumCn0DbHz + WanderMarginDb
            ? spur with { Class = EmitterClass.Microphone, BandwidthHz = Math.Max(200, 4 * wanderHz), DecidedBy = rejectedCw, Borderline = wanderHz < 2 * settings.SpurWanderHz }
            : spur with { DecidedBy = [atDc ? Evidence.Dc : Evidence.Steady] };
    }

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
