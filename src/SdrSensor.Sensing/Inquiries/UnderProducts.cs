namespace SdrSensor.Sensing.Inquiries;

/// <summary>Is there a microphone under that product? A look that had more gain than its hop can bear is taken again with less.</summary>
internal sealed class UnderProducts(InquiryContext context) : Doubt(context)
{
    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful) => Ask(Harm.Copy, Receiver.Response is null ? [] : Copies.MaybeGarbled);

    public override void AfterSweep(DateTimeOffset now)
    {
        Ask(Harm.Copy, Copies.MaybeGarbled);
        Ask(Harm.Detail, Copies.AvoidableProducts);
    }

    private void Ask(Harm harm, IEnumerable<Emitter> places)
    {
        // The tests of copies come first, since they show how much gain a hop can bear.
        foreach (Exposure look in Runner.IsOpen(Harm.Hearing) || Runner.IsOpen(Harm.Copy) ? [] : places.Select(place => place.Exposure!).Distinct().ToList())
        {
            if (IsFirstInSweep(look.CentreHz))
            {
                Runner.Ask(harm, Receiver.Setup.LookUnderProducts(look.CentreHz));
            }
        }
    }
}
