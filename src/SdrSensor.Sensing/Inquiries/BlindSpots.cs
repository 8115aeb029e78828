namespace SdrSensor.Sensing.Inquiries;

/// <summary>Is there a microphone under that copy? One that moves or fades with the tuning is out of the way at another.</summary>
internal sealed class BlindSpots(InquiryContext context) : Doubt(context)
{
    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful)
    {
        // A look that was asked for may have blind spots of its own, which the sweep's look has covered.
        foreach (Emitter copy in look is { IsGlance: false, Request: null or { IsRetake: true } } ? Copies.MovableIn(look) : [])
        {
            if (!Runner.Wants(centreHz => Math.Abs(centreHz - copy.FrequencyHz) < UsableHz / 3))
            {
                Runner.Ask(Harm.Detail, Elsewhere(copy with { BandwidthHz = 0 }, look.CentreHz));
            }
        }
    }
}
