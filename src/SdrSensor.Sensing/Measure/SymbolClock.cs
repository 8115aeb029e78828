using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>A rate at which symbols may be sent.</summary>
/// <param name="RateHz">The rate.</param>
/// <param name="Strength">Its line, over the noise beside it.</param>
/// <param name="Depth">Its amplitude over the signal's power. A roll-off of a gives about a / 4, and pulses or a beat far more.</param>
internal readonly record struct SymbolLine(double RateHz, double Strength, double Depth);

/// <summary>The strongest lines of a search, strongest first, and how many independent places it had.</summary>
internal sealed record SymbolLines(IReadOnlyList<SymbolLine> Lines, double Trials);

/// <summary>
/// A pulse-shaped carrier sends the same thing on its upper edge as on its lower, one symbol rate apart. So
/// upper(t) conj(lower(t)) has a line at that rate, which no shape of noise has.
/// </summary>
internal sealed class SymbolClock(Survey survey)
{
    private const int MostLines = 8;

    // As parts of the mask's width: how far from each edge the signal is weighed, and how wrong that width may be.
    private const double EdgeReach = 0.22;
    private const double WidthError = 0.15;
    private const int Neighbours = 200;
    private const int Lobe = 8;

    // Noise passes this once in 150.
    private const double ControlInNoise = 5;

    private readonly IqBuffer _upper = new();
    private readonly IqBuffer _lower = new();
    private readonly IqBuffer _product = new();
    private readonly FloatBuffer _gains = new();
    private readonly FloatBuffer _power = new();
    private readonly FloatBuffer _control = new();

    public SymbolLines Measure(Hump hump, Mask mask, ReadOnlySpan<float> continuum)
    {
        double widthBins = mask.WidthHz / survey.BinHz;
        int lowBin = Math.Max(0, (int)Math.Round(mask.CentreBin - (widthBins / 2)));
        int highBin = Math.Min(survey.Bins - 1, (int)Math.Round(mask.CentreBin + (widthBins / 2)));
        ReadOnlySpan<float> power = Beats(hump, continuum, lowBin, highBin, _power, out double stepHz, out int samples);
        int middle = power.Length / 2;
        int reach = Math.Min(middle - 2, (int)(WidthError * mask.WidthHz / stepHz));
        List<(int Cell, SymbolLine Line)> lines = [];
        for (int from = middle - reach; from < middle + reach; from += Neighbours)
        {
            int k = from + TensorPrimitives.IndexOfMax(power.Between(from, Math.Min(from + Neighbours, power.Length - 1)));
            if (power[k] >= TensorPrimitives.Max(power.Between(k - Lobe, k + Lobe + 1)))
            {
                double offset = k - middle + Statistics.PeakOffset(Math.Sqrt(power[k - 1]), Math.Sqrt(power[k]), Math.Sqrt(power[k + 1]));
                double rateHz = ((highBin - lowBin) * survey.BinHz) + (offset * stepHz);
                lines.Add((k, new SymbolLine(rateHz, StrengthAt(power, k), Math.Sqrt(power[k]) / samples / hump.ContinuumPower)));
            }
        }

        // Noise that a supply chops has its rates between any two bands, and a transmitter only between its own edges.
        int shift = (highBin - lowBin) / 2 * (mask.CentreBin < survey.DcBin ? 1 : -1);
        int lowControl = Math.Clamp(lowBin + shift, 0, survey.Bins - 1 - highBin + lowBin);
        if (Math.Abs(lowControl - lowBin) > Math.Abs(shift) / 2)
        {
            Beats(hump, continuum, lowControl, lowControl + highBin - lowBin, _control, out _, out _);
            int length = power.Length;
            lines.RemoveAll(entry => StrengthAt(_control.Take(length), entry.Cell) > Math.Max(ControlInNoise, entry.Line.Strength / 4));
        }

        return new SymbolLines([.. lines.Select(entry => entry.Line).OrderByDescending(line => line.Strength).Take(MostLines)], 2 * reach);
    }

    /// <summary>A cell over the mean of those beside it.</summary>
    private static double StrengthAt(ReadOnlySpan<float> power, int k) =>
        power[k]
        / (Math.Max(Statistics.Mean(power.Between(k - (2 * Neighbours), k - Lobe)), Statistics.Mean(power.Between(k + Lobe, k + (2 * Neighbours)))) + double.Epsilon);

    /// <summary>The spectrum of upper conj(lower) for two edges, with their own distance in its middle.</summary>
    private Span<float> Beats(Hump hump, ReadOnlySpan<float> continuum, int lowBin, int highBin, FloatBuffer into, out double stepHz, out int samples)
    {
        Baseband upper = Edge(hump, continuum, highBin, EdgeReach * (highBin - lowBin), _upper);
        Baseband lower = Edge(hump, continuum, lowBin, EdgeReach * (highBin - lowBin), _lower);
        var fft = Fft.AtLeast(upper.Length * 4 / 3);
        IqSpan product = _product.Take(fft.Length);
        product.Clear();
        upper.Samples.CopyTo(product);
        TensorPrimitives.Negate(lower.Samples.Im, lower.Samples.Im);
        IqMath.Multiply(product.Slice(0, lower.Length), lower.Samples);
        IqMath.Mix(product, 0.5);
        fft.Forward(product);
        stepHz = upper.RateHz / fft.Length;
        samples = upper.Length;
        return IqMath.Power(product, into.Take(fft.Length));
    }

    private bool IsQuiet(ReadOnlySpan<float> continuum, int bin, Hump hump) =>
        Statistics.Mean(continuum.Between(bin - 2, bin + 3)) < (1.15 * hump.Noise) + (0.7 * hump.ContinuumPower / hump.Width / survey.BinHz);

    /// <summary>One edge under a cosine window, without lines, which would beat, and without any neighbour beyond the hump.</summary>
    private Baseband Edge(Hump hump, ReadOnlySpan<float> continuum, int centre, double reachBins, IqBuffer into)
    {
        int width = survey.WidthFor(0.75 * reachBins * survey.BinHz);
        int first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        for (int k = 0; k < width; k++)
        {
            double distance = Math.Abs(first + k - centre) / reachBins;
            gains[k] = distance < 1 && (hump.Contains(first + k) || IsQuiet(continuum, first + k, hump)) ? (float)Math.Cos(Math.PI / 2 * distance) : 0;
        }

        foreach (Line line in hump.Lines.Concat(hump.Strangers))
        {
            gains[Math.Clamp(line.Low - first, 0, width)..Math.Clamp(line.High + 1 - first, 0, width)].Clear();
        }

        return survey.Extract(centre, width, into, gains);
    }
}
