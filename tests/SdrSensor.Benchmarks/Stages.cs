using BenchmarkDotNet.Attributes;
using SdrSensor.Sensing.Detectors;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Paper;
using SdrSensor.Sensing.Scan;
using SdrSensor.Sensing.Television;

namespace SdrSensor.Benchmarks;

/// <summary>Each stage on one 150 ms dwell of 20 MS/s, with four microphones and four spurs.</summary>
[MemoryDiagnoser]
public class Stages
{
    private readonly Dwell _dwell = Scenes.Render(new SceneReceiver { SampleRateHz = 20e6 }, Scenes.CentreHz, Throughput.Signals(4));
    private readonly DwellAnalyzer _analyzer = Scenes.Analyzer();
    private readonly IqBuffer _frame = new();
    private readonly Survey _survey = new();
    private readonly NoiseFloor _floor;
    private readonly PeakScan _peaks;
    private readonly HumpScan _humps;
    private readonly CarrierTest _carriers;
    private readonly TelevisionScan _television;
    private readonly Classifier _classifier;

    public Stages()
    {
        var settings = new SensingSettings();
        _floor = new NoiseFloor(_survey);
        _peaks = new PeakScan(_survey, _floor, settings);
        _humps = new HumpScan(_survey, _floor, _peaks);
        _carriers = new CarrierTest(_survey, _peaks, settings, Thresholds.Default);
        _television = new TelevisionScan(_survey, _floor, _peaks, _carriers, ChannelPlan.BuiltIn[0]);
        _classifier = new Classifier(_survey, _peaks, new Envelope(_survey, _peaks), _carriers, settings);
        FilterBank();
        Scans();
    }

    [Benchmark]
    public void OneFft() => Fft.Of(16_384).Forward(_frame.Take(16_384));

    [Benchmark]
    public void FilterBank() => _survey.Load(_dwell);

    [Benchmark]
    public int Scans()
    {
        _floor.Estimate();
        return _humps.Find(_peaks.Find()).Count;
    }

    [Benchmark]
    public int Television() => _television.Find([]).Count;

    [Benchmark]
    public int ScansAndVerdicts()
    {
        List<Candidate> lines = _peaks.Find();
        return _classifier.Classify(lines, _humps.Find(lines), []).Count;
    }

    [Benchmark]
    public DwellResult WholeDwell() => _analyzer.Analyze(_dwell);
}
