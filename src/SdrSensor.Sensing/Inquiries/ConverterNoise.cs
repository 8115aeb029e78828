namespace SdrSensor.Sensing.Inquiries;

/// <summary>How much of the floor is the converter's? At the quietest tuning, with the least gain, nearly all of it is.</summary>
internal sealed class ConverterNoise(InquiryContext context) : Doubt(context)
{
    // It follows the temperature.
    private static readonly TimeSpan Lasts = TimeSpan.FromMinutes(10);

    private DateTimeOffset _due;

    public override void AfterSweep(DateTimeOffset now)
    {
        Exposure? quietest = Picture.Spectrum.LatestExposures.MinBy(look => Statistics.ToDb(look.Floor) + look.AttenuationDb);
        if (now < _due || quietest is null || Receiver.MaxAttenuationDb <= quietest.AttenuationDb)
        {
            return;
        }

        Runner.Open(Harm.Hearing, this, looks => looks.Probe(new LookRequest(quietest.CentreHz, Receiver.MaxAttenuationDb)), least =>
        {
            bool isUsable = least.Quality is DwellQuality.Good or DwellQuality.Dead;
            _due = now + (isUsable ? Lasts : Lasts / 60);
            if (isUsable)
            {
                Receiver.LearnConverter(least, quietest);
                Picture.Floor.LearnResponse();
            }
        });
    }
}
