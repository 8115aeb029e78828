using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A digital microphone of any constellation, by its symbol rate. <see cref="SymbolClock"/> has the equation.</summary>
internal static class SingleCarrier
{
    // High-density modes are about 100 kHz wide, and none is wider than its 200 kHz channel. The rest is error in the width.
    private const double SlowestHz = 55_000;
    private const double FastestHz = 230_000;
    private const double MostUneven = 2.5;

    // Past this the hump takes in a neighbour, and some tighter cut will serve better.
    private const double LongestTails = 1.3;

    // Under this the power is at the two ends, as with lines that beat.
    private const double ShortestTails = 0.82;

    // 64QAM with a small roll-off has 1.6. Pulses, which also have a rate, are above 2.
    private const double HighestKurtosis = 1.75;

    // With a line this strong, what is left of spurs and sparks on top of it may raise that.
    private const double Overwhelming = 80;
    private const double SpoiltKurtosis = 2.4;

    // A roll-off of 0.1 gives 0.025. A supply that chops the noise gives less, and a beat between two lines more.
    private const double ShallowestLine = 0.015;
    private const double DeepestLine = 0.25;

    // A comb beats at many rates, and a clock at one.
    private const double OverSecond = 3;
    private const double SecondInNoise = 22;

    // Packets on a cable have rates of their own, and the control does not catch every one.
    private const double ImpulsiveTails = 1.6;

    public static Explanation? Explain(MeasuredHump hump)
    {
        double power = hump.Hump.ContinuumPower;
        double cn0DbHz = Statistics.ToDb(power / hump.Candidate.Noise);
        if (
            hump.Hump.Kind == HumpKind.Comb
            || hump.WidthHz is < SlowestHz or > Hump.WidestHz
            || cn0DbHz < hump.Settings.MinimumCn0DbHz
            || hump.Mask is not { WidthHz: > SlowestHz and < FastestHz, Unevenness: < MostUneven, Tails: > ShortestTails and < LongestTails } mask
            || hump.IsBareNoise
            || hump.Symbols.Lines is not [{ Depth: > ShallowestLine and < DeepestLine } first, var second, ..]
            || (second.Strength > SecondInNoise && first.Strength < OverSecond * second.Strength)
            || hump.Bare.Kurtosis.Value > (first.Strength > Overwhelming ? SpoiltKurtosis : HighestKurtosis) + (1.5 * hump.Bare.Kurtosis.Sigma)
            || hump.IsBursty
        )
        {
            return null;
        }

        var microphone = new Emitter(hump.Survey.FrequencyOf(mask.CentreBin), EmitterClass.Microphone, hump.WidthHz, cn0DbHz, Statistics.ToDb(power))
        {
            DecidedBy = [Evidence.SymbolRate],
        };
        double heavyTails = hump.Survey.IsImpulsive ? ImpulsiveTails : 1;
        return new Explanation(microphone, power)
        {
            Clues = [.. hump.Symbols.Lines.Select(line => new Clue(line.RateHz, line.Strength / heavyTails, hump.Symbols.Trials))],
            Lines = [],
        };
    }
}
