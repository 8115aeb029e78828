using System.Numerics.Tensors;
using SdrSensor.Sensing.Detectors;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Paper;
using SdrSensor.Sensing.Scan;
using SdrSensor.Sensing.Television;

namespace SdrSensor.Sensing;

/// <summary>The one sensing path: a dwell in, its emitters out. It owns its working memory, so each thread needs its own.</summary>
public sealed class DwellAnalyzer
{
    private const int FewestFrames = 8;

    // A live receiver has noise in every bin. Float rounding leaves about -150 dB where a pattern has none.
    private const double DeadFloorOverMean = 1e-10;

    // What is weaker than this, on top of an alias, is the alias's own fine structure.
    private const double StrongestRidgeDbHz = 47;

    private readonly SensingSettings _settings;
    private readonly Survey _survey = new();
    private readonly NoiseFloor _floor;
    private readonly PeakScan _peaks;
    private readonly HumpScan _humps;
    private readonly DcArtefact _dc;
    private readonly CarrierTest _carriers;
    private readonly TelevisionScan _television;
    private readonly Classifier _classifier;

    public DwellAnalyzer(SensingSettings settings, Thresholds thresholds, ChannelPlan plan)
    {
        _settings = settings;
        _floor = new NoiseFloor(_survey);
        _peaks = new PeakScan(_survey, _floor, settings);
        _humps = new HumpScan(_survey, _floor, _peaks);
        var envelope = new Envelope(_survey, _peaks);
        _dc = new DcArtefact(_survey, _floor, _peaks, envelope);
        _carriers = new CarrierTest(_survey, _peaks, settings, thresholds);
        _television = new TelevisionScan(_survey, _floor, _peaks, _carriers, plan);
        _classifier = new Classifier(_survey, _peaks, envelope, _carriers, settings);
    }

    /// <summary>The last dwell's power density, in full scale squared per Hz, from -rate/2 up to +rate/2.</summary>
    public ReadOnlySpan<float> Spectrum => _survey.Psd;

    public DwellResult Analyze(Dwell dwell)
    {
        _survey.Load(dwell);
        var result = new DwellResult(
            dwell.CentreHz - (dwell.UsableHz / 2),
            dwell.CentreHz + (dwell.UsableHz / 2),
            DwellQuality.TooShort,
            []
        );
        if (_survey.GoodFrames < FewestFrames)
        {
            return result;
        }

        double clipped = Statistics.Mean(_survey.Bank.FrameClipping);
        double mean = Statistics.Mean(_survey.Psd);
        bool isClipped = clipped > _settings.ClippingLimit;
        result = result with { ClippedFraction = clipped, Quality = DwellQuality.Dead };
        if (!double.IsFinite(mean + Statistics.Sum(_survey.Bank.FramePowers)))
        {
            return result;
        }

        _floor.Estimate();
        double noise = Statistics.Median(_floor.Cells);
        if (noise <= DeadFloorOverMean * mean || TensorPrimitives.Min(_floor.Cells) <= 0)
        {
            return result with { Quality = isClipped ? DwellQuality.Clipped : DwellQuality.Dead };
        }

        List<Emitter> emitters = FindEmitters(out bool crowded);
        emitters.Sort((a, b) => a.FrequencyHz.CompareTo(b.FrequencyHz));
        return result with
        {
            Quality =
                isClipped ? DwellQuality.Clipped
                : crowded ? DwellQuality.Crowded
                : StoppedPartWay(noise * dwell.SampleRateHz) ? DwellQuality.Dead
                : DwellQuality.Good,
            Emitters = emitters,
            NoiseDbfsPerHz = Statistics.ToDb(noise),
        };
    }

