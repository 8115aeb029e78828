using SdrSensor.Sensing.Explain;
using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Account;

/// <summary>An explanation that has been accepted, with what it explains.</summary>
internal sealed record Entry(Emitter Emitter, Candidate Subject, Explanation Explanation);

/// <summary>
/// Step 4, the only place where explanations compete. Candidates are taken strongest first. Of the explanations that
/// fit one, with evidence enough, that which accounts for most power is accepted and claims it. <see cref="Leftovers"/>
/// then judges whatever nothing has claimed.
/// </summary>
internal sealed class Accountant
{
    // No two microphones are closer than 125 kHz.
    private const double OwnHz = 62_500;
    private const double SidebandsDownDb = 10;

    // Regrowth and reciprocal mixing reach past a strong transmitter's own channel, this far under it. Clipping spreads it everywhere.
    private const double SplatterHz = 350_000;
    private const double SplatterShare = 0.005;
    private const double ClippingProductShare = 0.001;
    private const double FarLinesHz = 160_000;

    private readonly Measurements _dwell;
    private readonly Ledger _ledger;
    private readonly List<Entry> _entries = [];
    private readonly List<Emitter> _microphones = [];
    private readonly List<Hint> _hints = [];

    private Accountant(Measurements dwell)
    {
        _dwell = dwell;
        _ledger = new Ledger(dwell.Findings);
    }

    private Survey Survey => _dwell.Findings.Survey;

    /// <returns>The dwell's emitters in order of frequency, the microphones that it only hints at, and the spurs that it leaves in no doubt.</returns>
    public static (List<Emitter> Emitters, List<Hint> Hints, List<Proof> Proofs) Settle(Measurements dwell)
    {
        var accountant = new Accountant(dwell);
        accountant.Hear(Explanations.Television);
        accountant.Hear(Explanations.Transmitters, skipsElectronics: true);
        accountant.Hear(Explanations.Buried);
        accountant.Hear(Explanations.Spurs);
        List<Emitter> emitters = new Leftovers(dwell.Findings, accountant._ledger, accountant._entries).List();
        emitters.Sort((a, b) => a.FrequencyHz.CompareTo(b.FrequencyHz));
        List<Hint> hints = accountant._hints.FindAll(hint => accountant.MicrophoneNear(hint.Microphone.FrequencyHz) is not { Borderline: false });
        return (emitters, hints, Proofs.Of(dwell, accountant._entries, emitters, hints));
    }

    private void Hear(IReadOnlyList<Func<Measured, Explanation?>> round, bool skipsElectronics = false)
    {
        foreach (Measured measured in _dwell.StrongestFirst)
        {
            if (_ledger.IsOpen(measured.Candidate) && !(skipsElectronics && Electronics.Make(measured)) && Best(round, measured) is { } best)
            {
                Accept(best, measured.Candidate);
            }
        }
    }

    private Explanation? Best(IReadOnlyList<Func<Measured, Explanation?>> round, Measured measured)
    {
        Explanation? best = null;
        foreach (Func<Measured, Explanation?> explain in round)
        {
            if (best is { Emitter.Borderline: false } && best.Power >= measured.Candidate.Power)
            {
                break;
            }

            if (Weigh(explain(measured), measured) is { } next && IsBetter(next, best))
            {
                best = next;
            }
        }

        return best;
    }

    private static bool IsBetter(Explanation next, Explanation? best) =>
        best is null || (next.Emitter.Borderline == best.Emitter.Borderline ? next.Power > best.Power : best.Emitter.Borderline);

    /// <summary>Evidence short of proof is kept for later looks. It counts now, as borderline, only if noise seldom gives it.</summary>
    private Explanation? Weigh(Explanation? explanation, Measured measured)
    {
        if (explanation?.Emitter is { Occupies: true } occupant
            && (Electronics.Mimic(occupant, measured) || (occupant.Class == EmitterClass.Microphone && MayBeTheReceivers(occupant, measured))))
        {
            return null;
        }

        if (explanation is null || explanation.Chance < Clue.ProofChance)
        {
            return explanation;
        }

        _hints.Add(new Hint(explanation.Emitter, explanation.Clues));
        return explanation.Chance < _dwell.Bench.Settings.SidebandFalseAlarmRate
            ? explanation with { Emitter = explanation.Emitter with { Borderline = true } }
            : null;
    }

    /// <summary>
    /// Clipping bends the noise and crosses every signal with every other, and a toggling bit steadies the envelope of any bump.
    /// Beyond the usable band the floor is the filter's slope, with aliases on it. And an image that shares its bins with a spur is too
    /// small a part of them to be explained as one.
    /// </summary>
    private bool MayBeTheReceivers(Emitter microphone, Measured measured)
    {
        double power = Statistics.FromDb(microphone.PowerDbfs);
        bool isWeak = microphone.Cn0DbHz < Levels.StrongDbHz;
        bool isOutside = Math.Abs(microphone.FrequencyHz - Survey.CentreHz) + (microphone.BandwidthHz / 4) > Survey.UsableHz / 2;
        return (_dwell.Findings.IsClipped && (isWeak || power < ClippingProductShare * _dwell.StrongestFirst[0].Candidate.Power))
            || (isWeak && (isOutside || (Survey.IsToggling && measured is MeasuredHump)))
            || measured.Image.Copied > power / 2;
    }

