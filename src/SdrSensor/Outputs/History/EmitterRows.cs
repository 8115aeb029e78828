namespace SdrSensor.Outputs.History;

/// <summary>One stay of an emitter as the history has it.</summary>
internal sealed record EmitterSpan(Emitter Emitter, string? Name, double? PowerDbm, DateTimeOffset From, DateTimeOffset To);

/// <summary>
/// The open rows of one run's emitters. A row is written when a stay begins and when it ends, and in between only if it has gone badly
/// out of date.
/// </summary>
internal sealed class EmitterRows(DateTimeOffset runStarted)
{
    // A level is a stay's highest, so fading cannot keep rewriting it.
    private const double RewriteDb = 3;

    private readonly Dictionary<long, Row> _open = [];

    /// <returns>Whether a stay has begun, ended or been renamed.</returns>
    public bool Note(IReadOnlyList<Stay> stays)
    {
        bool hasChanged = stays.Count != _open.Count;
        foreach (Stay stay in stays)
        {
            hasChanged |= !_open.TryGetValue(stay.Id, out Row? row) || row.Written.Name != stay.Name;
            row?.Latest = stay;
        }

        return hasChanged;
    }

    public void Write(HistoryDatabase database, long run, Report report)
    {
        foreach (Stay stay in report.Show.Stays)
        {
            // A stay that is renamed goes on in a new row, so that the old name is not lost.
            DateTimeOffset from = stay.Since < runStarted ? runStarted : stay.Since > report.Time ? report.Time : stay.Since;
            if (_open.TryGetValue(stay.Id, out Row? row) && row.Written.Name != stay.Name)
            {
                End(database, row, report.Time);
                from = report.Time;
            }

            if (!_open.TryGetValue(stay.Id, out row))
            {
                _open[stay.Id] = new Row(database.StartEmitter(run, stay, report.DbmOffset, from), stay);
            }
            else if (stay.Emitter.Class != row.Written.Emitter.Class || stay.Emitter.Cn0DbHz > row.Written.Emitter.Cn0DbHz + RewriteDb)
            {
                database.UpdateEmitter(row.Id, stay.Emitter, null);
                row.Written = stay;
            }
        }

        HashSet<long> staying = [.. report.Show.Stays.Select(stay => stay.Id)];
        _open.Values.Where(row => !staying.Contains(row.Written.Id)).ToList().ForEach(row => End(database, row, row.Latest.LastHeard));
    }

    private void End(HistoryDatabase database, Row row, DateTimeOffset to)
    {
        database.UpdateEmitter(row.Id, row.Latest.Emitter, to);
        _open.Remove(row.Written.Id);
    }

    private sealed class Row(long id, Stay stay)
    {
        public long Id => id;

        public Stay Written { get; set; } = stay;

        public Stay Latest { get; set; } = stay;
    }
}
