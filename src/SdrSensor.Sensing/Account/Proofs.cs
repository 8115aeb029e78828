using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Account;

/// <summary>Picks out the spurs that a dwell leaves in no doubt, for <see cref="Recall"/>.</summary>
internal static class Proofs
{
    // A hint that noise gives less often than this keeps the lines under it examined.
    private const double HintChance = 0.05;
    private const double DcBins = 2;

    public static List<Proof> Of(Measurements dwell, List<Entry> entries, List<Emitter> emitters, List<Hint> hints)
    {
        Survey survey = dwell.Findings.Survey;
        var doubts = new SpanIndex<Emitter>(Emitter.MicrophoneChannelHz);
        IEnumerable<Emitter> hinted = hints.Where(hint => hint.Clues.Any(clue => clue.Chance() < HintChance)).Select(hint => hint.Microphone);
        foreach (Emitter doubt in emitters.Where(emitter => emitter is { Occupies: true, IsWide: false }).Concat(hinted))
        {
            doubts.Add(doubt, doubt.LowHz - survey.BinHz, doubt.HighHz + survey.BinHz);
        }

        ILookup<Candidate, Emitter> verdicts = entries.ToLookup(entry => entry.Subject, entry => entry.Emitter);
        return
        [
            .. from line in dwell.Findings.Lines.All
            let verdict = verdicts[line].FirstOrDefault()
            where verdict is null or { Occupies: false, DecidedBy: [Evidence.Steady or Evidence.Weak or Evidence.Comb] }
            let lineHz = survey.FrequencyOf(line.Bin)
            where Math.Abs(line.Bin - survey.DcBin) > DcBins && Math.Abs(lineHz - survey.CentreHz) < survey.UsableHz / 2
            where doubts.Find(lineHz, lineHz, doubt => doubt.Overlaps(lineHz - survey.BinHz, lineHz + survey.BinHz)) is null
            let measured = dwell.Of(line)
            select measured.IsProvenSpur
                ? measured.Proof! with { Looks = measured.Proof.Looks + 1 }
                : new Proof(lineHz, line.Cn0DbHz, (measured.Proof?.Looks ?? 0) + 1, verdict),
        ];
    }
}
