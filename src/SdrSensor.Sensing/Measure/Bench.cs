using SdrSensor.Sensing.Paper;

namespace SdrSensor.Sensing.Measure;

/// <summary>Step 2's instruments, with their working memory. One thread uses them.</summary>
internal sealed class Bench(Survey survey, NoiseFloor floor, SensingSettings settings, Thresholds thresholds)
{
    public SensingSettings Settings => settings;

    public FloatBuffer Work { get; } = new();

    public CarrierMeter Carriers { get; } = new(survey, settings, thresholds);

    public EnvelopeMeter Envelopes { get; } = new(survey);

    public Sidebands Sidebands { get; } = new(survey);

    public Resolver Resolver { get; } = new(survey);

    public Deviation Deviation { get; } = new();

    public Sweeping Sweeping { get; } = new();

    public Keying Keying { get; } = new(survey);

    public TwoTones TwoTones { get; } = new();

    public SymbolClock SymbolClock { get; } = new(survey);

    public CyclicPrefix CyclicPrefix { get; } = new(survey, floor);
}
