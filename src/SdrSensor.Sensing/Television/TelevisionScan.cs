using SdrSensor.Sensing.Detectors;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Television;

/// <summary>Every wide signal in a dwell. It runs before the narrow tests, which would take a pilot for a spur.</summary>
internal sealed class TelevisionScan(Survey survey, NoiseFloor floor, PeakScan peaks, CarrierTest carriers, ChannelPlan plan)
{
    private readonly WideSignals _wide = new(survey, floor);
    private readonly AtscPilot _pilot = new(survey, peaks, carriers);
    private readonly CyclicPrefix _prefix = new(survey, floor);

    public List<Emitter> Find(List<Candidate> lines)
    {
        List<Emitter> wide = _wide.Find();
        List<Emitter> found = [];
        foreach (TvChannel channel in plan.Channels)
        {
            if (Math.Abs(channel.CentreHz - survey.CentreHz) > (channel.WidthHz + survey.UsableHz) / 2)
            {
                continue;
            }

            Emitter? energy = wide.Find(signal =>
                signal.Overlaps(channel.LowHz + (channel.WidthHz / 20), channel.HighHz - (channel.WidthHz / 20))
            );
            if (((channel.CanCarryAtsc ? _pilot.Find(channel, lines) : null) ?? _prefix.Find(channel, energy is not null)) is { } tv)
            {
                // Where the energy scan saw the signal too, it saw the noise beside it and so knows the level better.
                bool sameSignal =
                    energy is not null && tv.PilotHz is null && energy.BandwidthHz < 1.1 * channel.WidthHz && energy.Cn0DbHz > tv.Cn0DbHz;
                found.Add(sameSignal ? tv with { Cn0DbHz = energy!.Cn0DbHz, PowerDbfs = energy.PowerDbfs } : tv);
                wide = [.. wide.SelectMany(signal => Outside(signal, channel))];
            }
        }

        return [.. found, .. wide];
    }

    /// <inheritdoc cref="WideSignals.FindAlias"/>
    public Emitter? FindAlias() => _wide.FindAlias();

    /// <summary>What is left of a wide signal outside a channel known to carry TV. A stub is only that signal's skirt or offset.</summary>
    private static IEnumerable<Emitter> Outside(Emitter signal, TvChannel channel)
    {
        const double StubHz = 600_000;
        if (!signal.Overlaps(channel.LowHz, channel.HighHz))
        {
            return [signal];
        }

        (double Low, double High)[] parts = [(signal.LowHz, channel.LowHz), (channel.HighHz, signal.HighHz)];
        return parts
            .Where(part => part.High - part.Low > StubHz)
            .Select(part => signal with { FrequencyHz = (part.Low + part.High) / 2, BandwidthHz = part.High - part.Low });
    }
}
