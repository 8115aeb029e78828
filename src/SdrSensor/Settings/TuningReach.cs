namespace SdrSensor.Settings;

/// <summary>Warns of the parts of the sweep that a radio cannot tune, once however often it is opened.</summary>
internal sealed class TuningReach(Band band, Action<string> warn)
{
    private string? _told;

    public void Check(RadioInfo radio)
    {
        List<string> beyond =
        [
            .. from span in band.Asked ?? TvChannel.Join(band.Swept, 0)
            from part in new[] { span with { HighHz = Math.Min(span.HighHz, radio.LowestHz) }, span with { LowHz = Math.Max(span.LowHz, radio.HighestHz) } }
            where part.LowHz < part.HighHz
            select $"{Hertz.Format(part.LowHz)} to {Hertz.Format(part.HighHz)}",
        ];
        string warning = $"{radio.Name} cannot tune {string.Join(" or ", beyond)}, which stays unknown and is not measured for a scan file";
        if (beyond.Count > 0 && warning != _told)
        {
            warn(_told = warning);
        }
    }
}
