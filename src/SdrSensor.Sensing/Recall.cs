namespace SdrSensor.Sensing;

/// <summary>A line that has been found to be a spur, and nothing more, in each of its last few looks. Another's sideband has no emitter of its own.</summary>
internal sealed record Proof(double LineHz, double Cn0DbHz, int Looks, Emitter? Spur);

/// <summary>
/// What earlier dwells have settled, so that the next need not work it out again: the spurs of a crowded view, and that
/// a tuning holds no OFDM television. Both are still proved afresh in turn. It is immutable, so any thread may read it.
/// </summary>
public sealed class Recall
{
    /// <summary>With fewer lines than this in view, each is examined in every dwell.</summary>
    internal const int FewestLines = 48;

    private const int LooksToRuleOutTelevision = 3;
    private const int AgainEvery = 20;

    // A spur that has been proved twice is examined this many times as seldom.
    private const int TurnsAfterSecondProof = 3;
    private const double StripeHz = 1e6;

    // A tuner may put one carrier 500 Hz apart in two tunings.
    private const double SameLineHz = 700;
    private const double SameLevelDb = 2;

    private readonly Proof[] _proofs;
    private readonly double[] _frequencies;
    private readonly double _centreHz;
    private readonly int _looksWithoutTelevision;

    private Recall(Proof[] proofs, double centreHz, int looksWithoutTelevision)
    {
        _proofs = proofs;
        _frequencies = Array.ConvertAll(proofs, proof => proof.LineHz);
        _centreHz = centreHz;
        _looksWithoutTelevision = looksWithoutTelevision;
    }

    public static Recall Empty { get; } = new([], double.NaN, 0);

    /// <summary>The same, with what one more dwell showed in place of what was known of its view.</summary>
    public Recall With(DwellResult look)
    {
        if (look.IsGlance)
        {
            return this;
        }

        bool isQuiet = look.Quality == DwellQuality.Good && !look.Emitters.Any(emitter => emitter.Class == EmitterClass.Tv);
        return new Recall(
            [.. _proofs.Where(proof => proof.LineHz < look.LowHz), .. look.Proofs, .. _proofs.Where(proof => proof.LineHz > look.HighHz)],
            look.CentreHz,
            !isQuiet ? 0
            : look.CentreHz == _centreHz ? _looksWithoutTelevision + 1
            : 1
        );
    }

    /// <summary>Whether a proof holds for this look. The lines of each stripe of the band come due together, so that their combs are tried too.</summary>
    internal static bool Holds(Proof proof) =>
        (proof.Looks + ((long)(proof.LineHz / StripeHz) % AgainEvery)) % (TurnsAfterSecondProof * AgainEvery) != AgainEvery;

    internal bool RulesOutTelevision(double centreHz) =>
        Math.Abs(centreHz - _centreHz) < 1 && _looksWithoutTelevision >= LooksToRuleOutTelevision && _looksWithoutTelevision % AgainEvery != 0;

    /// <summary>The proof of a line that is where it was, and as strong.</summary>
    internal Proof? Find(double lineHz, double cn0DbHz)
    {
        int found = Array.BinarySearch(_frequencies, lineHz - SameLineHz);
        int next = found < 0 ? ~found : found;
        return next < _proofs.Length && _proofs[next] is var proof && proof.LineHz < lineHz + SameLineHz && Math.Abs(proof.Cn0DbHz - cn0DbHz) < SameLevelDb
            ? proof
            : null;
    }
}
