namespace SdrSensor.Known;

/// <summary>A list as it was read, in order of frequency, and which of its frequencies an emitter is on.</summary>
internal sealed class KnownList
{
    // The middle of a modulated signal is known no better than this, nor than a twentieth of its width.
    private const double CentreErrorHz = 5000;
    private const double LargestCentreErrorHz = 50_000;

    private readonly Listed[] _distinct;
    private readonly double[] _frequenciesHz;

    public KnownList(IEnumerable<Listed> entries)
    {
        // A frequency that is in use is no backup, whatever another zone keeps it as.
        List<Listed[]> shared =
        [
            .. entries
                .Distinct()
                .GroupBy(entry => entry.FrequencyHz)
                .OrderBy(same => same.Key)
                .Select(same => same.Where(entry => !entry.IsBackup || same.All(other => other.IsBackup)).ToArray()),
        ];
        Entries = [.. shared.SelectMany(same => same)];
        _distinct = [.. shared.Select(same => same[0] with { Name = string.Join(" / ", same.Select(entry => entry.Name)) })];
        _frequenciesHz = Array.ConvertAll(_distinct, entry => entry.FrequencyHz);
    }

    public IReadOnlyList<Listed> Entries { get; }

    /// <summary>The nearest listed frequency, if the crystals could account for the difference. Transmitters that share it share its name.</summary>
    public Listed? Nearest(Emitter emitter, double tolerancePpm)
    {
        int found = Array.BinarySearch(_frequenciesHz, emitter.FrequencyHz);
        int above = found < 0 ? ~found : found;
        double ApartHz(Listed entry) => Math.Abs(entry.FrequencyHz - emitter.FrequencyHz);
        double toleranceHz = (emitter.FrequencyHz * tolerancePpm / 1e6) + Math.Clamp(emitter.BandwidthHz / 20, CentreErrorHz, LargestCentreErrorHz);
        return emitter.Class == EmitterClass.Tv
            ? null
            : _distinct[Math.Max(0, above - 1)..Math.Min(_distinct.Length, above + 1)].Where(entry => ApartHz(entry) <= toleranceHz).MinBy(ApartHz);
    }
}
