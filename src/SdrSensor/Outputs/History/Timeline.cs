namespace SdrSensor.Outputs.History;

/// <summary>A stretch of time in which a channel kept one state.</summary>
internal sealed record StateSpan(TvChannel Channel, ChannelState State, string? Reason, DateTimeOffset From, DateTimeOffset To)
{
    public double Seconds => (To - From).TotalSeconds;
}

/// <summary>Turns stored spans into an account of every moment of a period.</summary>
internal static class Timeline
{
    public const string NotRecorded = "not-recorded";

    /// <summary>Gaps are unknown. Spans overlap where the clock was set back, and there <c>free</c> gives way to anything else.</summary>
    public static List<StateSpan> Of(TvChannel channel, IEnumerable<StateSpan> stored, DateTimeOffset from, DateTimeOffset to)
    {
        var waiting = new Queue<StateSpan>(stored.OrderBy(span => span.From));
        List<StateSpan> timeline = [];
        List<StateSpan> current = [];
        for (DateTimeOffset at = from; at < to; at = timeline[^1].To)
        {
            while (waiting.TryPeek(out StateSpan? next) && next.From <= at)
            {
                current.Add(waiting.Dequeue());
            }

            current.RemoveAll(span => span.To <= at);
            DateTimeOffset until = current.Select(span => span.To).Concat(waiting.Take(1).Select(span => span.From)).Append(to).Min();
            StateSpan piece = current.MaxBy(span => (span.State != ChannelState.Free, span.State))
                ?? new StateSpan(channel, ChannelState.Unknown, NotRecorded, at, until);
            if (timeline is [.., var last] && (last.State, last.Reason) == (piece.State, piece.Reason))
            {
                timeline[^1] = last with { To = until };
            }
            else
            {
                timeline.Add(piece with { From = at, To = until });
            }
        }

        return timeline;
    }
}
