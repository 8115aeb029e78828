using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Account;

/// <summary>Picks out the spurs and microphones that a dwell leaves in no doubt, for <see cref="Recall"/>.</summary>
internal static class Proofs
{
    // A hint that noise gives less often than this keeps the lines under it examined.
    private const double HintChance = 0.05;

    public static List<Proof> Of(Measurements dwell, List<Entry> entries, List<Emitter> emitters, List<Hint> hints)
    {
        Survey survey = dwell.Findings.Survey;
        var doubts = new SpanIndex<Emitter>(Emitter.MicrophoneChannelHz);
        IEnumerable<Emitter> hinted = hints.Where(hint => hint.Clues.Any(clue => clue.Chance() < HintChance)).Select(hint => hint.Microphone);
        foreach (Emitter doubt in emitters.Where(emitter => emitter is { Occupies: true, IsWide: false }).Concat(hinted))
        {
            doubts.Add(doubt, doubt.LowHz - survey.BinHz, doubt.HighHz + survey.BinHz);
        }

        ILookup<Candidate, Entry> verdicts = entries.ToLookup(entry => entry.Subject);
        IEnumerable<Proof> spurs =
            from line in dwell.Findings.Lines.All
            let verdict = verdicts[line].FirstOrDefault()?.Explanation.Emitter
            where verdict is null or { Occupies: false, DecidedBy: [Evidence.Steady or Evidence.Weak or Evidence.Comb or Evidence.Dc] }
            let lineHz = survey.FrequencyOf(line.Bin)
            where doubts.Find(lineHz, lineHz, doubt => doubt.Overlaps(lineHz - survey.BinHz, lineHz + survey.BinHz)) is null
            select Next(dwell.Of(line), verdict, isBare: false);
        IEnumerable<Proof> microphones =
            from entry in entries
            where entry is { Subject: Line or Hump, Emitter: { Class: EmitterClass.Microphone, Cn0DbHz: > Levels.StrongDbHz } }
            where emitters.Exists(listed => listed is { Occupies: true, Borderline: false } && listed.FrequencyHz == entry.Emitter.FrequencyHz)
            select Next(dwell.Of(entry.Subject), entry.Explanation.Emitter, entry.Explanation.Lines is []);
        bool IsInView(Proof proof) => Math.Abs(proof.FrequencyHz - survey.CentreHz) < survey.UsableHz / 2;
        return [.. spurs.Concat(microphones).Where(IsInView).OrderBy(proof => proof.FrequencyHz)];
    }

    private static Proof Next(Measured measured, Emitter? verdict, bool isBare)
    {
        Proof? before = measured.Proof is { } proof && proof.Emitter?.Occupies is true == verdict?.Occupies is true ? proof : null;
        return measured.IsTrusted && before is not null
            ? before with { Looks = before.Looks + 1 }
            : new Proof(measured.FrequencyHz, measured.Cn0DbHz, (before?.Looks ?? 0) + 1, verdict)
            {
                WidthHz = measured.Candidate is Line ? 0 : measured.WidthHz,
                IsBare = isBare,
            };
    }
}
