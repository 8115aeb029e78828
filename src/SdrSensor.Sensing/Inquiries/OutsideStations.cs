namespace SdrSensor.Sensing.Inquiries;

/// <summary>Does the antenna work? Where the swept channels hold too few of the stations that the node knows, it looks at some of the others.</summary>
internal sealed class OutsideStations(InquiryContext context) : Doubt(context)
{
    private const int Witnesses = 3;

    // One look at its lower edge is sure to show any kind of station that is this strong.
    private const double PlainDbHz = 66;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(15);

    private DateTimeOffset _due;

    public override void AfterSweep(DateTimeOffset now)
    {
        IReadOnlyDictionary<string, double> known = Picture.Hearing.Stations;
        TvChannel[] witnesses =
        [
            .. Picture.Plan.Except(Picture.Channels)
                .Where(channel => known.GetValueOrDefault(channel.Name, double.NaN) > Receiver.FloorDb + PlainDbHz)
                .OrderByDescending(channel => known[channel.Name])
                .Take(Witnesses),
        ];
        if (now >= _due && witnesses.Length > 0 && Picture.Channels.Count(channel => known.ContainsKey(channel.Name)) < Hearing.FewestStations)
        {
            Runner.Open(Harm.Hearing, this, looks => Listen(witnesses, looks), heard => (Picture.Hearing.HeardOutside, _due) = (heard, now + Every));
        }
    }

    /// <returns>The power of each that was tried, in dBFS. It stops at the first that is as strong as ever.</returns>
    private async Inquiry<Dictionary<string, double>> Listen(TvChannel[] witnesses, Looks looks)
    {
        Dictionary<string, double> heard = [];
        foreach (TvChannel channel in witnesses)
        {
            DwellResult look = await looks.Probe(Receiver.Setup.LookAt(channel.LowHz + Math.Min(channel.WidthHz / 2, UsableHz / 4)));
            double innerHz = channel.LowHz + (channel.WidthHz / 10);
            heard[channel.Name] = look.Quality == DwellQuality.Clipped
                ? Picture.Hearing.Stations[channel.Name]
                : look.Emitters
                    .Where(emitter => emitter is { Occupies: true, IsWide: true } && emitter.Overlaps(innerHz, channel.CentreHz))
                    .Select(station => station.PowerDbfs + look.AttenuationDb + Statistics.ToDb(channel.WidthHz / station.BandwidthHz))
                    .Append(double.NegativeInfinity)
                    .Max();
            if (heard[channel.Name] > Picture.Hearing.Stations[channel.Name] - (Hearing.VanishedDb / 2))
            {
                break;
            }
        }

        return heard;
    }
}
