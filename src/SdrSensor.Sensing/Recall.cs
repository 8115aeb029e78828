namespace SdrSensor.Sensing;

/// <summary>A line or a hump that has had the same sure verdict in each of its last few looks. Another's sideband has no emitter of its own.</summary>
internal sealed record Proof(double FrequencyHz, double Cn0DbHz, int Looks, Emitter? Emitter)
{
    /// <summary>The width of a hump; 0 for a line.</summary>
    public double WidthHz { get; init; }

    /// <summary>Whether a transmitter took only its continuum, and none of the lines on it.</summary>
    public bool IsBare { get; init; }
}

/// <summary>
/// What earlier dwells have settled, so that the next need not work it out again: its microphones, its spurs, and that a
/// tuning holds nothing wide. All are still proved afresh in turn. It is immutable, so any thread may read it.
/// </summary>
public sealed class Recall
{
    /// <summary>With fewer lines than this in view, each is examined in every look of a sweep.</summary>
    internal const int FewestLines = 48;

    // Evidence for a weak microphone adds up over this many looks.
    private const int LooksToSettle = 10;
    private const int LooksToRuleOutTelevision = 3;
    private const int AgainEvery = 20;
    private const int SpurAgainEvery = 4;

    // What has been proved twice is examined this many times as seldom.
    private const int TurnsAfterSecondProof = 3;
    private const double StripeHz = 1e6;

    // A tuner may put one carrier 500 Hz apart in two tunings.
    private const double SameLineHz = 700;
    private const double SameLevelDb = 2;
    private const double SameFloorDb = 0.1;

    private readonly Proof[] _proofs;
    private readonly double[] _frequencies;
    private readonly DwellResult? _last;
    private readonly int _looksWithoutTelevision;

    private Recall(Proof[] proofs, DwellResult? last, int looksWithoutTelevision) =>
        (_proofs, _frequencies, _last, _looksWithoutTelevision) = (proofs, Array.ConvertAll(proofs, proof => proof.FrequencyHz), last, looksWithoutTelevision);

    public static Recall Empty { get; } = new([], null, 0);

    /// <summary>The same, with what one more dwell showed in place of what was known of its view.</summary>
    public Recall With(DwellResult look)
    {
        if (look.IsGlance)
        {
            return this;
        }

        bool isQuiet = look.Quality == DwellQuality.Good && !look.Emitters.Any(emitter => emitter.Class == EmitterClass.Tv);
        return new Recall(
            [.. _proofs.Where(proof => proof.FrequencyHz < look.LowHz), .. look.Proofs, .. _proofs.Where(proof => proof.FrequencyHz > look.HighHz)],
            look,
            isQuiet ? 1 + (IsStaringAt(look.CentreHz) ? _looksWithoutTelevision : 0) : 0);
    }

    /// <summary>Whether a proof holds for this look. The lines of each stripe of the band come due together, so that their combs are tried too.</summary>
    internal static bool Holds(Proof proof) =>
        (proof.Looks + ((long)(proof.FrequencyHz / StripeHz) % AgainEvery)) % (TurnsAfterSecondProof * AgainEvery) != AgainEvery;

    /// <summary>
    /// Whether a proof may stand for a look. A carrier may be given a key at any time, and a sweep's looks are seconds apart. So unless
    /// there are too many to examine, a line's stands only at an unchanged tuning, and a spur's only for a few looks.
    /// </summary>
    internal bool Trusts(Proof proof, double centreHz, bool isCrowded)
    {
        bool isSpur = proof.Emitter is not { Occupies: true };
        bool isSettled = proof.Looks >= LooksToSettle && (proof.WidthHz > 0 || IsStaringAt(centreHz));
        return Holds(proof) && (isSpur ? isCrowded || (isSettled && proof.Looks % SpurAgainEvery != 0) : isSettled);
    }

    internal bool RulesOutTelevision(double centreHz) =>
        IsStaringAt(centreHz) && _looksWithoutTelevision >= LooksToRuleOutTelevision && _looksWithoutTelevision % AgainEvery != 0;

    /// <summary>Whether a floor is just as it was when no signal filled the view.</summary>
    internal bool KnowsFloorOf(DwellResult look) =>
        RulesOutTelevision(look.CentreHz)
        && Math.Abs(look.NoiseDbfsPerHz - _last!.NoiseDbfsPerHz) < SameFloorDb
        && !_last.Emitters.Any(emitter => emitter.IsWide);

    /// <summary>The proof of something that is where it was, and as strong and as wide.</summary>
    internal Proof? Find(double frequencyHz, double cn0DbHz, double widthHz)
    {
        double reachHz = Math.Max(SameLineHz, widthHz / 20);
        int found = Array.BinarySearch(_frequencies, frequencyHz - reachHz);
        for (int i = found < 0 ? ~found : found; i < _proofs.Length && _frequencies[i] < frequencyHz + reachHz; i++)
        {
            if (Math.Abs(_proofs[i].Cn0DbHz - cn0DbHz) < SameLevelDb && Math.Abs(_proofs[i].WidthHz - widthHz) <= widthHz / 5)
            {
                return _proofs[i];
            }
        }

        return null;
    }

    private bool IsStaringAt(double centreHz) => Math.Abs(centreHz - _last?.CentreHz ?? double.NaN) < 1;
}