    private void Accept(Explanation explanation, Candidate subject)
    {
        Emitter emitter = explanation.Emitter;
        double centre = Survey.BinOf(emitter.FrequencyHz);
        if (explanation.Skirt is { } skirt)
        {
            _ledger.Allow(skirt);
        }

        if (emitter.Class == EmitterClass.Microphone)
        {
            // A few of a transmitter's lines may have passed for one by themselves.
            bool IsPart(Emitter other) => emitter.Overlaps(other.FrequencyHz, other.FrequencyHz) && other.PowerDbfs < emitter.PowerDbfs - Levels.OverCopyDb;
            if (subject is Tile && _microphones.RemoveAll(IsPart) > 0)
            {
                _entries.RemoveAll(entry => entry.Emitter.Class == EmitterClass.Microphone && IsPart(entry.Emitter));
            }

            if (MicrophoneNear(emitter.FrequencyHz) is not { } near || IsNeighbour(emitter, near))
            {
                _entries.Add(new Entry(ClaimMicrophone(explanation, subject, centre), subject, explanation));
                _microphones.Add(_entries[^1].Emitter);
            }
            else
            {
                Claim(explanation, subject, centre);
            }

            return;
        }

        Claim(explanation, subject, centre);
        _entries.Add(new Entry(emitter, subject, explanation));
    }

    /// <summary>
    /// Each sideband of a tone key carries a copy of the sound, and is FM in its own right. A neighbour is stronger, and clear of the
    /// signal.
    /// </summary>
    private static bool IsNeighbour(Emitter emitter, Emitter near) =>
        Math.Abs(emitter.FrequencyHz - near.FrequencyHz) > OwnHz
        && !emitter.Overlaps(near.LowHz, near.HighHz)
        && emitter.PowerDbfs > near.PowerDbfs - SidebandsDownDb;

    private void Claim(Explanation explanation, Candidate subject, double centre)
    {
        _ledger.Claim(explanation.Lines ?? [.. SymmetricLines(centre, subject.Low, subject.High), .. subject is Line own ? [own] : (Line[])[]]);
        if (subject is Hump && explanation.Emitter.DecidedBy is not [Evidence.Dc])
        {
            _ledger.Claim(subject.Low, subject.High);
        }
    }

    /// <summary>A microphone takes what is symmetric about it, and no more: the candidate may have reached into a weaker neighbour.</summary>
    /// <returns>The microphone, with the power of any continuum that stands around a bare carrier.</returns>
    private Emitter ClaimMicrophone(Explanation explanation, Candidate subject, double centre)
    {
        Emitter microphone = explanation.Emitter;
        double half = Math.Min(centre - subject.Low, subject.High - centre);
        double power = Statistics.FromDb(microphone.PowerDbfs);
        if (subject is Line && _dwell.Findings.Humps.FirstOrDefault(hump => IsSoundAround(hump, centre)) is { } sound)
        {
            double gainDb = Statistics.ToDb(1 + (sound.ContinuumPower / power));
            microphone = microphone with
            {
                BandwidthHz = Math.Max(microphone.BandwidthHz, sound.Width * Survey.BinHz),
                Cn0DbHz = microphone.Cn0DbHz + gainDb,
                PowerDbfs = microphone.PowerDbfs + gainDb,
            };
        }

        double reach = Math.Max(half, explanation.Lines is null ? Survey.BinsIn(OwnHz) : 0);
        _ledger.Claim(centre - reach, centre + reach - 1);
        double channel = Math.Max(half, Survey.BinsIn(Emitter.MicrophoneChannelHz / 2));
        double far = Survey.BinsIn(FarLinesHz);
        _ledger.Claim(
            explanation.Lines
                ?? SymmetricLines(centre, centre - far, centre + far)
                    .Where(line => Math.Abs(line.Bin - centre) < reach || line.Power < (Math.Abs(line.Bin - centre) < channel ? 0.05 : 0.002) * power)
        );
        int splatter = _dwell.Findings.IsClipped ? Survey.Bins : Survey.BinsIn(SplatterHz);
        _ledger.Allow(new Skirt(centre - splatter, centre + splatter, SplatterShare * power));
        return microphone;
    }

    private bool IsSoundAround(Hump hump, double centre) =>
        hump.Kind == HumpKind.Raised && Math.Abs(hump.Bin - centre) < hump.Width / 4.0 && hump.Width * Survey.BinHz < Emitter.MicrophoneChannelHz;

    /// <summary>A line with nothing opposite it is not part of a symmetric signal, and gets its own verdict.</summary>
    private IEnumerable<Line> SymmetricLines(double centre, double lowBin, double highBin) =>
        _dwell.Findings.Lines.Between(lowBin, highBin)
            .Where(line => Math.Abs(line.Bin - centre) < 1.5 || _dwell.Findings.Lines.HasEnergyOpposite(line, centre));

    private Emitter? MicrophoneNear(double frequencyHz) =>
        _microphones.Find(microphone => Math.Abs(microphone.FrequencyHz - frequencyHz) < Emitter.MicrophoneChannelHz / 2);
}
