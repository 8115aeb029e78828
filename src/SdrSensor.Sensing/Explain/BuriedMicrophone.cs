using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// What is left when the electronics are taken out, if it is one signal with a steady envelope: the power that its parts give
/// for the signal that they belong to is then about their sum. <see cref="Resolver"/> has the equation.
/// </summary>
internal static class BuriedMicrophone
{
    // Digital modulation gives a half. The phases of a comb give more by chance, and the more so the fewer its lines.
    private const double LeastSteadiness = 0.3;
    private const double ChanceOfPhases = 1.7;

    // With about a dozen lines or fewer it has to be nearly flawless, and they have to agree.
    private const double FlawlessSteadiness = 0.8;
    private const double MostDisagreement = 0.2;

    // Less than this beside a carrier may be its flaws.
    private const double LeastShare = 0.05;

    // Beside a line, a band of noise reads as about a sixtieth of the line's power by chance. This is four times that.
    private const double LeastOfStrongest = 0.065;

    private const double TailShare = 1 / 7.0;
    private const double WidestSpreadHz = 0.4 * Emitter.MicrophoneChannelHz;

    public static Explanation? Explain(MeasuredTile tile)
    {
        List<Component> rest = WithoutSpurs(tile.Resolution.Parts);
        double power = rest.Sum(part => part.Power);
        double Mean(Func<Component, double> of) => rest.Sum(part => part.Power * of(part)) / power;
        double source = Mean(part => part.SourcePower);
        double perLine = Mean(part => part.IsLine ? part.Power / power : 0);
        double disagreement = Mean(part => Math.Min(1, Math.Abs((part.SourcePower / source) - 1)));
        double steadiness = LeastSteadiness + (ChanceOfPhases * Math.Sqrt(perLine));
        double spreadHz = CoreHz(rest, power) / 2;
        bool isComb = LineContent.AreLevel([.. tile.Resolution.Parts.Where(part => part.IsLine).Select(part => part.Power).OrderDescending()]);
        bool isFlawless = source > FlawlessSteadiness * power && disagreement < MostDisagreement && !isComb;
        bool fits = Statistics.ToDb(source / tile.Candidate.Noise) > Levels.StrongDbHz + Levels.OverCopyDb
            && (steadiness < FlawlessSteadiness ? source > steadiness * power : isFlawless)
            && power > LeastShare * source
            && source > LeastOfStrongest * tile.Resolution.Parts.Max(part => part.Power)
            && spreadHz < WidestSpreadHz
            && spreadHz * Math.Sqrt(power / source) > Levels.QuietestToneHz
            && (tile.Resolution.Leakage.Count > 0 || IsMadeUp(source, power, tile.Resolution.Parts));
        return fits && tile.AsMicrophone(Mean(part => part.FrequencyHz), 3 * spreadHz, Math.Max(power, source), Evidence.Envelope) is { } microphone
            ? new Explanation(microphone, power)
            : null;
    }

    private static List<Component> WithoutSpurs(List<Component> parts)
    {
        List<Component> spurs = parts.FindAll(part => part.IsWhole);
        bool IsAm(Component line) =>
            line is { IsLine: true, SourcePower: < 0 }
            && spurs.Exists(spur => parts.Exists(other => Math.Abs(other.FrequencyHz + line.FrequencyHz - (2 * spur.FrequencyHz)) < Resolver.SameLineHz));
        return parts.FindAll(part => !part.IsWhole && !IsAm(part));
    }

    /// <summary>What the rest lacks of its signal's power has to be in a carrier, which passes for a spur.</summary>
    private static bool IsMadeUp(double source, double power, List<Component> parts) =>
        FlawlessSteadiness * source < power + parts.Where(part => part.IsWhole && part.Power < source).Select(part => part.Power).DefaultIfEmpty().Max();

    /// <summary>The width that is left without a tail of their power on either side.</summary>
    private static double CoreHz(List<Component> parts, double power)
    {
        double sum = 0;
        double tail = TailShare * power;
        List<Component> middle = [.. parts.OrderBy(part => part.FrequencyHz).Where(part => (sum += part.Power) > tail && sum - part.Power < power - tail)];
        return middle.Count > 0 ? middle[^1].FrequencyHz - middle[0].FrequencyHz : 0;
    }
}
