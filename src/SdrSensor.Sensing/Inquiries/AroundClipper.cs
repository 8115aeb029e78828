namespace SdrSensor.Sensing.Inquiries;

/// <summary>What is beside a transmitter that clips even with the least gain? It shows at tunings that put the transmitter down the filter's skirt.</summary>
internal sealed class AroundClipper(InquiryContext context) : Doubt(context)
{
    // As parts of the sample rate from the tuning.
    private static readonly double[] Skirt = [0.48, 0.56];

    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful)
    {
        bool isOfSweep = look is { IsGlance: false, Quality: DwellQuality.Clipped, Request: null or { IsRetake: true } };
        if (!isOfSweep || !Receiver.IsInShow || look.Emitters.Where(emitter => !emitter.IsWide).MaxBy(emitter => emitter.PowerDbfs) is not { } clipper)
        {
            return;
        }

        foreach (int side in (int[])[-1, 1])
        {
            // Only the part of this look's view that lies on that side is missing.
            (double, int) place = (Math.Round(clipper.FrequencyHz / Emitter.MicrophoneChannelHz), side);
            if (side * ((side < 0 ? look.LowHz : look.HighHz) - clipper.FrequencyHz) > Emitter.MicrophoneChannelHz && IsFirstInSweep(place))
            {
                Runner.Open(Harm.Change, place, looks => Look(clipper, side, looks), _ => { }, Levels.BlockingDbHz);
            }
        }
    }

    private async Inquiry<bool> Look(Emitter clipper, int side, Looks looks)
    {
        foreach (double offset in Skirt)
        {
            var request = new LookRequest(Math.Round(clipper.FrequencyHz + (side * offset * Receiver.RateHz)), Receiver.MaxAttenuationDb);
            if ((await looks.At(request)).Quality == DwellQuality.Good)
            {
                return true;
            }
        }

        return false;
    }
}
