namespace SdrSensor.Outputs.History;

/// <summary>The time that a question is about.</summary>
internal sealed record Period(DateTimeOffset From, DateTimeOffset To)
{
    public double Seconds => (To - From).TotalSeconds;

    /// <param name="from">The start, as it was typed.</param>
    /// <param name="to">The end.</param>
    /// <param name="time">The clock and the zone.</param>
    /// <param name="prefix">What comes before "from" and "to" where they were typed, for a message.</param>
    /// <exception cref="InputException">One is no time, or they are the wrong way round.</exception>
    public static Period Parse(string from, string to, TimeProvider time, string prefix)
    {
        DateTimeOffset Moment(string name, string text, DateTimeOffset? after) =>
            Moments.Parse(text, time, after) ?? throw new InputException(StrictBinder.Invalid(prefix + name, text, Moments.Examples));
        string Local(DateTimeOffset moment) => Rows.Local(moment, time.LocalTimeZone);
        DateTimeOffset start = Moment("from", from, null);
        DateTimeOffset end = Moment("to", to, start);
        string future = start > time.GetUtcNow() ? ", which is in the future" : "";
        return end > start
            ? new Period(start, end)
            : throw new InputException($"{prefix}to is {Local(end)}; allowed: a time after {prefix}from, {Local(start)}{future}");
    }

    public string Describe(TimeZoneInfo zone) => $"from {Rows.Local(From, zone)} to {Rows.Local(To, zone)}";
}
