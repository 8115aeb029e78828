using BenchmarkDotNet.Attributes;
using SdrSensor.Sensing.Account;
using SdrSensor.Sensing.Find;
using SdrSensor.Sensing.Measure;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Paper;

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
    private readonly Finder _finder;
    private readonly Bench _bench;
    private readonly Findings _findings;

    public Stages()
    {
        var settings = new SensingSettings();
        _floor = new NoiseFloor(_survey);
        _finder = new Finder(_survey, _floor, settings, ChannelPlan.BuiltIn[0]);
        _bench = new Bench(_survey, _floor, settings, Thresholds.Default);
        FilterBank();
        _floor.Estimate();
        _findings = _finder.Find();
    }

    [Benchmark]
    public void OneFft() => Fft.Of(16_384).Forward(_frame.Take(16_384));

    [Benchmark]
    public void FilterBank() => _survey.Load(_dwell, null);

    [Benchmark]
    public int Find()
    {
        _floor.Estimate();
        return _finder.Find().Humps.Count;
    }

    [Benchmark]
    public double Television() => _findings.Slices.Sum(slice => _bench.CyclicPrefix.Measure(slice.Channel, anyWidth: false).Statistic);

    [Benchmark]
    public int MeasureExplainAndAccount() => Accountant.Settle(new Measurements(_findings with { Slices = [] }, _bench, Recall.Empty)).Emitters.Count;

    [Benchmark]
    public DwellResult WholeDwell() => _analyzer.Analyze(_dwell);
}
