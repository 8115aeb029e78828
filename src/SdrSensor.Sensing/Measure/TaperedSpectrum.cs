using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>A line that the whole dwell resolves, with its power and its phase in the middle of the dwell.</summary>
internal readonly record struct FineLine(double FrequencyHz, double Power, double Phase);

/// <summary>A band's spectrum over the whole dwell under a Hann window, which parts lines 20 Hz apart.</summary>
internal sealed class TaperedSpectrum
{
    /// <summary>In how many parts the continuum is read.</summary>
    public const int Stretches = 32;

    private readonly IqBuffer _bins = new();
    private readonly FloatBuffer _power = new();
    private readonly FloatBuffer _window = new();
    private double _centreHz;
    private int _samples;
    private int _length;

    /// <summary>How many cells each side of a line its main lobe takes.</summary>
    public int Lobe => (int)Math.Ceiling(2.0 * _length / _samples);

    public double CellHz { get; private set; }

    public IqSpan Cells => _bins.Take(_length);

    /// <summary>The cells add up to the band's power.</summary>
    public Span<float> Power => _power.Take(_length);

    /// <param name="band">The samples.</param>
    /// <param name="centreHz">The frequency of their 0 Hz, which goes in the middle cell.</param>
    public TaperedSpectrum Load(Baseband band, double centreHz)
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

        (_centreHz, CellHz) = (centreHz, band.RateHz / _length);
        bins.Clear();
        IqMath.Weight(band.Samples, window, MathF.Sqrt(8f / 3 / _samples / _length), bins);
        Fft.Of(_length).Forward(bins);
        IqMath.Power(bins, Power);
        return this;
    }

    public double FrequencyOf(double cell) => _centreHz + ((cell - (_length / 2)) * CellHz);

    /// <summary>The mean of a value for each sample, weighted as the spectrum weighs their power. The values are changed.</summary>
    public float MeanOf(Span<float> values)
    {
        TensorPrimitives.Multiply(values, _window.Take(_samples), values);
        return TensorPrimitives.Dot<float>(values, _window.Take(_samples)) * 8 / 3 / _samples;
    }

    /// <summary>The cells that stand far above the others in their stretch, in order.</summary>
    public List<int> Peaks()
    {
        // Noise passes this in one cell of a band in twenty.
        const float OverMedian = 20;
        ReadOnlySpan<float> power = Power;
        List<int> peaks = [];
        Span<float> sample = stackalloc float[128];
        for (int size = _length / Stretches, first = size, lobe = Lobe; first < _length - size && size > lobe; first += size)
        {
            for (int i = 0; i < sample.Length; i++)
            {
                sample[i] = power[first + (i * size / sample.Length)];
            }

            float least = OverMedian * Statistics.Median(sample);
            for (int cell = first; cell < first + size; cell++)
            {
                if (power[cell] > least && power[cell] >= TensorPrimitives.Max(power.Slice(cell - lobe, (2 * lobe) + 1)))
                {
                    peaks.Add(cell);
                }
            }
        }

        return peaks;
    }

    public FineLine LineAt(int peak)
    {
        ReadOnlySpan<float> power = Power;
        return new FineLine(
            FrequencyOf(peak + Statistics.PeakOffset(Math.Log(power[peak - 1]), Math.Log(power[peak]), Math.Log(power[peak + 1]))),
            Statistics.Sum(power.Between(peak - Lobe, peak + Lobe + 1)),
            Cells[peak].Phase + (Math.PI * peak * _samples / _length));
    }

    /// <summary>Zeroes the <see cref="Cells"/> within some reach of a frequency.</summary>
    public void Clear(double frequencyHz, double reachHz)
    {
        int CellOf(double hz) => (int)Math.Clamp(Math.Round((_length / 2) + ((hz - _centreHz) / CellHz)), 0, _length);
        Cells.Slice(CellOf(frequencyHz - reachHz), CellOf(frequencyHz + reachHz + CellHz) - CellOf(frequencyHz - reachHz)).Clear();
    }

    /// <summary>The <see cref="Power"/> around a cell, which is then cleared.</summary>
    public double Take(int cell)
    {
        Span<float> line = Power[Math.Clamp(cell - Lobe, 0, _length)..Math.Clamp(cell + Lobe + 1, 0, _length)];
        double sum = Statistics.Sum(line);
        line.Clear();
        return sum;
    }
}
