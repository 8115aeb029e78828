using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>The paper's microphone: no pure CW by T_p or T_a, and wandering by more than a spur, its drift or its fading does.</summary>
internal static class WanderingCarrier
{
    // Fading moves frequency and amplitude alike, but over the one or two fades of a dwell only to within this.
    private const double FrequencyOverAmplitude = 2;

    // A random walk leaves over a fifth of its wander off any straight line, 199 times in 200.
    private const double LeastOffTrend = 0.12;

    // 1/f noise makes the DC line wander, and a keyed carrier's phase is noise in its gaps. Both show in the envelope.
    private const double NearDcHz = 1200;
    private const double SteadyKurtosis = 1.2;
    private const double KeyedKurtosis = 1.6;

    // With less than this within 200 Hz it is no carrier, and its phase is only noise.
    private const double LeastShareInCarrier = 0.3;

    public static Explanation? Explain(MeasuredLine carrier)
    {
        if (carrier.Cn0DbHz < carrier.Settings.MinimumCn0DbHz + Levels.WanderMarginDb || carrier.IsPureCw)
        {
            return null;
        }

        Wander wander = carrier.Wander;
        double limitHz = double.Hypot(carrier.Settings.SpurWanderHz, FrequencyOverAmplitude * wander.AmplitudeHz);
        if (
            wander.RmsHz < limitHz
            || wander.OffTrendHz < LeastOffTrend * wander.RmsHz
            || carrier.NearEnvelope.Value > (carrier.FromCentreHz < NearDcHz ? SteadyKurtosis : KeyedKurtosis)
            || carrier.IsKeyed
            || carrier.Lines.StrongestShare < LeastShareInCarrier
        )
        {
            return null;
        }

        Emitter microphone = carrier.As(EmitterClass.Microphone, carrier.Paper.RejectedCwBy) with
        {
            BandwidthHz = Math.Max(200, 4 * wander.RmsHz),
            Borderline = wander.RmsHz < 2 * limitHz,
        };
        return new Explanation(microphone, carrier.Candidate.Power);
    }
}
