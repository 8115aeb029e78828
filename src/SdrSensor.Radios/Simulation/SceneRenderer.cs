using System.Numerics.Tensors;

namespace SdrSensor.Radios.Simulation;

/// <summary>
/// Makes what a receiver would deliver at one tuning. Each signal is made at its own low rate and placed in one long
/// spectrum, with the noise and the receiver's shape, so a hundred spurs cost little more than one.
/// </summary>
public sealed class SceneRenderer
{
    // The spectrum describes a loop. Signals fade in and out in margins at its ends, which are thrown away.
    private const double MarginSeconds = 0.004;
    private const double DcHumpHz = 10_000;

    // No detector would notice a weaker copy.
    private const double WeakestCopyDbHz = 30;

    private readonly IqBuffer _spectrum = new();
    private readonly IqBuffer _signal = new();
    private Scene _scene = null!;
    private Transmitter[] _transmitters = null!;
    private Transmitter[] _products = null!;
    private TripleBeats _beats = null!;
    private ChannelFilter _filter = null!;
    private BackEnd _backEnd = null!;
    private GaussianNoise _noise = null!;

    public SceneRenderer(Scene scene) => Load(scene);

    /// <summary>Changes to another scene, keeping the working memory.</summary>
    public void Load(Scene scene)
    {
        var seeds = new Random(scene.Seed);
        (_scene, _noise) = (scene, new GaussianNoise(seeds.Next()));
        _transmitters = [.. scene.Signals.Select(signal => new Transmitter(signal, seeds.Next(int.MaxValue - 1)))];
        _products = [.. Intermodulation.ProductsOf(scene).Select(product => new Transmitter(product, seeds.Next(int.MaxValue - 1)))];
        _beats = new TripleBeats(scene.Receiver, _transmitters);
        _filter = _filter?.IsOf(scene.Receiver) == true ? _filter : new ChannelFilter(scene.Receiver);
        _backEnd = new BackEnd(scene.Receiver);
    }

    /// <summary>Renders and quantises enough samples to fill <paramref name="raw"/>.</summary>
    public Dwell Render(Tuning tuning, double startSeconds, Memory<byte> raw)
    {
        SceneReceiver receiver = _scene.Receiver;
        SampleCodec.Encode(Render(tuning, startSeconds, raw.Length / receiver.Format.BytesPerSample()), receiver.Format, raw.Span);
        return new Dwell(raw, receiver.Format, receiver.SampleRateHz, tuning.CentreHz);
    }

