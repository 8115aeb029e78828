namespace SdrSensor.Sensing.Inquiries;

/// <summary>Something that can be recognised in another look.</summary>
/// <param name="OffsetHz">Where it is, from the tuning.</param>
/// <param name="SlackHz">How far that may vary.</param>
/// <param name="IsSure">Whether it is strong enough to be found every time.</param>
internal readonly record struct Landmark(double OffsetHz, double SlackHz, bool IsSure)
{
    public bool IsLine { get; init; }
}

/// <summary>What one look can be recognised by: its lines, its microphones and the edges of its wide signals.</summary>
internal sealed class Landmarks
{
    private const double SureDbHz = 42;
    private const double LineSlackHz = 1500;
    private const double MicrophoneSlackHz = 20_000;

    // The receiver's own line is always here. Its hump and its passband are left out by their symmetry.
    private const double DcHz = 30_000;

    // An edge is where the level passes 6 dB over the floor, and is sure if it does so steeply. These are natural logarithms.
    private const double Rise = 1.4;
    private const double SureStep = 0.1;
    private const int EdgeCells = 6;

    private readonly Landmark[] _marks;
    private readonly double[] _offsets;
    private readonly double _widestSlackHz;

    public Landmarks(IEnumerable<Landmark> marks)
    {
        _marks = [.. marks.OrderBy(mark => mark.OffsetHz)];
        _offsets = Array.ConvertAll(_marks, mark => mark.OffsetHz);
        _widestSlackHz = _marks.Select(mark => mark.SlackHz).DefaultIfEmpty().Max();
    }

    public static Landmarks None { get; } = new([]);

    public IEnumerable<Landmark> All => _marks;

    public IEnumerable<Landmark> Sure => _marks.Where(mark => mark.IsSure);

    public static IEnumerable<Landmark> Of(DwellResult look, Profile profile)
    {
        float floor = profile.Levels.Where(float.IsFinite).ToArray() is { Length: > 0 } levels ? Statistics.Quantile(levels, 0.1) : float.NaN;
        IEnumerable<Landmark> lines =
            profile.Peaks.Select(peak => new Landmark(peak.FrequencyHz - look.CentreHz, LineSlackHz, peak.Cn0DbHz > SureDbHz) { IsLine = true });
        IEnumerable<Landmark> microphones =
            from emitter in look.Emitters
            where emitter.Class == EmitterClass.Microphone && look.SeesWhole(emitter)
            select new Landmark(emitter.FrequencyHz - look.CentreHz, MicrophoneSlackHz, !emitter.Borderline);
        int[] known = [.. Enumerable.Range(0, profile.Levels.Length).Where(c => float.IsFinite(profile.Levels[c]))];
        bool IsSymmetric(int c) => Math.Abs(profile.Levels[c] - profile.Levels[^(c + 1)]) < Rise / 2;
        IEnumerable<Landmark> edges =
            from i in Enumerable.Range(0, Math.Max(0, known.Length - 1))
            let over = profile.Levels[known[i]] - floor - Rise
            let next = profile.Levels[known[i + 1]] - floor - Rise
            where (over * next < 0 || Math.Abs(over) < SureStep) && !(IsSymmetric(known[i]) && IsSymmetric(known[Math.Max(0, i - EdgeCells)]))
            select new Landmark(profile.FrequencyOf(known[i]) - look.CentreHz, profile.CellHz, over * next < 0 && Math.Abs(next - over) > SureStep);
        return lines.Concat(microphones).Where(mark => Math.Abs(mark.OffsetHz) > DcHz).Concat(edges);
    }

    /// <summary>Whether there is one of the same kind at a landmark's offset, plus a shift.</summary>
    public bool Has(Landmark mark, double shiftHz = 0)
    {
        double offsetHz = mark.OffsetHz + shiftHz;
        int found = Array.BinarySearch(_offsets, offsetHz - _widestSlackHz);
        for (int i = found < 0 ? ~found : found; i < _marks.Length && _offsets[i] <= offsetHz + _widestSlackHz; i++)
        {
            if (_marks[i].SlackHz == mark.SlackHz && Math.Abs(_offsets[i] - offsetHz) <= mark.SlackHz)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The chance that landmarks which fall anywhere in a view would all be among these.</summary>
    public double ChanceOfHaving(Landmarks others, double viewHz) =>
        others.Sure.Aggregate(1.0, (chance, mark) => chance * Math.Min(1, 2 * mark.SlackHz * _marks.Count(own => own.SlackHz == mark.SlackHz) / viewHz));

    /// <summary>The share of another look's sure landmarks that are here too, at the same offsets; 0 if it has none.</summary>
    public double ShareOf(Landmarks other) => other.Sure.Select(mark => Has(mark) ? 1.0 : 0).DefaultIfEmpty().Average();
}
