namespace SdrSensor.Sensing.Measure;

/// <summary>A band's spectrum over the whole dwell under a Hann window, which parts lines 20 Hz apart. 0 Hz is in the middle.</summary>
internal sealed class TaperedSpectrum
{
    private readonly IqBuffer _bins = new();
    private readonly FloatBuffer _power = new();
    private readonly FloatBuffer _window = new();
    private int _samples;
    private int _length;

    /// <summary>How many cells each side of a line its main lobe takes.</summary>
    public int Lobe => (int)Math.Ceiling(2.0 * _length / _samples);

    /// <summary>The cells add up to the band's power.</summary>
    public Span<float> Power => _power.Take(_length);

    public void Load(Baseband band)
    {
        Span<float> window = _window.Take(band.Length);
        IqSpan bins = _bins.Take(_length = Fft.AtLeast(band.Length).Length);
        if (_samples != band.Length)
        {
            // The alternating sign moves 0 Hz to the middle.
            _samples = band.Length;
            for (int n = 0; n < window.Length; n++)
            {
                window[n] = (1 - MathF.Cos(MathF.Tau * n / window.Length)) * (n % 2 == 0 ? 0.5f : -0.5f);
            }
        }

        bins.Clear();
        IqMath.Weight(band.Samples, window, MathF.Sqrt(8f / 3 / _samples / _length), bins);
        Fft.Of(_length).Forward(bins);
        IqMath.Power(bins, Power);
    }

    /// <summary>The strongest line within some cells of the middle, which is then cleared.</summary>
    public (int Cell, double Power) TakeStrongest(int within = int.MaxValue)
    {
        int first = Math.Max(0, (_length / 2) - within);
        int cell = first + System.Numerics.Tensors.TensorPrimitives.IndexOfMax<float>(Power[first..^first]);
        return (cell, Take(cell));
    }

    /// <summary>The power around a cell, which is then cleared.</summary>
    public double Take(int cell)
    {
        Span<float> line = Power[Math.Clamp(cell - Lobe, 0, _length)..Math.Clamp(cell + Lobe + 1, 0, _length)];
        double sum = Statistics.Sum(line);
        line.Clear();
        return sum;
    }

    /// <summary>The samples again, still under the window, with a gain for each cell. It can be had once.</summary>
    public IqSpan Filtered(ReadOnlySpan<float> gains)
    {
        IqSpan bins = _bins.Take(_length);
        IqMath.Weight(bins, gains, MathF.Sqrt((float)_samples / _length), bins);
        Fft.Of(_length).Inverse(bins);
        return bins.Slice(0, _samples);
    }
}
