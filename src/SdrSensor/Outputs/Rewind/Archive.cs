using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>The band's past: what the history has stored, and what the running node has that is newer.</summary>
/// <param name="stored">Null if there is none.</param>
/// <param name="recent">The node's latest minutes. Take them before the history is read, so that none can pass from one to the other unseen.</param>
/// <param name="cancellation">Ends a reading that nobody waits for any more.</param>
internal sealed class Archive(SpectrumRows? stored, IReadOnlyList<PackedSummary> recent, CancellationToken cancellation = default)
{
    /// <summary>Reads every summary that reaches into a period, one at a time, so that memory does not grow with the period.</summary>
    /// <param name="period">The period.</param>
    /// <param name="asked">The spectrum that is wanted; null for all that was swept.</param>
    /// <param name="readers">Each is lent every summary, with its levels in the result's unit.</param>
    public PastSpectrum Read(Period period, IReadOnlyList<(double LowHz, double HighHz)>? asked, params Action<BandSummary>[] readers)
    {
        double? latestOffset = recent.LastOrDefault(summary => summary.DbmOffset is not null)?.DbmOffset ?? stored?.LatestDbmOffset;
        using var codec = new SummaryCodec();
        var sums = new StepSums();
        HashSet<(double LowHz, double HighHz)> swept = [];
        (int damaged, bool borrowsOffset, DateTimeOffset last) = (0, false, period.From);
        foreach (PackedSummary packed in Between(period.From.ToUnixTimeMilliseconds(), period.To.ToUnixTimeMilliseconds()))
        {
            cancellation.ThrowIfCancellationRequested();
            if (codec.Unpack(packed, packed.DbmOffset ?? latestOffset ?? 0) is not { } summary)
            {
                damaged++;
                continue;
            }

            sums.Add(summary.Spectrum, summary.ShareIn(period.From, period.To));
            swept.UnionWith(summary.Swept);
            borrowsOffset |= packed.DbmOffset is null && latestOffset is not null;
            last = summary.To > last ? summary.To : last;
            Array.ForEach(readers, read => read(summary));
        }

        return new PastSpectrum(period, asked ?? Spans.Join(swept), sums, last)
        {
            IsCalibrated = latestOffset is not null,
            BorrowsOffset = borrowsOffset,
            DamagedRows = damaged,
        };
    }

    private IEnumerable<PackedSummary> Between(long fromMs, long toMs)
    {
        List<PackedSummary> unstored = [.. recent.Where(summary => summary.Overlaps(fromMs, toMs))];
        foreach (PackedSummary summary in stored?.Between(fromMs, toMs) ?? [])
        {
            unstored.RemoveAll(other => other.Overlaps(summary.FromMs, summary.ToMs));
            yield return summary;
        }

        foreach (PackedSummary summary in unstored)
        {
            yield return summary;
        }
    }
}
