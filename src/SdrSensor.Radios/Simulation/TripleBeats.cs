using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Radios.Simulation;

/// <summary>
/// A tuner's third-order products a b conj(c) of narrow signals. Each fades and switches with its sources. Its sound is the
/// product of one fixed stretch of each of theirs, which gives it the right width at a small part of the cost.
/// </summary>
internal sealed class TripleBeats
{
    /// <summary>A sample rate that holds a product.</summary>
    public const double RateHz = 590_000;

    private const double WeakestDbHz = 36;
    private const double WidestSourceHz = 250_000;

    // A full hall puts hundreds in one view.
    private const int MostInView = 24;

    private readonly Beat[] _beats;
    private readonly Dictionary<(Transmitter, int), IqBuffer> _sounds = [];

    public TripleBeats(SceneReceiver receiver, Transmitter[] transmitters)
    {
        double interceptDbHz = receiver is { TripleBeats: true, InterceptDbHz: { } given } ? given : double.PositiveInfinity;
        double strongestDbHz = transmitters.Select(transmitter => transmitter.Signal.Level).DefaultIfEmpty().Max();
        double LevelOf(double a, double b, double c, bool isPair) => a + b + c - (2 * interceptDbHz) + (isPair ? 0 : Statistics.ToDb(4));
        Transmitter[] sources =
        [
            .. transmitters.Where(source =>
                source.Signal.WidthHz < WidestSourceHz && LevelOf(source.Signal.Level, strongestDbHz, strongestDbHz, isPair: false) > WeakestDbHz),
        ];
        _beats =
        [
            .. from a in sources.Index()
            from b in sources.Skip(a.Index)
            from c in sources
            let levelDbHz = LevelOf(a.Item.Signal.Level, b.Signal.Level, c.Signal.Level, a.Item == b)
            where c != a.Item && c != b && levelDbHz > WeakestDbHz
            orderby levelDbHz descending
            select new Beat(a.Item, b, c, levelDbHz),
        ];
    }

    /// <summary>The strongest that are in view, at a cut in gain and a time.</summary>
    public IEnumerable<Beat> Within(double tunedHz, double rateHz, double cutDb, double seconds) =>
        _beats
            .TakeWhile(beat => beat.LevelDbHz - (2 * cutDb) > WeakestDbHz)
            .Where(beat => Math.Abs(beat.FrequencyHz - tunedHz) < rateHz / 2 && !beat.Sources.Any(source => source.IsOffBetween(seconds, seconds)))
            .Take(MostInView);

    public void Render(Beat beat, IqSpan y, double startSeconds, double rateHz, GaussianNoise noise)
    {
        y.Re.Fill(1);
        y.Im.Clear();
        foreach ((int index, Transmitter source) in beat.Sources.Index().Where(entry => !(startSeconds >= entry.Item.Signal.MuteSeconds)))
        {
            IqMath.Multiply(y, SoundOf(source, y.Length, rateHz, noise));
            TensorPrimitives.Multiply(y.Im, index == 0 ? -1 : 1, y.Im);
        }

        Complex GainAt(double seconds) => beat.A.FadingAt(seconds) * beat.B.FadingAt(seconds) * Complex.Conjugate(beat.C.FadingAt(seconds));
        Propagation.Fade(y, startSeconds, rateHz, beat.Sources.Max(source => source.Signal.FadingHz), GainAt);
    }

    private IqSpan SoundOf(Transmitter source, int length, double rateHz, GaussianNoise noise)
    {
        if (!_sounds.TryGetValue((source, length), out IqBuffer? sound))
        {
            _sounds[(source, length)] = sound = new IqBuffer();
            SceneSignal still = source.Signal with { FadingHz = 0, StartSeconds = null, StopSeconds = null, MuteSeconds = null };
            new Transmitter(still, _sounds.Count).Render(sound.Take(length), 0, rateHz, noise);
        }

        return sound.Take(length);
    }

    internal sealed record Beat(Transmitter A, Transmitter B, Transmitter C, double LevelDbHz)
    {
        public double FrequencyHz { get; } = A.Signal.FrequencyHz + B.Signal.FrequencyHz - C.Signal.FrequencyHz;

        /// <summary>The one that is conjugated comes first.</summary>
        public Transmitter[] Sources => [C, A, B];
    }
}
