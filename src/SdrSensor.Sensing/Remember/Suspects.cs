namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Adds up the clues to a weak microphone from look to look. Those of a real one come at the same tone or symbol rate
/// each time, so their sum outgrows the Gamma(n) that noise gives, and those of noise do not.
/// </summary>
internal sealed class Suspects
{
    /// <summary>Evidence that noise gives less often than this is worth more looks, and keeps the channel from being free meanwhile.</summary>
    private const double SuspectChance = 0.003;

    private const int LooksRemembered = 10;

    // A new plateau of this level gets these looks at once, however little its first one showed. It keeps no channel from being free.
    private const double WeakestPlateauDbHz = 42;
    private const int LooksToStartWith = 3;
    private const double RollOffHz = 500_000;

    // After this many looks in doubt it is put down as a spur, until its evidence has been forgotten.
    private const int LooksInDoubt = 8;

    // A tone is read to a few Hz. A tuner may put one carrier 500 Hz apart in two tunings, and the middle of a bump is vague.
    private const double SameClueHz = 8;
    private const double SameCarrierHz = 2000;
    private const double SameBumpHz = 25_000;

    private readonly List<Suspect> _suspects = [];

    public IEnumerable<Emitter> InDoubt => _suspects.Where(suspect => suspect.IsInDoubt).Select(suspect => suspect.Microphone);

    /// <param name="dwell">The look.</param>
    /// <param name="wide">The wide signals that are known, whose ripple is no news.</param>
    /// <returns>The microphones that this look has proved, and those that are worth another.</returns>
    public (List<Emitter> Proven, List<Emitter> Suspected) Observe(DwellResult dwell, IReadOnlyList<Emitter> wide)
    {
        List<Suspect> inView = _suspects.FindAll(suspect => dwell.SeesWhole(suspect.Microphone));
        Dictionary<Suspect, Hint> heard = [];
        var index = new SpanIndex<Suspect>(2 * SameBumpHz);
        void Index(Suspect suspect) => index.Add(suspect, suspect.Microphone.FrequencyHz - SameBumpHz, suspect.Microphone.FrequencyHz + SameBumpHz);
        inView.ForEach(Index);
        foreach (Hint hint in dwell.Hints.Where(hint => dwell.SeesWhole(hint.Microphone)).OrderBy(hint => hint.Clues.Min(clue => clue.Chance())))
        {
            if (index.Find(hint.Microphone.FrequencyHz, hint.Microphone.FrequencyHz, known => known.Matches(hint)) is not { } suspect)
            {
                suspect = new Suspect(hint);
                Index(suspect);
                inView.Add(suspect);
                _suspects.Add(suspect);
            }

            // Overlapping cuts of one signal hold the same samples, so only the best counts.
            heard.TryAdd(suspect, hint);
        }

        inView.ForEach(suspect => suspect.Add(heard.GetValueOrDefault(suspect)));
        _suspects.RemoveAll(suspect => suspect.IsForgotten);
        bool IsPromising(Suspect suspect) =>
            suspect is { IsNew: true, IsProven: false }
            && heard.ContainsKey(suspect)
            && IsPlateau(suspect.Microphone)
            && !wide.Any(signal => signal.Overlaps(suspect.Microphone.LowHz - RollOffHz, suspect.Microphone.HighHz + RollOffHz));
        return (
            [.. inView.Where(suspect => suspect.IsProven && heard.ContainsKey(suspect)).Select(suspect => suspect.Microphone)],
            [.. inView.Where(suspect => suspect.IsInDoubt || IsPromising(suspect)).Select(suspect => suspect.Microphone)]
        );
    }

    public void Clear() => _suspects.Clear();

    public void Dismiss(Func<Emitter, bool> isExplained) => _suspects.RemoveAll(suspect => isExplained(suspect.Microphone));

    /// <summary>A weak digital microphone's power shows in every look, and its symbol rate in only some.</summary>
    private static bool IsPlateau(Emitter microphone) => microphone is { DecidedBy: [Evidence.SymbolRate], Cn0DbHz: > WeakestPlateauDbHz };

    private sealed class Suspect(Hint first)
    {
        private readonly List<IReadOnlyList<Clue>> _looks = [];
        private double _chance = 1;
        private int _doubted;

        public Emitter Microphone { get; private set; } = first.Microphone;

        public bool IsNew => _looks.Count < LooksToStartWith;

        public bool IsProven => _chance < Clue.ProofChance;

        public bool IsInDoubt => !IsProven && _chance < SuspectChance && _doubted <= LooksInDoubt;

        public bool IsForgotten => _looks.TakeLast(LooksRemembered / 2).All(clues => clues.Count == 0);

        public bool Matches(Hint hint) =>
            hint.Microphone.DecidedBy[^1] == Microphone.DecidedBy[^1]
            && Math.Abs(
                hint.Microphone.FrequencyHz - Microphone.FrequencyHz) < (hint.Clues[0].Trials > 1 && Microphone.Tp is not null ? SameCarrierHz : SameBumpHz);

        public void Add(Hint? hint)
        {
            _looks.Add(hint?.Clues ?? []);
            _looks.RemoveRange(0, Math.Max(0, _looks.Count - LooksRemembered));
            Microphone = (hint?.Microphone ?? Microphone) with { Borderline = false };
            _chance = _looks.SelectMany(clues => clues).Select(ChanceOf).Append(1).Min();
            _doubted = _chance < SuspectChance && !IsProven ? _doubted + 1 : 0;
        }

        /// <summary>The least chance of the sum at one place, over each run of looks that ends with the latest.</summary>
        private double ChanceOf(Clue place)
        {
            Clue sum = place with { Strength = 0, Control = 0 };
            double least = 1;
            for (int looks = 1; looks <= _looks.Count; looks++)
            {
                Clue found = _looks[^looks].FirstOrDefault(clue => Math.Abs(clue.AtHz - place.AtHz) < SameClueHz);
                sum = sum with { Strength = sum.Strength + found.Strength, Control = sum.Control + found.Control };
                least = found.Strength > 0 ? Math.Min(least, sum.Chance(looks)) : least;
            }

            return least;
        }
    }
}
