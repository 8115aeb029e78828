namespace SdrSensor.Sensing.Inquiries;

/// <summary>Is it real? A glance that shows a change gets a full look, and a borderline verdict or a promising hint gets one at another tuning.</summary>
internal sealed class SecondLook(InquiryContext context) : Doubt(context)
{
    private readonly List<(Emitter Emitter, DwellResult Look)> _waiting = [];
    private readonly List<(double CentreHz, Emitter Change)> _changes = [];

    private Harm Urgent => Receiver.IsInShow ? Harm.Copy : Harm.Change;

    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful)
    {
        if (!look.IsGlance)
        {
            _waiting.AddRange(doubtful.Select(emitter => (emitter, look)));
            _changes.RemoveAll(change => Glances.Settles(look, change));
        }
        else if (doubtful.Count > 0)
        {
            // In a show most changes are copies that swell, so the strongest doubt of either kind goes first.
            _changes.RemoveAll(change => change.CentreHz == look.CentreHz);
            _changes.AddRange(doubtful.Select(change => (look.CentreHz, change)));
            Runner.Open(Urgent, new LookRequest(look.CentreHz, 0), looks => Retake(look.CentreHz, looks), _ => { }, doubtful.Max(change => change.Cn0DbHz));
        }

        // What is weak may be the passband until that is known, or in a show a copy until those are.
        bool isKnown = Receiver.Setup.Equaliser is not null && !Receiver.IsInShow;
        AskFor(doubt => doubt.Cn0DbHz > Levels.StrongDbHz || !Copies.IsTesting || isKnown);
    }

    public override void AfterSweep(DateTimeOffset now) => AskFor(_ => !Receiver.IsInShow || !Runner.IsBusy);

    /// <summary>It may have waited long for its turn, so the sweep may have come by since, and the hop may bear another gain.</summary>
    private async Inquiry<DwellResult?> Retake(double centreHz, Looks looks) =>
        _changes.RemoveAll(change => change.CentreHz == centreHz) > 0 ? await looks.At(Receiver.Setup.LookAt(centreHz) with { IsRetake = true }) : null;

    private void AskFor(Func<Emitter, bool> isDue)
    {
        foreach ((Emitter emitter, DwellResult look) in _waiting.FindAll(doubt => isDue(doubt.Emitter)))
        {
            _waiting.Remove((emitter, look));
            bool isInDoubt = Picture.InDoubt.Any(doubt => doubt.Overlaps(emitter.LowHz - 1, emitter.HighHz + 1));
            bool isPassband = Receiver.Setup.Equaliser is not null && look.Profile is { } profile && Receiver.IsPassband(emitter, profile);

            // One look serves every doubt that it holds whole.
            bool isServed = !emitter.IsWide
                && Runner.Wants(centreHz => Math.Abs(centreHz - emitter.FrequencyHz) < (UsableHz - Emitter.MicrophoneChannelHz) / 2);
            if (!isServed && (isInDoubt || !(isPassband || Receiver.IsInShow)))
            {
                Harm harm = emitter.Cn0DbHz < Levels.StrongDbHz ? Harm.WeakSignal : Urgent;

                // A strong key is in doubt for a line that lies too close to it, and in a show that is a product.
                bool isLong = emitter is { DecidedBy: [Evidence.Sidebands], Cn0DbHz: > Levels.StrongDbHz } && !Receiver.IsInShow;
                Runner.Ask(harm, Elsewhere(emitter, look.CentreHz) with { IsLong = isLong }, emitter.Cn0DbHz);
            }
        }
    }
}
