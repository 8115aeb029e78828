using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A strong carrier with a tone key or a quiet note, and steady lines on top of it. Each line that the whole dwell resolves
/// is tried as the carrier. Other lines then lie on one side only, and the tone is the one pair that mirrors, in quadrature.
/// </summary>
internal static class ToneAmongLines
{
    // Two unrelated lines that mirror each other by chance are this near to quadrature one time in seven.
    private const double FmOverAm = 20;

    // With this index, each sideband has half of the carrier's amplitude.
    private const double StrongestIndex = 1;

    public static Explanation? Explain(MeasuredLine line) =>
        line is { Cn0DbHz: > Levels.StrongDbHz, IsAtDc: false } ? line.Parts.Select(part => From(part, line)).FirstOrDefault(found => found is not null) : null;

    private static Explanation? From(Peak carrier, MeasuredLine line)
    {
        SidebandSet sidebands = line.SidebandsAbout(carrier.FrequencyHz);
        if (sidebands.Pairs.FirstOrDefault(pair => pair.IsBalanced) is not { } tone || sidebands.Rivals > 0 || sidebands.HasStrongerAm)
        {
            return null;
        }

        if (tone.Quadrature < FmOverAm * Math.Max(1, tone.InPhase)
            || tone.DeviationHz < Levels.LeastKeyDeviationHz
            || tone.DeviationHz > StrongestIndex * tone.ToneHz)
        {
            return null;
        }

        Emitter microphone = line.As(EmitterClass.Microphone, Evidence.Sidebands) with
        {
            FrequencyHz = carrier.FrequencyHz,
            BandwidthHz = 2 * Math.Max(Carriers.SpeechTopHz, tone.ToneHz),
            Cn0DbHz = carrier.Cn0DbHz,
            PowerDbfs = carrier.Cn0DbHz + Statistics.ToDb(line.Candidate.Noise),
        };
        return new Explanation(microphone, Statistics.FromDb(microphone.PowerDbfs))
        {
            Clues = [new Clue(tone.ToneHz, tone.Quadrature, Sidebands.HighestKeyHz * sidebands.CellsPerHz, tone.InPhase)],
        };
    }
}
