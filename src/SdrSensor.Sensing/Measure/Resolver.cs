using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>A line, or a stretch of continuum.</summary>
/// <param name="FrequencyHz">Where it is.</param>
/// <param name="Power">Its own power.</param>
/// <param name="SourcePower">That of the signal which it is part of.</param>
/// <param name="IsLine">Whether it is a line.</param>
internal readonly record struct Component(double FrequencyHz, double Power, double SourcePower, bool IsLine)
{
    /// <summary>Whether it is a signal by itself, as a spur or a lightly modulated carrier is.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The standard error of a line's <see cref="SourcePower"/>.</summary>
    public double Sigma { get; init; }
}

/// <summary>What is in and around a tile.</summary>
/// <param name="Leakage">The grids that reach across it.</param>
/// <param name="Lines">Every line, as heard between any packets.</param>
/// <param name="Parts">Everything but the grids and the skirts of whole lines.</param>
internal sealed record Resolution(List<Harmonics> Leakage, List<FineLine> Lines, List<Component> Parts)
{
    public static Resolution Empty { get; } = new([], [], []);
}

/// <summary>
/// Takes a band apart by its fourth-order cumulant. For samples z of power P, let g = 2 P z - |z|^2 z. Cumulants of unrelated
/// signals add, so Re(G(f) / Z(f)) depends only on the signal that f belongs to, whatever else is in the band. It is that signal's
/// whole power if its envelope is constant, over half of it for digital modulation, 0 for noise and negative for AM sidebands.
/// </summary>
internal sealed class Resolver(Survey survey)
{
    /// <summary>Hum, fading and jumps in phase keep a spur within this.</summary>
    public const double SkirtHz = 250;

    /// <summary>Lines that are closer than this are one.</summary>
    public const double SameLineHz = 12;

    // The power of the sidebands of 20% AM, over their carrier's.
    private const double LeastAm = 0.02;

    private readonly IqBuffer _band = new();
    private readonly IqBuffer _work = new();
    private readonly IqBuffer _gate = new();
    private readonly FloatBuffer _powers = new();
    private readonly TaperedSpectrum _z = new();
    private readonly TaperedSpectrum _gaps = new();
    private readonly TaperedSpectrum _g = new();

    public Resolution Measure(Tile tile, IEnumerable<IGrouping<Grid, Line>> grids)
    {
        Baseband band = survey.Extract(tile.NearestBin, Tile.Widths * tile.Width, _band);
        double centreHz = survey.FrequencyOf(tile.NearestBin);
        Span<float> powers = IqMath.Power(band.Samples, _powers.Take(band.Length));
        List<Harmonics> leakage = LeakageIn(tile, grids, powers, band.RateHz);

        // Packets have a cumulant that dwarfs any other, so only the gaps between them count.
        Harmonics? packets = leakage.Where(grid => grid.HasPackets).MaxBy(grid => grid.Beat.Power);
        Span<float> gate = _gate.Take(band.Length).Re;
        gate.Fill(1);
        packets?.Gate(_gate.Take(band.Length), band.RateHz);

        IqSpan work = _work.Take(band.Length);
        _z.Load(band, centreHz);
        TensorPrimitives.Multiply(powers, gate, work.Re);
        float bandPower = _z.MeanOf(work.Re);
        TensorPrimitives.Subtract(2 * bandPower, powers, powers);
        IqMath.Weight(band.Samples, gate, 1, work);
        TaperedSpectrum gaps = packets is null ? _z : _gaps.Load(band.With(work), centreHz);
        IqMath.Weight(work, powers, 1, work);
        _g.Load(band.With(work), centreHz);

        List<int> peaks = _z.Peaks();
        List<FineLine> lines = (packets is null ? peaks : gaps.Peaks()).ConvertAll(gaps.LineAt);
        foreach (Harmonics grid in leakage)
        {
            grid.Within(band.RateHz / 2, centreHz).ToList().ForEach(hz => _z.Clear(hz, grid.ReachHz));
        }

        return new Resolution(leakage, lines, TakeApart(gaps, peaks, tile.Noise, bandPower));
    }

    /// <summary>A grid may be the lines of a steady note, unless it comes in packets or runs on out of the band.</summary>
    private List<Harmonics> LeakageIn(Tile tile, IEnumerable<IGrouping<Grid, Line>> grids, ReadOnlySpan<float> powers, double rateHz)
    {
        List<Harmonics> leakage = [];
        int reach = Tile.Widths * tile.Width / 2;
        foreach (IGrouping<Grid, Line> lines in grids)
        {
            var harmonics = Harmonics.Of(lines.Select(line => survey.FrequencyOf(line.Bin)), lines.Key.SpacingHz, powers, rateHz, _work, _g);
            bool runsOn = lines.Key.IsWiderThanMicrophones || Math.Max(tile.Bin - lines.Key.Low, lines.Key.High - tile.Bin) > FilterBank.FlatFraction * reach;
            leakage.AddRange(harmonics.HasPackets || runsOn ? [harmonics] : []);
        }

        return leakage;
    }

    /// <summary>Each line is read and then cleared, strongest first, which leaves the continuum.</summary>
    private List<Component> TakeApart(TaperedSpectrum gaps, List<int> peaks, double noiseDensity, double bandPower)
    {
        Component Read(int first, int count, bool isLine)
        {
            IqSpan z = _z.Cells.Slice(first, count);
            double noise = isLine ? 0 : noiseDensity * _z.CellHz * (count - z.Re.Count(0f));
            double power = IqMath.Correlate(gaps.Cells.Slice(first, count), z).Real - noise;
            double source = IqMath.Correlate(_g.Cells.Slice(first, count), z).Real / power;
            return new Component(_z.FrequencyOf(first + (count / 2)), power > noise / 2 ? power : 0, source, isLine)
            {
                Sigma = bandPower * Math.Sqrt(noiseDensity * count * _z.CellHz / power),
            };
        }

        List<Component> parts = [];
        int skirt = Math.Min((int)(SkirtHz / _z.CellHz), _z.Cells.Length / TaperedSpectrum.Stretches);
        foreach (int cell in peaks.OrderByDescending(cell => _z.Power[cell]).Where(cell => _z.Cells[cell] != Complex.Zero))
        {
            // Spurs that hum in step lower each other's readings, and then have AM beside them.
            Component line = Read(cell - _z.Lobe, (2 * _z.Lobe) + 1, isLine: true);
            _z.Clear(line.FrequencyHz, _z.Lobe * _z.CellHz);
            bool HasAm() =>
                Read(cell - skirt, (2 * skirt) + 1, isLine: true) is var beside && beside.Power > LeastAm * line.Power && beside.SourcePower < -line.Power;
            parts.Add(line with { IsWhole = line.SourcePower < 1.5 * line.Power && (line.SourcePower > line.Power / 2 || HasAm()) });
            _z.Clear(line.FrequencyHz, parts[^1].IsWhole ? SkirtHz : 0);
        }

        int size = _z.Cells.Length / TaperedSpectrum.Stretches;
        parts.AddRange(Enumerable.Range(0, TaperedSpectrum.Stretches).Select(i => Read(i * size, size, isLine: false)));
        return parts.FindAll(part => part.Power > 0);
    }
}
