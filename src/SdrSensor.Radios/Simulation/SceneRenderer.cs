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

    // As parts of the sample rate.
    private const double ShoulderAt = 0.33;
    private const double ShoulderWidth = 0.09;

    // The passband is smooth, and working it out for each of millions of bins would be a tenth of the rendering.
    private const int PassbandSteps = 1 << 16;

    private readonly IqBuffer _spectrum = new();
    private readonly IqBuffer _signal = new();
    private readonly Dictionary<int, float[]> _passbands = [];
    private SceneReceiver? _passbandsOf;
    private Scene _scene = null!;
    private Transmitter[] _transmitters = null!;
    private Transmitter[] _products = null!;
    private GaussianNoise _noise = null!;

    public SceneRenderer(Scene scene) => Load(scene);

    /// <summary>Changes to another scene, keeping the working memory.</summary>
    public void Load(Scene scene)
    {
        var seeds = new Random(scene.Seed);
        (_scene, _noise) = (scene, new GaussianNoise(seeds.Next()));
        _transmitters = [.. scene.Signals.Select(signal => new Transmitter(signal, seeds.Next(int.MaxValue - 1)))];
        _products = [.. Intermodulation.ProductsOf(scene).Select(product => new Transmitter(product, seeds.Next(int.MaxValue - 1)))];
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
        double density = Statistics.FromDb(receiver.NoiseDbfs - tuning.AttenuationDb) / rateHz;
        int margin = (int)(MarginSeconds * rateHz);
        var fft = Fft.AtLeast(samples + (2 * margin));
        IqSpan spectrum = _spectrum.Take(fft.Length);
        double binHz = rateHz / fft.Length;
        double tunedHz = tuning.CentreHz * (1 + (receiver.Ppm / 1e6));
        _noise.Fill(spectrum, withNoise ? density * binHz : 0);
        for (int k = 1; k < spectrum.Length / 2 && receiver.DcHumpDb > 0 && k * binHz < 100 * DcHumpHz; k++)
        {
            double gain = Math.Sqrt(1 + ((Statistics.FromDb(receiver.DcHumpDb) - 1) / (1 + Math.Pow(k * binHz / DcHumpHz, 2))));
            spectrum[k] *= gain;
            spectrum[spectrum.Length - k] *= gain;
        }

        spectrum[0] += Math.Sqrt(density * Statistics.FromDb(receiver.DcCn0DbHz)) * IqMath.Phasor(0.1);
        foreach ((int index, Transmitter whole) in _transmitters.Concat(_products).Index())
        {
            Transmitter transmitter = whole.PartWithin(tunedHz - (rateHz / 2), tunedHz + (rateHz / 2)) ?? whole;

            // A product falls by 3 dB for each dB of gain, and the noise by one of those.
            double levelDbHz = transmitter.Signal.Level - (index < _transmitters.Length ? 0 : 2 * tuning.AttenuationDb);
            double offsetHz = transmitter.Signal.FrequencyHz - tunedHz;
            double amplitude = Math.Sqrt(density * Statistics.FromDb(levelDbHz));
            if (Math.Abs(offsetHz) >= (rateHz + transmitter.RateHz) / 2 || transmitter.IsOffBetween(startSeconds - MarginSeconds, startSeconds + (1 / binHz)))
            {
                continue;
            }

            if (transmitter.IsSteadyNoise)
            {
                Draw(transmitter, offsetHz, amplitude, spectrum, binHz);
            }
            else
            {
                var own = Fft.AtLeast((int)Math.Min(transmitter.RateHz / binHz, transmitter == whole ? int.MaxValue : fft.Length));
                Place(transmitter, own, offsetHz, amplitude, startSeconds - (margin / rateHz), spectrum, binHz);
            }
        }

        IqMath.Weight(spectrum, Passband(fft.Length), 1, spectrum);
        fft.Inverse(spectrum);
        IqSpan output = spectrum.Slice(margin, samples);
        if (withNoise && receiver.SparksHz > 0)
        {
            AddSparks(output, startSeconds, density * rateHz * Statistics.FromDb(receiver.SparkDb));
        }

        if (receiver.ImageRejectionDb is { } rejectionDb)
        {
            // y + e conj(y) is a gain difference between I and Q.
            float e = (float)Math.Sqrt(Statistics.FromDb(-rejectionDb));
            System.Numerics.Tensors.TensorPrimitives.Multiply(output.Re, 1 + e, output.Re);
            System.Numerics.Tensors.TensorPrimitives.Multiply(output.Im, 1 - e, output.Im);
        }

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

    private void Place(Transmitter transmitter, Fft fft, double offsetHz, double amplitude, double startSeconds, IqSpan spectrum, double binHz)
    {
        double rateHz = fft.Length * binHz;
        IqSpan y = _signal.Take(fft.Length);
        transmitter.Render(y, startSeconds, rateHz, _noise);
        for (int n = 0, fade = (int)(0.9 * MarginSeconds * rateHz); n < fade; n++)
        {
            double gain = Math.Pow(Math.Sin(Math.PI / 2 * n / fade), 2);
            y[n] *= gain;
            y[y.Length - 1 - n] *= gain;
        }

        int centre = (int)Math.Round(offsetHz / binHz);
        IqMath.Mix(y, (offsetHz - (centre * binHz)) / rateHz, offsetHz * startSeconds);
        fft.Forward(y);
        Propagation.Echo(y, binHz, transmitter.Signal.Echoes);
        int half = y.Length / 2;
        Add(y.Slice(half, half), amplitude / y.Length, centre - half, spectrum);
        Add(y.Slice(0, half), amplitude / y.Length, centre, spectrum);
    }

    private void Draw(Transmitter transmitter, double offsetHz, double amplitude, IqSpan spectrum, double binHz)
    {
        int low = (int)Math.Max(-spectrum.Length / 2, (offsetHz - (transmitter.RateHz / 2)) / binHz);
        int end = (int)Math.Min(spectrum.Length / 2, (offsetHz + (transmitter.RateHz / 2)) / binHz);
        IqSpan bins = _signal.Take(Math.Max(0, end - low));
        transmitter.Draw(bins, (low * binHz) - offsetHz, binHz, _noise);
        Add(bins, amplitude, low, spectrum);
    }

    /// <summary>Adds a run of bins whose first lies at a signed bin of the spectrum. What falls outside the sample rate is dropped.</summary>
    private static void Add(IqSpan bins, double gain, int first, IqSpan spectrum)
    {
        int half = spectrum.Length / 2;
        foreach (int from in (ReadOnlySpan<int>)[-half, 0])
        {
            int low = Math.Max(first, from);
            int count = Math.Min(first + bins.Length, from + half) - low;
            if (count > 0)
            {
                IqSpan part = spectrum.Slice(low & (spectrum.Length - 1), count);
                IqMath.AddScaled(bins.Slice(low - first, count), (float)gain, part);
            }
        }
    }

    private float[] Passband(int length)
    {
        SceneReceiver receiver = _scene.Receiver;
        if (_passbandsOf != receiver)
        {
            _passbands.Clear();
            _passbandsOf = receiver with { };
        }

        if (!_passbands.TryGetValue(length, out float[]? gains))
        {
            _passbands[length] = gains = new float[length];
            int step = Math.Max(1, length / PassbandSteps);
            for (int k = 0; k <= length / 2; k += step)
            {
                double db =
                    (receiver.RippleDb * Math.Cos(Math.Tau * k * receiver.SampleRateHz / length / 1e6))
                    + (receiver.ShoulderDb * Math.Exp(-Math.Pow((((double)k / length) - ShoulderAt) / ShoulderWidth, 2)))
                    - (receiver.DroopDb * Math.Pow(2.0 * k / length, 4));
                float gain = (float)Math.Pow(10, db / 20);
                gains.AsSpan(k, step).Fill(gain);
                gains.AsSpan((length - k) % length, step).Fill(gain);
            }
        }

        return gains;
    }
}