    /// <summary>The samples before quantisation, valid until the next call.</summary>
    /// <param name="tuning">The centre frequency and attenuation.</param>
    /// <param name="startSeconds">The scene's time at the first sample.</param>
    /// <param name="samples">How many to make.</param>
    /// <param name="withNoise">False leaves out the noise, for adding the signals to a recording's own.</param>
    public IqSpan Render(Tuning tuning, double startSeconds, int samples, bool withNoise = true)
    {
        SceneReceiver receiver = _scene.Receiver;
        double rateHz = receiver.SampleRateHz;
        double tunedHz = tuning.CentreHz * (1 + (receiver.Ppm / 1e6));
        double middleSeconds = startSeconds + (samples / rateHz / 2);
        double cutDb = FrontEnd.RealCutDb(receiver, tuning);
        double density = Statistics.FromDb(receiver.NoiseDbfs + FrontEnd.GainDb(receiver, tunedHz, cutDb, _transmitters, middleSeconds)) / rateHz;
        int margin = (int)(MarginSeconds * rateHz);
        var fft = Fft.AtLeast(samples + (2 * margin));
        IqSpan spectrum = _spectrum.Take(fft.Length);
        double binHz = rateHz / fft.Length;
        var canvas = new Canvas(spectrum, binHz, startSeconds - (margin / rateHz), density);
        _noise.Fill(spectrum, withNoise ? density * binHz : 0);
        for (int k = 1; k < spectrum.Length / 2 && receiver.DcHumpDb > 0 && k * binHz < 100 * DcHumpHz; k++)
        {
            double gain = Math.Sqrt(1 + ((Statistics.FromDb(receiver.DcHumpDb) - 1) / (1 + Math.Pow(k * binHz / DcHumpHz, 2))));
            spectrum[k] *= gain;
            spectrum[spectrum.Length - k] *= gain;
        }

        spectrum[0] += Math.Sqrt(density * Statistics.FromDb(receiver.DcCn0DbHz)) * IqMath.Phasor(0.1);
        foreach (SignalPath path in FrontEnd.Paths(receiver, tunedHz))
        {
            Add(_transmitters, path, canvas);
        }

        // A product falls by 3 dB for each dB of gain, and the noise by one of those.
        Add(_products, new SignalPath(tunedHz, -2 * cutDb), canvas);
        foreach (TripleBeats.Beat beat in _beats.Within(tunedHz, rateHz, cutDb, middleSeconds))
        {
            IqSpan y = _signal.Take(Fft.AtLeast((int)Math.Min(TripleBeats.RateHz / binHz, fft.Length)).Length);
            _beats.Render(beat, y, canvas.StartSeconds, y.Length * binHz, _noise);
            Place(y, beat.FrequencyHz - tunedHz, beat.LevelDbHz - (2 * cutDb), [], canvas);
        }

        IqMath.Weight(spectrum, _filter.Gains(fft.Length, 0), 1, spectrum);
        foreach (int side in receiver.AliasRejectionDb is null ? [] : (int[])[-1, 1])
        {
            Add(_transmitters, new SignalPath(tunedHz + (side * rateHz), 0), canvas with { Gains = _filter.Gains(fft.Length, side) });
        }

        fft.Inverse(spectrum);
        IqSpan output = spectrum.Slice(margin, samples);
        if (withNoise && receiver.SparksHz > 0)
        {
            AddSparks(output, startSeconds, density * rateHz * Statistics.FromDb(receiver.SparkDb));
        }

        _backEnd.Apply(output, startSeconds, withNoise ? _noise : null, _signal);
        return output;
    }

    private void AddSparks(IqSpan output, double startSeconds, double power)
    {
        SceneReceiver receiver = _scene.Receiver;
        IqSpan spark = _signal.Take(Math.Max(1, (int)(receiver.SparkMicroseconds * receiver.SampleRateHz / 1e6)));
        for (double number = Math.Ceiling(startSeconds * receiver.SparksHz); ; number++)
        {
            int start = (int)((((number + 0.5) / receiver.SparksHz) - startSeconds) * receiver.SampleRateHz);
            if (start + spark.Length > output.Length)
            {
                return;
            }

            _noise.Fill(spark, power);
            IqMath.AddScaled(spark, 1, output.Slice(start, spark.Length));
        }
    }

    private void Add(Transmitter[] transmitters, SignalPath path, Canvas canvas)
    {
        int length = canvas.Spectrum.Length;
        double rateHz = length * canvas.BinHz;
        foreach (Transmitter whole in transmitters)
        {
            Transmitter transmitter = whole.PartWithin(path.CentreHz - (rateHz / 2), path.CentreHz + (rateHz / 2)) ?? whole;
            double levelDbHz = transmitter.Signal.Level + path.GainDb;
            double offsetHz = (transmitter.Signal.FrequencyHz - path.CentreHz) * (path.IsMirrored ? -1 : 1);
            bool isInView = Math.Abs(offsetHz) < (rateHz + transmitter.RateHz) / 2;
            bool isFaintCopy = path.IsCopy && levelDbHz < WeakestCopyDbHz;
            if (!isInView || isFaintCopy || transmitter.IsOffBetween(canvas.StartSeconds, canvas.StartSeconds + MarginSeconds + (1 / canvas.BinHz)))
            {
                continue;
            }

            if (transmitter.IsSteadyNoise)
            {
                Draw(transmitter, offsetHz, levelDbHz, path.IsMirrored, canvas);
                continue;
            }

            IqSpan y = _signal.Take(Fft.AtLeast((int)Math.Min(transmitter.RateHz / canvas.BinHz, transmitter == whole ? int.MaxValue : length)).Length);
            transmitter.Render(y, canvas.StartSeconds, y.Length * canvas.BinHz, _noise);
            TensorPrimitives.Multiply(y.Im, path.IsMirrored ? -1 : 1, y.Im);
            Place(y, offsetHz, levelDbHz, transmitter.Signal.Echoes, canvas);
        }
    }

