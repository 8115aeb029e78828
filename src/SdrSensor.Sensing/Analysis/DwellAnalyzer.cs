using System.Numerics.Tensors;
using SdrSensor.Sensing.Account;
using SdrSensor.Sensing.Measure;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Sensing;

/// <summary>The one sensing path: a dwell in, its emitters out. It owns its working memory, so each thread needs its own.</summary>
public sealed class DwellAnalyzer
{
    private const int FewestFrames = 8;

    // A live receiver has noise in every bin. Float rounding leaves about -150 dB where a pattern has none.
    private const double DeadFloorOverMean = 1e-10;

    private readonly SensingSettings _settings;
    private readonly Survey _survey = new();
    private readonly NoiseFloor _floor;
    private readonly Finder _finder;
    private readonly Bench _bench;

    public DwellAnalyzer(SensingSettings settings, Thresholds thresholds, ChannelPlan plan)
    {
        _settings = settings;
        _floor = new NoiseFloor(_survey);
        _finder = new Finder(_survey, _floor, settings, plan);
        _bench = new Bench(_survey, _floor, settings, thresholds);
    }

    /// <summary>The last dwell's power density, in full scale squared per Hz, from -rate/2 up to +rate/2.</summary>
    public ReadOnlySpan<float> Spectrum => _survey.Psd;

    public DwellResult Analyze(Dwell dwell) => Analyze(dwell, Recall.Empty);

    /// <summary>The same, without working out again what earlier dwells have settled.</summary>
    public DwellResult Analyze(Dwell dwell, Recall recall) => Analyze(dwell, recall, ReceiverSetup.Unknown);

    /// <summary>The same, looking through what is known of the receiver's shape. Levels are still given as they were received.</summary>
    public DwellResult Analyze(Dwell dwell, Recall recall, ReceiverSetup receiver)
    {
        DwellResult result = Load(dwell, receiver.Equaliser, out bool hasFloor);
        if (!hasFloor)
        {
            return result;
        }

        Findings findings = _finder.Find(isFloorKnown: recall.KnowsFloorOf(result));
        var measurements = new Measurements(findings, _bench, recall);
        (List<Emitter> emitters, List<Hint> hints, List<Proof> proofs) = Accountant.Settle(measurements);
        result = result with
        {
            Quality = findings.IsCrowded && result.Quality != DwellQuality.Clipped ? DwellQuality.Crowded : result.Quality,
            Emitters = emitters.ConvertAll(AsReceived),
            Hints = hints.ConvertAll(hint => hint with { Microphone = AsReceived(hint.Microphone) }),
            Proofs = proofs,
            Profile = Profiler.Of(measurements, emitters),
            IsEqualised = _survey.Shape is not null,
        };
        _survey.Restore();
        return result;
    }

    /// <summary>Only the spectrum of a short dwell, to be set beside that of a full one.</summary>
    public DwellResult Glance(Dwell dwell) =>
        Load(dwell, null, out bool hasFloor) with { IsGlance = true, Profile = hasFloor ? Profiler.Of(_survey, _floor) : null };

    /// <summary>The paper's statistics for whatever lies at a frequency in the last dwell, found by the scan or not.</summary>
    public Probe ProbeAt(double frequencyHz)
    {
        double bin = _survey.BinOf(frequencyHz);
        double noise = _floor.At(bin);
        int half = _survey.BinsIn(Emitter.MicrophoneChannelHz / 2);
        int peak = (int)bin - 1 + TensorPrimitives.IndexOfMax(_survey.Psd.Between((int)bin - 1, (int)bin + 3));
        var line = new Line(peak, peak - 2, peak + 2, noise, noise);
        PaperReading measured = _bench.Carriers.Read(line);
        return new Probe(
            measured.Tp,
            measured.Ta,
            _bench.Carriers.FullKl(line),
            (Statistics.Mean(_survey.Psd.Between(peak - half, peak + half)) / noise) - 1
        );
    }

    /// <summary>The magnitude of the augmented SCF, indexed [f + reach, a + reach], of the line at a frequency in the last dwell.</summary>
    public double[,] AugmentedScfAt(double frequencyHz, int reach)
    {
        double bin = _survey.BinOf(frequencyHz);
        var segments = new SegmentDft();
        segments.Transform(
            _bench.Carriers.Lock(new Line(bin, (int)bin, (int)bin, 1, _floor.At(bin))),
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

    private Emitter AsReceived(Emitter emitter) =>
        emitter.IsWide ? emitter : emitter with { PowerDbfs = emitter.PowerDbfs + Statistics.ToDb(_survey.ShapeAt(_survey.BinOf(emitter.FrequencyHz))) };

    private DwellResult Load(Dwell dwell, Equaliser? equaliser, out bool hasFloor)
    {
        _survey.Load(dwell, equaliser);
        double step = dwell.Format switch { SampleFormat.Cf32 => 0, SampleFormat.Cs16 => 1.0 / 32_768, _ => 1.0 / 128 };
        hasFloor = false;
        var result = new DwellResult(dwell.CentreHz - (dwell.UsableHz / 2), dwell.CentreHz + (dwell.UsableHz / 2), DwellQuality.TooShort, [])
        {
            Snapshots = _survey.Snapshots,
            RoundingDensity = step * step / 6 / dwell.SampleRateHz,
            IsUnsigned = dwell.Format == SampleFormat.Cu8,
        };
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

        hasFloor = true;
        return result with
        {
            Quality =
                isClipped ? DwellQuality.Clipped
                : StoppedPartWay(noise * dwell.SampleRateHz) ? DwellQuality.Dead
                : DwellQuality.Good,
            NoiseDbfsPerHz = Statistics.ToDb(noise),
        };
    }

    /// <summary>Whether a tenth of the frames have lost even the noise.</summary>
    private bool StoppedPartWay(double noisePower) => Statistics.Quantile(_survey.Bank.FramePowers, 0.1) < noisePower / 30;
}