    /// <summary>The paper's statistics for whatever lies at a frequency in the last dwell, found by the scan or not.</summary>
    public Probe ProbeAt(double frequencyHz)
    {
        double bin = _survey.BinOf(frequencyHz);
        double noise = _floor.At(bin);
        int half = _survey.BinsIn(Emitter.MicrophoneChannelHz / 2);
        int peak = (int)bin - 1 + TensorPrimitives.IndexOfMax(_survey.Psd.Between((int)bin - 1, (int)bin + 3));
        var line = new Candidate(peak, peak - 2, peak + 2, noise, noise);
        Emitter measured = _carriers.Measure(line);
        return new Probe(
            measured.Tp!.Value,
            measured.Ta!.Value,
            _carriers.FullKl(line),
            (Statistics.Mean(_survey.Psd.Between(peak - half, peak + half)) / noise) - 1
        );
    }

    /// <summary>The magnitude of the augmented SCF, indexed [f + reach, a + reach], of the line at a frequency in the last dwell.</summary>
    public double[,] AugmentedScfAt(double frequencyHz, int reach)
    {
        double bin = _survey.BinOf(frequencyHz);
        var segments = new SegmentDft();
        segments.Transform(
            _carriers.Lock(new Candidate(bin, (int)bin, (int)bin, 1, _floor.At(bin)), out _),
            _settings.Paper.TaSegmentMs,
            0,
            (2 * reach) + _settings.Paper.TaSmoothing
        );
        double[,] magnitudes = new double[(2 * reach) + 1, (2 * reach) + 1];
        for (int f = -reach; f <= reach; f++)
        {
            for (int a = -reach; a <= reach; a++)
            {
                magnitudes[f + reach, a + reach] = Enumerable
                    .Range(0, segments.Count)
                    .Average(s => SpectralCorrelation.AugmentedScf(segments[s], f, a, _settings.Paper).Magnitude);
            }
        }

        return magnitudes;
    }

    private List<Emitter> FindEmitters(out bool crowded)
    {
        List<Candidate> lines = _peaks.Find();
        crowded = lines.Count > _settings.MaxCandidates;
        lines = lines[..Math.Min(lines.Count, _settings.MaxCandidates)];

        List<Emitter> wide = _television.Find(lines);
        List<Candidate> humps = _dc.FindOtherHumps(_humps, lines);
        List<Emitter> emitters = [.. wide, .. _classifier.Classify(lines, humps, wide)];
        if (Bursts.Find(_survey, _floor) is { } burst && !wide.Exists(signal => signal.Overlaps(burst.FrequencyHz, burst.FrequencyHz)))
        {
            emitters.Add(burst);
        }

        if (_television.FindAlias() is { } alias)
        {
            emitters.RemoveAll(emitter =>
                emitter.Class < EmitterClass.Microphone
                && emitter.Cn0DbHz < StrongestRidgeDbHz
                && alias.Overlaps(emitter.FrequencyHz, emitter.FrequencyHz)
            );
            emitters.Add(alias);
        }

        return JoinFragments(emitters);
    }

    /// <summary>A pulsed or unevenly loaded signal comes out of the scans in pieces. Pieces that nearly touch are one emitter.</summary>
    private static List<Emitter> JoinFragments(List<Emitter> emitters)
    {
        List<Emitter> joined = [];
        foreach (Emitter piece in emitters.Where(emitter => emitter.Class == EmitterClass.Other).OrderBy(emitter => emitter.LowHz))
        {
            if (joined is [.., var last] && piece.LowHz - last.HighHz < Emitter.MicrophoneChannelHz / 2)
            {
                joined[^1] = (piece.Cn0DbHz > last.Cn0DbHz ? piece : last).Spanning(last, piece);
            }
            else
            {
                joined.Add(piece);
            }
        }

        return [.. emitters.Where(emitter => emitter.Class != EmitterClass.Other), .. joined];
    }

    /// <summary>Whether a tenth of the frames have lost even the noise.</summary>
    private bool StoppedPartWay(double noisePower) => Statistics.Quantile(_survey.Bank.FramePowers, 0.1) < noisePower / 30;
}