    private static void Place(IqSpan y, double offsetHz, double levelDbHz, List<SceneEcho> echoes, Canvas canvas)
    {
        double rateHz = y.Length * canvas.BinHz;
        for (int n = 0, fade = (int)(0.9 * MarginSeconds * rateHz); n < fade; n++)
        {
            double gain = Math.Pow(Math.Sin(Math.PI / 2 * n / fade), 2);
            y[n] *= gain;
            y[y.Length - 1 - n] *= gain;
        }

        int centre = (int)Math.Round(offsetHz / canvas.BinHz);
        IqMath.Mix(y, (offsetHz - (centre * canvas.BinHz)) / rateHz, offsetHz * canvas.StartSeconds);
        Fft.Of(y.Length).Forward(y);
        Propagation.Echo(y, canvas.BinHz, echoes);
        int half = y.Length / 2;
        canvas.Add(y.Slice(half, half), canvas.AmplitudeOf(levelDbHz) / y.Length, centre - half);
        canvas.Add(y.Slice(0, half), canvas.AmplitudeOf(levelDbHz) / y.Length, centre);
    }

    private void Draw(Transmitter transmitter, double offsetHz, double levelDbHz, bool isMirrored, Canvas canvas)
    {
        int low = (int)Math.Max(-canvas.Spectrum.Length / 2, (offsetHz - (transmitter.RateHz / 2)) / canvas.BinHz);
        int end = (int)Math.Min(canvas.Spectrum.Length / 2, (offsetHz + (transmitter.RateHz / 2)) / canvas.BinHz);
        IqSpan bins = _signal.Take(Math.Max(0, end - low));
        transmitter.Draw(bins, isMirrored ? offsetHz - ((end - 1) * canvas.BinHz) : (low * canvas.BinHz) - offsetHz, canvas.BinHz, _noise);
        if (isMirrored)
        {
            bins.Re.Reverse();
            bins.Im.Reverse();
        }

        canvas.Add(bins, canvas.AmplitudeOf(levelDbHz), low);
    }

    /// <summary>The spectrum that is being made, with the time of its first sample and the density of its noise.</summary>
    private readonly ref struct Canvas(IqSpan spectrum, double binHz, double startSeconds, double density)
    {
        public IqSpan Spectrum { get; } = spectrum;

        public double BinHz => binHz;

        public double StartSeconds => startSeconds;

        /// <summary>A weight for each bin of what is added, if it has any.</summary>
        public float[]? Gains { get; init; }

        public double AmplitudeOf(double levelDbHz) => Math.Sqrt(density * Statistics.FromDb(levelDbHz));

        /// <summary>Adds a run of bins whose first lies at a signed bin. What falls outside the sample rate is dropped.</summary>
        public void Add(IqSpan bins, double gain, int first)
        {
            int half = Spectrum.Length / 2;
            foreach (int from in (ReadOnlySpan<int>)[-half, 0])
            {
                int low = Math.Max(first, from);
                int count = Math.Min(first + bins.Length, from + half) - low;
                if (count <= 0)
                {
                    continue;
                }

                IqSpan part = bins.Slice(low - first, count);
                int at = low & (Spectrum.Length - 1);
                if (Gains is not null)
                {
                    IqMath.Weight(part, Gains.AsSpan(at, count), 1, part);
                }

                IqMath.AddScaled(part, (float)gain, Spectrum.Slice(at, count));
            }
        }
    }
}
