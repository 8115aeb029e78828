using System.Text.Json;
using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;

namespace SdrSensor.Outputs.Http;

/// <summary>How each channel spent each ten minutes of the last 24 hours. What came before this run is taken from the history, where there is one.</summary>
internal sealed class LastDay(AppSettings settings)
{
    private const int SlotSeconds = 600;
    private const int Slots = 144;

    private readonly Lock _lock = new();
    private readonly Dictionary<long, Dictionary<(string Channel, ChannelState State), double>> _seconds = [];
    private Report? _last;

    public void Add(Report report)
    {
        List<StateSpan> spans =
            _last is null ? Recall(report)
            : (report.Time - _last.Time).TotalSeconds > settings.Occupancy.StaleSeconds ? []
            : [.. _last.Channels.Select(status => new StateSpan(status.Channel, status.State, status.Reason, _last.Time, report.Time))];
        lock (_lock)
        {
            spans.ForEach(Count);
            _last = report;
            _seconds.Keys.Where(slot => Math.Abs(SlotOf(report.Time) - slot) > Slots).ToList().ForEach(slot => _seconds.Remove(slot));
        }
    }

    /// <summary>For each channel, the whole seconds of each slot that it was free and occupied. The rest is unknown.</summary>
    public string Json(DateTimeOffset now)
    {
        long first = SlotOf(now) - Slots + 1;
        int[] Seconds(ChannelStatus status, ChannelState state, Func<double, double> round) =>
            [
                .. Enumerable.Range(0, Slots).Select(i =>
                    (int)Math.Min(SlotSeconds, round(_seconds.GetValueOrDefault(first + i)?.GetValueOrDefault((status.Channel.Name, state)) ?? 0))),
            ];
        lock (_lock)
        {
            return JsonSerializer.Serialize(
                new
                {
                    from = ReportJson.Format(DateTimeOffset.FromUnixTimeSeconds(first * SlotSeconds)),
                    to = ReportJson.Format(now),
                    slotSeconds = SlotSeconds,
                    channels = (_last?.Channels ?? []).Select(status => new
                    {
                        channel = status.Channel.Name,
                        freeSeconds = Seconds(status, ChannelState.Free, Math.Round),
                        occupiedSeconds = Seconds(status, ChannelState.Occupied, seconds => Math.Ceiling(Math.Round(seconds, 3))),
                    }),
                }
            );
        }
    }

    private static long SlotOf(DateTimeOffset time) => time.ToUnixTimeSeconds() / SlotSeconds;

    private void Count(StateSpan span)
    {
        for (DateTimeOffset at = span.From, end; at < span.To && span.State != ChannelState.Unknown; at = end)
        {
            long slot = SlotOf(at);
            end = new[] { span.To, DateTimeOffset.FromUnixTimeSeconds((slot + 1) * SlotSeconds) }.Min();
            _seconds.TryAdd(slot, []);
            _seconds[slot][(span.Channel.Name, span.State)] = _seconds[slot].GetValueOrDefault((span.Channel.Name, span.State)) + (end - at).TotalSeconds;
        }
    }

    private List<StateSpan> Recall(Report first)
    {
        try
        {
            if (HistoryOutput.PathOf(settings) is not { } path || !File.Exists(path))
            {
                return [];
            }

            using var database = HistoryDatabase.Read(path);
            DateTimeOffset from = first.Time.AddSeconds(-Slots * SlotSeconds);
            ILookup<(string, double), StateSpan> stored = database.Spans(from, first.Time).ToLookup(span => (span.Channel.Name, span.Channel.LowHz));
            return
            [
                .. first.Channels.SelectMany(status =>
                    Timeline.Of(status.Channel, stored[(status.Channel.Name, status.Channel.LowHz)], from, first.Time)
                        .Select(span => span with { Channel = status.Channel })),
            ];
        }
        catch (Exception e) when (e is SqliteException or IOException or InvalidDataException or InvalidOperationException or ArgumentException)
        {
            // The history's own output says what is wrong with it.
            return [];
        }
    }
}
