using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A high note or chord with so little deviation that the carrier keeps nearly all the power, and has only faint FM sidebands.</summary>
internal static class FaintTone
{
    // With more than this between them, notes have harmonics and no longer leave the carrier its power.
    private const double StrongestIndex = 1;

    public static Explanation? Explain(MeasuredLine carrier)
    {
        if (carrier.Cn0DbHz < Levels.StrongestWhineDbHz || carrier is not { IsAtDc: false, Sidebands.HasStrongerAm: false })
        {
            return null;
        }

        SidebandPair[] notes = [.. carrier.Sidebands.Pairs.Where(pair => pair.IsNote)];
        if (
            Math.Sqrt(notes.Sum(note => note.DeviationHz * note.DeviationHz) / 2) < Levels.QuietestToneHz
            || carrier.Sidebands.Pairs.Where(pair => pair is { IsBalanced: true, Quadrature: > SidebandPair.Sure })
                .Sum(pair => Math.Pow(pair.DeviationHz / pair.ToneHz, 2)) > StrongestIndex * StrongestIndex
            || carrier.Sidebands.Pairs.Where(pair => pair.IsBalanced).Sum(pair => pair.InPhase) > notes.Sum(note => note.Quadrature) / 2
            || GoOnPastSound(carrier.Sidebands, notes)
            || carrier.Fluctuates
        )
        {
            return null;
        }

        Emitter microphone = carrier.As(EmitterClass.Microphone, Evidence.Sidebands);
        return new Explanation(microphone with { BandwidthHz = 2 * Math.Max(Carriers.SpeechTopHz, notes.Max(note => note.ToneHz)) }, carrier.Candidate.Power);
    }

    /// <summary>The harmonics of a pulse train go on above the audio band. A microphone has only its key there, and the faint harmonics of FM itself.</summary>
    private static bool GoOnPastSound(SidebandSet sidebands, SidebandPair[] notes)
    {
        const double SameToneHz = 10;
        const int HighestHarmonic = 4;
        SidebandPair[] above =
            [.. sidebands.Pairs.Where(pair => pair is { IsBalanced: true, ToneHz: > Sidebands.AudioTopHz } && 10 * pair.Quadrature > notes[0].Quadrature)];
        return above.Count(pair => 3 * pair.Quadrature > notes[0].Quadrature) > 1
            || above.Any(pair =>
                notes.Any(note => pair.ToneHz < (HighestHarmonic + 0.5) * note.ToneHz && Math.Abs(Math.IEEERemainder(pair.ToneHz, note.ToneHz)) < SameToneHz));
    }
}
