namespace SdrSensor.Sensing.Inquiries;

/// <summary>Does a weak station fill this channel? Its two edges are looked at until their rise says.</summary>
internal sealed class StationEdges(InquiryContext context) : Doubt(context)
{
    // Each round is at another tuning, so that an error in the passband does not add up.
    private const double ShiftShare = 0.03;
    private const int Shifts = 5;

    public override void AfterSweep(DateTimeOffset now)
    {
        foreach (TvChannel channel in Picture.ChannelsInDoubt)
        {
            // It goes before any weak microphone, since it holds up a whole channel.
            Runner.Open(Harm.WeakSignal, channel, looks => Judge(channel, looks), _ => { }, double.MaxValue);
        }
    }

    private async Inquiry<StationVerdict> Judge(TvChannel channel, Looks looks)
    {
        double insetHz = UsableHz > 1.2 * channel.WidthHz ? channel.WidthHz / 2 : UsableHz / 4;
        double[] edgesHz = [.. new[] { channel.LowHz + insetHz, channel.HighHz - insetHz }.Distinct()];
        for (int round = 1; ; round++)
        {
            double shiftHz = UsableHz * ShiftShare * ((round % Shifts) - (Shifts / 2));
            await looks.InARow([.. edgesHz.Select(edgeHz => Receiver.Setup.LookAt(edgeHz + shiftHz))]);
            if (Picture.Judge(channel, round) is { IsInDoubt: false } verdict)
            {
                return verdict;
            }
        }
    }
}
