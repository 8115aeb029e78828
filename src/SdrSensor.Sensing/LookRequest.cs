namespace SdrSensor.Sensing;

/// <summary>A tuning that would help to settle a doubt.</summary>
/// <param name="CentreHz">The centre frequency.</param>
/// <param name="AttenuationDb">How far under the configured gain to go.</param>
public readonly record struct LookRequest(double CentreHz, double AttenuationDb)
{
    /// <summary>Whether a glance is enough.</summary>
    public bool IsGlance { get; init; }

    /// <summary>What the one who asks will know the look by. It comes back in <see cref="DwellResult.Request"/>.</summary>
    internal object? Ticket { get; init; }

    /// <summary>One that has a frequency well inside the passband, and elsewhere in it than the last look had.</summary>
    internal static LookRequest Again(Emitter emitter, DwellResult last)
    {
        double targetHz = emitter.PilotHz ?? emitter.FrequencyHz;
        double asideHz = (last.HighHz - last.LowHz) / (emitter.IsWide ? 16 : 5);
        return new LookRequest(Math.Round(targetHz + (last.CentreHz > targetHz ? -asideHz : asideHz)), last.AttenuationDb);
    }
}
