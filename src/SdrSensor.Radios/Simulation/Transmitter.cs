using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Radios.Simulation;

/// <summary>One scene signal as a complex envelope of unit power about its own frequency.</summary>
internal sealed class Transmitter
{
    private const int Block = 512;
    private const double HumHz = 100;
    private const double PhaseNoiseHz = 10_000;
    private const double DriftLoopSeconds = 60;
    private const double AtscPilotHz = -2_690_559;
    private const double AtscRollOffHz = 620_000;
    private const double AtscPilotShare = 1 / 14.5;

    private readonly int _seed;
    private readonly double _keyHz;
    private readonly double _startPhase;
    private readonly double _voiceOffsetSeconds;
    private readonly Lazy<PhaseLoop> _modulation;
    private readonly Lazy<PhaseLoop> _phaseNoise;

    public Transmitter(SceneSignal signal, int seed)
    {
        var random = new Random(seed);
        Signal = signal;
        _seed = seed;
        _keyHz = signal.KeyHz;
        FadingAt = Propagation.Fading(signal, seed);
        _startPhase = Math.Tau * random.NextDouble();
        _voiceOffsetSeconds = 100 * random.NextDouble();
        _modulation = new(() =>
            signal.Kind == SignalKind.Paper ? PhaseLoop.RandomWalk(100 * signal.Beta, new GaussianNoise(seed)) : Voice.Load(signal.Audio)
        );
        _phaseNoise = new(() => PhaseLoop.WhiteNoise(signal.PhaseNoiseDbcHz!.Value, PhaseNoiseHz, new GaussianNoise(seed + 1)));
    }

    public SceneSignal Signal { get; }

    public Func<double, Complex> FadingAt { get; }

    /// <summary>A sample rate that holds the signal with its skirts.</summary>
    public double RateHz =>
        (Signal.WidthHz * Oversampling)
        + (Signal.PhaseNoiseDbcHz is null ? 0 : 5 * PhaseNoiseHz)
        + (Signal.KeySeconds is null ? 0 : 60_000)
        + (Math.Abs(Signal.DriftHzPerSecond) * DriftLoopSeconds)
        + 4000;

    private double Oversampling =>
        Signal switch
        {
            { WidthHz: > 1e6 } or { Kind: SignalKind.Display or SignalKind.Usb } => 1.1,
            { Kind: SignalKind.Digital, Modulation: not Modulation.Gfsk } => 1.5,
            _ => 3,
        };

    /// <summary>Whether it is noise that never changes, which can be drawn bin by bin, and only where it is in view.</summary>
    public bool IsSteadyNoise => Signal is
    {
        Kind: SignalKind.Atsc or SignalKind.Noise,
        WidthHz: > 1e6,
        FadingHz: 0,
        KeySeconds: null,
        StartSeconds: null,
        StopSeconds: null,
    };

    public bool IsOffBetween(double fromSeconds, double toSeconds) => toSeconds < Signal.StartSeconds || fromSeconds >= Signal.StopSeconds;

    /// <summary>Its power at a time, over the density of the noise.</summary>
    public double PowerAt(double seconds) => IsOffBetween(seconds, seconds) ? 0 : Statistics.FromDb(Signal.Level) * FadingAt(seconds).Norm();

    /// <summary>Any run of an OFDM signal's carriers is OFDM too, so a wide one need only be made where it is in view.</summary>
    /// <returns>The part between two frequencies, at its share of the level; null if this is not such a signal, or has no such part.</returns>
    public Transmitter? PartWithin(double lowHz, double highHz)
    {
        double fromHz = Math.Max(lowHz, Signal.FrequencyHz - (Signal.WidthHz / 2));
        double toHz = Math.Min(highHz, Signal.FrequencyHz + (Signal.WidthHz / 2));
        if (Signal.Kind != SignalKind.Ofdm || Signal.WidthHz < highHz - lowHz || toHz <= fromHz)
        {
            return null;
        }

        double shiftHz = ((fromHz + toHz) / 2) - Signal.FrequencyHz;
        SceneSignal part = Signal with
        {
            FrequencyHz = Signal.FrequencyHz + shiftHz,
            BandwidthHz = toHz - fromHz,
            Cn0DbHz = Signal.Level + Statistics.ToDb((toHz - fromHz) / Signal.WidthHz),
            Echoes = Signal.Echoes.ConvertAll(echo => echo with { PhaseDegrees = echo.PhaseDegrees - (360e-6 * shiftHz * echo.DelayMicroseconds) }),
        };
        return new Transmitter(part, _seed);
    }

