namespace SdrSensor.Sensing.Find;

/// <summary>How the whole passband rises and falls from frame to frame, whatever narrow signals do: a low quantile over samples of it.</summary>
internal sealed class BroadbandLevel
{
    private const int Samples = 12;
    private const int WidestSample = 32;

    // Signals may fill two thirds of the passband without moving it.
    private const double Quantile = 1 / 3.0;

    private readonly FloatBuffer _levels = new();
    private readonly FloatBuffer _energies = new();
    private readonly FloatBuffer _samples = new();
    private readonly float[] _means = new float[Samples];
    private int _frames;
    private float _usual;

    /// <summary>For each frame, the level over that of the median frame.</summary>
    public ReadOnlySpan<float> Levels => _levels.Take(_frames);

    /// <param name="bank">The frames.</param>
    /// <param name="isAllOneSignal">Whether the view is so narrow that one microphone's speech can fill it. Every level is then 1.</param>
    public void Measure(FilterBank bank, bool isAllOneSignal)
    {
        _frames = bank.FrameCount;
        Span<float> levels = _levels.Take(_frames);
        if (isAllOneSignal)
        {
            levels.Fill(1);
            return;
        }

        Span<float> ratios = _samples.Take(_frames * Samples);
        for (int s = 0; s < Samples; s++)
        {
            ReadOnlySpan<float> energies = bank.EnergiesOf(StartOf(bank, s), WidthOf(bank), _energies);
            _means[s] = (float)Statistics.Sum(energies) + float.Epsilon;
            for (int f = 0; f < _frames; f++)
            {
                ratios[(f * Samples) + s] = energies[f] / _means[s];
            }
        }

        for (int f = 0; f < _frames; f++)
        {
            levels[f] = Statistics.Quantile(ratios.Slice(f * Samples, Samples), Quantile);
        }

        _usual = Statistics.Median(levels) + float.Epsilon;
        System.Numerics.Tensors.TensorPrimitives.Divide(levels, _usual, levels);
    }

    public void MeasureAgain(FilterBank bank, int frame) => _levels.Take(_frames)[frame] = Of(bank, frame) / _usual;

    private static int WidthOf(FilterBank bank) => Math.Min(WidestSample, bank.Bins / (Samples + 2));

    private static int StartOf(FilterBank bank, int sample) => (sample + 1) * bank.Bins / (Samples + 2);

    private float Of(FilterBank bank, int frame)
    {
        Span<float> ratios = stackalloc float[Samples];
        IqSpan bins = bank.Frame(frame);
        for (int s = 0; s < Samples; s++)
        {
            ratios[s] = (float)IqMath.Energy(bins.Slice(StartOf(bank, s), WidthOf(bank))) / _means[s];
        }

        return Statistics.Quantile(ratios, Quantile);
    }
}
