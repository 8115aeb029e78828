using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Something that switches on and off, such as a remote control. It is no microphone, but it is on the air.</summary>
internal static class Keyed
{
    // Weaker lines come and go in every building's noise.
    private const double WeakestOnDbHz = Levels.StrongDbHz - 3;
    private const double WeakestMeanDbHz = WeakestOnDbHz - 4;
    private const double WidestHz = 2e6;

    // A step in the DC level, as when a stream starts, dies away within this.
    private const double LongestGlitchSeconds = 0.003;

    // The clicks of its edges and the products of its peaks reach this far, this much weaker.
    private const double SkirtHz = 300_000;
    private const double SkirtShare = 0.05;

    public static Explanation? Explain(Measured measured)
    {
        Candidate candidate = measured.Candidate;
        Switching switching = measured switch
        {
            _ when measured.Cn0DbHz < Math.Max(WeakestMeanDbHz, measured.Settings.MinimumCn0DbHz) => Switching.Never,
            MeasuredLine { IsKeyed: true } line => line.Switching,
            MeasuredHump { Cn0DbHz: > WeakestOnDbHz, WidthHz: < WidestHz, Hump.Kind: not HumpKind.Comb, IsKeyed: true } hump => hump.Switching,
            _ => Switching.Never,
        };
        double onDbHz = Statistics.ToDb(switching.OnPower / candidate.Noise);
        bool isGlitch = Math.Abs(candidate.Bin - measured.Survey.DcBin) < 1 + (candidate.Width / 8.0) && switching.OnSeconds < LongestGlitchSeconds;
        if (onDbHz < WeakestOnDbHz || isGlitch)
        {
            return null;
        }

        int reach = measured.Survey.BinsIn(SkirtHz);
        return new Explanation(measured.As(EmitterClass.Other, Evidence.Keyed) with { Borderline = onDbHz < Levels.StrongDbHz }, candidate.Power)
        {
            Skirt = new Skirt(candidate.Low - reach, candidate.High + reach, SkirtShare * candidate.Power),
        };
    }
}
