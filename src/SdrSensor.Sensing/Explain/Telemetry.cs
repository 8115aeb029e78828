using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Slow FSK. It has the constant envelope of a microphone, but only two frequencies.</summary>
internal static class Telemetry
{
    private const double SteadyKurtosis = 1.3;

    public static Explanation? Explain(MeasuredHump hump) =>
        hump is { Cn0DbHz: > Levels.StrongDbHz, WidthHz: < Hump.WidestHz, Own.Kurtosis.Value: < SteadyKurtosis, Shifting.IsTelemetry: true }
            ? new Explanation(hump.As(EmitterClass.Other, Evidence.Fsk), hump.Candidate.Power)
            : null;
}
