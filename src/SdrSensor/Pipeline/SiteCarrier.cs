namespace SdrSensor.Pipeline;

/// <summary>Carries what is known of a site over to the radio that has just been opened.</summary>
internal static class SiteCarrier
{
    // A correction of the crystal changes the rate by less than this.
    private const double RateStepHz = 10_000;

    private static readonly string[] NamedBySerial = ["rtlsdr", "hackrf", "soapy"];

    public static SiteRadio Describe(RadioInfo radio, RadioSettings settings)
    {
        // A server's address or a scene's file does not say which radio is behind it.
        string kind = radio.Name.Split(':')[0];
        return new SiteRadio(
            NamedBySerial.Contains(kind) ? radio.Name : kind,
            radio.GainDb,
            Math.Round(radio.SampleRateHz / RateStepHz) * RateStepHz,
            settings.BiasTee);
    }

    /// <summary>Stations and microphones follow the gain. A floor does not, since part of it is the converter's.</summary>
    /// <param name="site">What is known.</param>
    /// <param name="now">The radio.</param>
    /// <param name="relearn">Told why, if none of it holds any longer.</param>
    public static SiteMemory? To(SiteMemory? site, SiteRadio now, Action<string> relearn)
    {
        if (site?.Radio is not { } then)
        {
            return site;
        }

        // An older file names only the kind of radio.
        bool isSameRadio = then.Name is null || then.Name == now.Name || then.Name == now.Name!.Split(':')[0];
        if (!isSameRadio || (then.PowersAmplifier ?? now.PowersAmplifier) != now.PowersAmplifier)
        {
            relearn(isSameRadio ? $"the bias tee is now {(now.PowersAmplifier == true ? "on" : "off")}" : $"the radio was {then.Name} and is now {now.Name}");
            return null;
        }

        double moreDb = now.GainDb - then.GainDb ?? 0;
        bool keepsFloors = moreDb == 0 && (then.SampleRateHz ?? now.SampleRateHz) == now.SampleRateHz;
        Dictionary<T, double> Raised<T>(IReadOnlyDictionary<T, double> levels)
            where T : notnull => levels.ToDictionary(level => level.Key, level => Math.Round(level.Value + moreDb, 1));
        IReadOnlyDictionary<string, double> floors = keepsFloors ? site.FloorsDbfsPerHz : new Dictionary<string, double>();
        return new SiteMemory(Raised(site.StationsDbfs), floors) { MicrophonesDbfs = Raised(site.MicrophonesDbfs) };
    }
}