    /// <summary>Draws steady noise into a run of bins that starts at an offset from its frequency. A pilot goes in the nearest bin.</summary>
    public void Draw(IqSpan bins, double lowestHz, double binHz, GaussianNoise noise)
    {
        bool isAtsc = Signal.Kind == SignalKind.Atsc;
        (double widthHz, double edgeHz) = isAtsc ? (-2 * AtscPilotHz, AtscRollOffHz) : (Signal.WidthHz, Signal.WidthHz / 100);
        noise.Fill(bins, (isAtsc ? 1 - AtscPilotShare : 1) * binHz / widthHz);
        double flatHz = (widthHz - edgeHz) / 2;
        for (int k = 0; k < bins.Length; k++)
        {
            // The flat top is most of it, and needs nothing.
            k = Math.Abs(lowestHz + (k * binHz)) < flatHz ? (int)Math.Clamp((flatHz - lowestHz) / binHz, k, bins.Length - 1) : k;
            float gain = Modems.FlatGain(lowestHz + (k * binHz), widthHz, edgeHz);
            bins.Re[k] *= gain;
            bins.Im[k] *= gain;
        }

        if (isAtsc && (int)Math.Round((AtscPilotHz - lowestHz) / binHz) is var pilot and >= 0 && pilot < bins.Length)
        {
            bins[pilot] += Complex.FromPolarCoordinates(Math.Sqrt(AtscPilotShare), _startPhase);
        }

        Propagation.Echo(bins, lowestHz, binHz, Signal.Echoes);
    }

    public void Render(IqSpan y, double startSeconds, double rateHz, GaussianNoise noise)
    {
        switch (Signal.Kind)
        {
            case SignalKind.Digital when Signal.Modulation == Modulation.Gfsk:
                Modems.Gfsk(y, startSeconds, rateHz, Signal.WidthHz, _seed);
                break;
            case SignalKind.Digital:
                Modems.SingleCarrier(y, startSeconds, rateHz, Signal, _seed);
                break;
            case SignalKind.Display:
                Leakage.Display(y, startSeconds, rateHz, Signal, _seed);
                break;
            case SignalKind.Usb:
                Leakage.Usb(y, startSeconds, rateHz, Signal, _seed);
                break;
            case SignalKind.Ofdm:
                Modems.Ofdm(y, startSeconds, rateHz, Signal, _seed);
                break;
            case SignalKind.Noise:
                Modems.FlatNoise(y, rateHz, Signal.WidthHz, Signal.WidthHz / 100, 1, noise);
                break;
            case SignalKind.Atsc:
                Modems.FlatNoise(y, rateHz, -2 * AtscPilotHz, AtscRollOffHz, 1 - AtscPilotShare, noise);
                IqMath.Mix(y, -AtscPilotHz / rateHz, -AtscPilotHz * startSeconds);
                TensorPrimitives.Add(y.Re, (float)Math.Sqrt(AtscPilotShare), y.Re);
                IqMath.Mix(y, AtscPilotHz / rateHz, AtscPilotHz * startSeconds);
                break;
            default:
                y.Re.Fill(1);
                y.Im.Clear();
                break;
        }

        Propagation.Fade(y, startSeconds, rateHz, Signal.FadingHz, FadingAt);

        // An unimpaired wide signal is millions of samples that need nothing more.
        if (Signal.WidthHz > 1e6 && Signal is { KeySeconds: null, StartSeconds: null, StopSeconds: null })
        {
            return;
        }

        for (int first = 0; first < y.Length; first += Block)
        {
            Modulate(y.Slice(first, Math.Min(Block, y.Length - first)), startSeconds + (first / rateHz), rateHz);
        }
    }

