using System.Numerics;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Sensing.Measure;

/// <summary>What the paper measures of a line.</summary>
/// <param name="FrequencyHz">Its frequency, after offset correction.</param>
/// <param name="ResolutionHz">The width that a pure CW has over the dwell.</param>
/// <param name="Tp">T_p.</param>
/// <param name="Ta">T_a.</param>
/// <param name="RejectedCwBy">Which of the two say that it is not a pure CW.</param>
internal sealed record PaperReading(double FrequencyHz, double ResolutionHz, double Tp, double Ta, IReadOnlyList<string> RejectedCwBy);

/// <summary>The paper's path for one line: decimation, offset correction, then T_p beside T_a.</summary>
internal sealed class CarrierMeter(Survey survey, SensingSettings settings, Thresholds thresholds)
{
    private readonly IqBuffer _band = new();
    private readonly IqBuffer _sums = new();
    private readonly OffsetCorrection _correction = new(settings.Paper);
    private readonly TpDetector _tp = new(settings.Paper);
    private readonly TaDetector _ta = new(settings.Paper);
    private Candidate? _locked;
    private int _lockedLength;
    private double _lockedHz;

    private int Width => survey.WidthFor(settings.Paper.ReachHz + (1.5 * survey.BinHz));

    /// <summary>The line with its carrier at 0 Hz. It is kept until another line is asked for, and must not be changed.</summary>
    public Baseband Lock(Candidate line)
    {
        if (line != _locked)
        {
            Baseband carrier = survey.Extract(line.NearestBin, Width, _sums);
            IqMath.Mix(carrier.Samples, (line.NearestBin - line.Bin) * survey.BinHz / carrier.RateHz);
            _lockedHz = survey.FrequencyOf(line.Bin) + _correction.Correct(carrier, line.Noise * carrier.RateHz, 0.7 * survey.BinHz);
            _lockedLength = carrier.Length;
            _locked = line;
            carrier.Samples.CopyTo(_band.Take(_lockedLength));
        }

        return new Baseband(_band.Take(_lockedLength), Width * survey.BinHz, survey.BlankedFrames > 0 ? survey.Blanked : default);
    }

    public PaperReading Read(Candidate line)
    {
        Baseband carrier = Lock(line);
        double tp = _tp.Measure(carrier, line.Noise * carrier.RateHz);
        double ta = _ta.Measure(carrier);
        (double tpLimit, double taLimit) = thresholds.At(line.Cn0DbHz);
        string[] rejections = (tp > tpLimit, ta > taLimit) switch
        {
            (true, true) => [Evidence.Tp, Evidence.Ta],
            (true, false) => [Evidence.Tp],
            (false, true) => [Evidence.Ta],
            _ => [],
        };
        return new PaperReading(_lockedHz, Math.Ceiling(1 / carrier.Seconds), tp, ta, rejections);
    }

    /// <summary>T_p,0 for a line. Only evaluation asks for it.</summary>
    public double FullKl(Candidate line) => FullKlStatistic.Measure(_tp.Segments, Read(line).Tp, line.Noise * Lock(line).RateHz);

    /// <summary>The kurtosis of a band's means over blocks of time.</summary>
    public Kurtosis KurtosisOver(double blockMs, Baseband band, double noiseDensity)
    {
        Baseband means = band.Averaged(blockMs, _sums);
        return Kurtosis.Of(means, noiseDensity, means.RateHz);
    }

    public Repetition RepetitionOf(Candidate line) => Repetition.Of(Lock(line).WithGaps.Averaged(Repetition.MeanMs, _sums), line.Noise);
}
