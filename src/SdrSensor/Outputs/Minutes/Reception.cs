namespace SdrSensor.Outputs.Minutes;

/// <summary>How one transmitter was received in one sweep.</summary>
/// <param name="Transmitter">Who it is.</param>
/// <param name="LevelDbfs">Its whole power, as at the antenna.</param>
/// <param name="IsMuted">Whether it is a listed one's bare carrier.</param>
/// <param name="Stay">Its stay on the air.</param>
internal sealed record Reception(Transmitter Transmitter, double LevelDbfs, bool IsMuted, Stay Stay)
{
    /// <summary>The spectrum that holds all of its power.</summary>
    public (double LowHz, double HighHz) Span => SpanOf(Stay.Emitter);

    /// <summary>Everyone on the air, in a report that ends a sweep.</summary>
    public static List<Reception> In(Report report)
    {
        KnownStatus[] listed = [.. report.Show.Known?.Where(status => status.State == AirState.OnAir) ?? []];
        Emitter[] occupants = [.. report.Emitters.Where(emitter => emitter.Occupies)];
        return [.. report.Show.Stays.Select(stay => Of(stay, occupants, listed, report.Spectrum)).Where(reception => double.IsFinite(reception.LevelDbfs))];
    }

    private static Reception Of(Stay stay, Emitter[] occupants, KnownStatus[] listed, IReadOnlyList<Trace> spectrum)
    {
        Emitter clearest = stay.Emitter;
        double ApartHz(double frequencyHz) => Math.Abs(frequencyHz - clearest.FrequencyHz);
        KnownStatus? entry = stay.Name is null ? null : listed.MinBy(status => ApartHz(status.FrequencyHz));
        Emitter? latest = occupants
            .Where(emitter => emitter.IsWide == clearest.IsWide && ApartHz(emitter.FrequencyHz) < Transmitter.SameWithinHz)
            .MaxBy(emitter => (emitter.Class, emitter.PowerDbfs));

        // A report holds an emitter at the level that it was last heard with. Only the spectrum shows that it has dropped out since.
        double levelDbfs = double.MinNumber(latest?.PowerDbfs ?? double.NaN, PowerDbfsIn(spectrum, SpanOf(latest ?? clearest)));
        var transmitter = new Transmitter(stay.Name, entry?.FrequencyHz ?? clearest.FrequencyHz, clearest.Class, clearest.BandwidthHz);
        return new Reception(transmitter, levelDbfs, entry is { IsMuted: true }, stay);
    }

    private static (double LowHz, double HighHz) SpanOf(Emitter emitter) => (emitter.LowHz - StepSums.StepHz, emitter.HighHz + StepSums.StepHz);

    /// <returns>NaN unless the spectrum holds every step of the span.</returns>
    private static double PowerDbfsIn(IReadOnlyList<Trace> spectrum, (double LowHz, double HighHz) span)
    {
        (long first, long end) = StepSums.StepsIn(span);
        float[] levels =
        [
            .. spectrum.Where(trace => trace.FirstStep < end && trace.EndStep > first).SelectMany(trace => trace.Between(first, end).LevelsDbfs),
        ];
        return levels.Length == end - first ? Statistics.ToDb(levels.Sum(level => Statistics.FromDb(level))) : double.NaN;
    }
}