    private void Modulate(IqSpan y, double startSeconds, double rateHz)
    {
        Span<float> radians = stackalloc float[y.Length];
        Span<float> amplitudes = stackalloc float[y.Length];
        var carrier = new IqSpan(stackalloc float[y.Length], stackalloc float[y.Length]);
        bool isSteady = Signal is { KeySeconds: null, AmDepth: 0 }
            && !(startSeconds < Signal.StartSeconds)
            && !(startSeconds + (y.Length / rateHz) >= Signal.StopSeconds);
        for (int n = 0; n < y.Length; n++)
        {
            double t = startSeconds + (n / rateHz);
            double phase = Phase(Math.Min(t, Signal.MuteSeconds ?? t)) + Impairment(t);
            radians[n] = (float)(phase - (Math.Tau * Math.Round(phase / Math.Tau)));
            amplitudes[n] = isSteady ? 1 : (float)Amplitude(t);
        }

        TensorPrimitives.SinCos(radians, carrier.Im, carrier.Re);
        IqMath.Weight(carrier, amplitudes, 1, carrier);
        IqMath.Multiply(y, carrier);
    }

    private double Tone(double t, double toneHz, double deviationHz) =>
        deviationHz / toneHz * Math.Sin((Math.Tau * toneHz * t) + (3 * _startPhase));

    private double Phase(double t) =>
        (_keyHz > 0 ? Tone(t, _keyHz, Signal.ToneKeyDeviationHz) : 0)
        + Signal.Kind switch
        {
            SignalKind.Paper => _modulation.Value.At(t),
            SignalKind.Soft => Tone(t, 3900, 15_000),
            SignalKind.Loud => Tone(t, 13_400, 32_600),
            SignalKind.Speech => Signal.DeviationHz * _modulation.Value.At(t + _voiceOffsetSeconds),
            SignalKind.Stereo => Signal.DeviationHz * Multiplex(t),
            SignalKind.Tones => Chord(t),
            _ => 0,
        };

    private double Chord(double t)
    {
        double radians = 0;
        foreach (SceneTone tone in Signal.Tones)
        {
            radians += Tone(t + _voiceOffsetSeconds, tone.FrequencyHz, tone.DeviationHz);
        }

        return radians;
    }

    /// <summary>The difference changes slowly beside its subcarrier, so its share of the phase is its own value over that frequency.</summary>
    private double Multiplex(double t)
    {
        const double StepSeconds = 1e-5;
        const double RightLagSeconds = 0.7;
        PhaseLoop voice = _modulation.Value;
        double left = t + _voiceOffsetSeconds;
        double right = left + RightLagSeconds;
        double sum = voice.At(left) + voice.At(right);
        double difference = voice.At(left + StepSeconds) - voice.At(left) - voice.At(right + StepSeconds) + voice.At(right);
        return (sum + Tone(t, 2 * _keyHz, difference / StepSeconds / Math.Tau)) / 2;
    }

    private double Impairment(double t)
    {
        // Drift turns round every half minute, as a thermostat makes it, so that a spur stays put for months.
        double w = Math.Tau / DriftLoopSeconds;
        double drift = Signal.DriftHzPerSecond == 0 ? 0 : -Math.Tau * Signal.DriftHzPerSecond * Math.Cos(w * t) / (w * w);
        return _startPhase
            + drift
            + (Signal.HumRadians > 0 ? Tone(t, HumHz, Signal.HumRadians * HumHz) : 0)
            + (Signal.PhaseNoiseDbcHz is null ? 0 : _phaseNoise.Value.At(t))
            + (Signal.PhaseJumpSeconds is { } period ? 2.4 * Math.Floor((t + _voiceOffsetSeconds) / period) : 0);
    }

    private double Amplitude(double t)
    {
        bool isOff =
            t < Signal.StartSeconds || t >= Signal.StopSeconds || (t + _voiceOffsetSeconds + 1) / Signal.KeySeconds % 1 >= Signal.Duty;
        return isOff ? 0
            : Signal.AmDepth == 0 ? 1
            : (1 + (Signal.AmDepth * Math.Cos(Math.Tau * Signal.AmHz * t))) / Math.Sqrt(1 + (Signal.AmDepth * Signal.AmDepth / 2));
    }
}
