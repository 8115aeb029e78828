using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A CW, with whatever drift, hum, fading or AM. A strong one has to be shown to hold its power in steady lines.</summary>
internal static class SteadyLine
{
    private const double LeastShare = 0.85;

    // Under this, several lines make one constant envelope, and that is FM however steady each is.
    private const double UnrelatedKurtosis = 1.2;

    // Phase noise and AM sidebands.
    private const double SkirtHz = 150_000;
    private const double SkirtShare = 0.03;

    public static Explanation? Explain(MeasuredLine line)
    {
        if (!line.IsProvenSpur && line.Cn0DbHz > Levels.StrongDbHz && !line.IsPureCw && !IsAccountedFor(line))
        {
            return null;
        }

        Candidate own = line.Candidate;
        string evidence =
            (line.IsProvenSpur ? line.Proof!.Emitter?.DecidedBy is [Evidence.Dc] : line.IsAtDc) ? Evidence.Dc
            : line.Cn0DbHz < line.Settings.MinimumCn0DbHz - Levels.UnseenDb ? Evidence.Weak
            : Evidence.Steady;
        int reach = line.Survey.BinsIn(SkirtHz);
        return new Explanation(line.As(EmitterClass.Spur, evidence), own.Power)
        {
            Lines = [(Line)own, .. SidebandsOf(line)],
            Skirt = new Skirt(own.Bin - reach, own.Bin + reach, SkirtShare * own.Power, own.Bin),
        };
    }

    private static bool IsAccountedFor(MeasuredLine line) =>
        line.Lines.StrongestShare > LeastShare
        || IsSteadyBetweenGaps(line)
        || (line.Lines.Share > LeastShare && line.Envelope.Value > UnrelatedKurtosis)
        || (line.Envelope.Value > UnrelatedKurtosis && line.Cn0DbHz + Statistics.ToDb(1 - line.Lines.Share) < Levels.StrongDbHz);

    /// <summary>Blanked frames smear even a perfect line across the fine spectrum, so it is judged on the time between them.</summary>
    private static bool IsSteadyBetweenGaps(MeasuredLine line) =>
        line.Survey.BlankedFrames > 0 && line.NearEnvelope.Value < UnrelatedKurtosis && line.NearEnvelope.Power > LeastShare * line.Envelope.Power;

    private static IEnumerable<Line> SidebandsOf(MeasuredLine carrier)
    {
        LineSet lines = carrier.Dwell.Findings.Lines;
        Candidate own = carrier.Candidate;
        return lines
            .Within(carrier.Survey.BinsIn(Emitter.MicrophoneChannelHz / 2), own.Bin)
            .Where(line => line.Power < own.Power / 3 && lines.IsMirrored(line, own.Bin));
    }
}
