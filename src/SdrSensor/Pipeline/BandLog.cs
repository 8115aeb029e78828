namespace SdrSensor.Pipeline;

/// <summary>What the operator reads: the radio, each change of a channel's state with its evidence, and a periodic summary. Nothing is said twice.</summary>
internal sealed class BandLog(ILogger log, AppSettings settings, TimeProvider time)
{
    private const double FccMicrophoneDbm = -107;

    private readonly Dictionary<TvChannel, (ChannelState State, string? Reason)> _told = [];
    private RadioInfo? _radio;
    private string? _lossReason;
    private bool _isDeaf;
    private long? _lastSummary;

    public void Opened(RadioOpened opened, Band band)
    {
        if (opened.Info != _radio)
        {
            log.Information(
                "Source {Source} at {RateMsps:0.###} MS/s, {UsableMhz:0.###} MHz usable; plan {Plan}, {Channels} channels in {Hops} hop(s) of {DwellMs} ms",
                opened.Info.Name,
                opened.Info.SampleRateHz / 1e6,
                opened.Info.UsableHz / 1e6,
                band.Plan.Name,
                band.Swept.Count,
                opened.Hops,
                settings.Sensing.DwellMs
            );
        }

        _radio = opened.Info;
    }

    public void Lost(string reason)
    {
        if (reason != _lossReason)
        {
            log.Warning("No radio: {Reason}. No channel is free until it is back", reason);
        }

        _lossReason = reason;
    }

    public void Resettled(double settleSeconds) =>
        log.Warning(
            "The radio's tuning took effect in the middle of a dwell, so it now gets {SettleMs:0} ms to settle. Set Radio:SettleMs to that to start with it",
            1000 * settleSeconds
        );

    public void Receiving()
    {
        if (_lossReason is not null)
        {
            log.Information("The radio is back");
            _lossReason = null;
        }
    }

    /// <param name="deafness">Why the whole node is deaf; null if it is not.</param>
    public void Hearing(string? deafness)
    {
        if (deafness is not null && !_isDeaf)
        {
            log.Warning("This node is deaf: {Reason}, so check the antenna and its cable. No channel is free until it hears again. If the node has moved, change Site:Name", deafness);
        }
        else if (deafness is null && _isDeaf)
        {
            log.Information("This node hears again");
        }

        _isDeaf = deafness is not null;
    }

    public void Decided(IReadOnlyList<ChannelStatus> channels, Func<Emitter, string?> nameOf)
    {
        foreach (ChannelStatus status in channels)
        {
            // Waiting for the rest of a sweep or for another look is not news, and a lost radio or antenna has had its one line.
            if (status.Reason is "partial" or "unconfirmed" || _told.GetValueOrDefault(status.Channel) == (status.State, status.Reason))
            {
                continue;
            }

            _told[status.Channel] = (status.State, status.Reason);
            if (status.Occupant is { } emitter)
            {
                log.Information(
                    "Channel {Channel} is occupied: {Class} at {FrequencyMhz:0.0000} MHz{Named}, {BandwidthKhz:0.#} kHz wide, {Cn0DbHz:0.0} dB-Hz, by {DecidedBy} (T_p {Tp:g4}, T_a {Ta:0.00})",
                    status.Channel.Name,
                    status.Reason,
                    emitter.FrequencyHz / 1e6,
                    nameOf(emitter) is { } name ? $" ({name})" : "",
                    emitter.BandwidthHz / 1e3,
                    emitter.Cn0DbHz,
                    string.Join('+', emitter.DecidedBy),
                    (object?)emitter.Tp ?? "-",
                    (object?)emitter.Ta ?? "-"
                );
            }
            else if (status.State == ChannelState.Free)
            {
                log.Information("Channel {Channel} is free: seen whole, and nothing occupies it", status.Channel.Name);
            }
            else if (status.Reason != "radio-lost" && !(_isDeaf && status.Reason == "deaf"))
            {
                log.Warning("Channel {Channel} is unknown: {Reason}", status.Channel.Name, status.Reason);
            }
        }
    }

    /// <param name="tally">The node's counts.</param>
    /// <param name="band">The band in one line.</param>
    /// <param name="channels">The decisions.</param>
    public void Swept(Tally tally, string band, IReadOnlyList<ChannelStatus> channels)
    {
        if (_lastSummary is { } last && time.GetElapsedTime(last).TotalSeconds < settings.Log.SummarySeconds)
        {
            return;
        }

        _lastSummary = time.GetTimestamp();
        log.Information(
            "Sweep {Sweep} took {Seconds:0.0} s: {Band}. So far {Dwells} dwells, {Clipped} clipped, {Dropped} dropped, {Losses} radio losses",
            tally.Sweeps,
            tally.SweepSeconds,
            band,
            tally.Dwells,
            tally.ClippedDwells,
            tally.DroppedDwells,
            tally.RadioLosses
        );

        // Under a station the floor is the station.
        double? sensitivityDbfs = channels.Where(status => status.Occupant is not { IsWide: true }).Max(status => status.SensitivityDbfs);
        if (settings.Calibration.DbmOffset + sensitivityDbfs is { } dbm)
        {
            log.Information(
                "Sensitivity on the noisiest hop is {SensitivityDbm:0.0} dBm, which {Verdict} the FCC's {FccDbm} dBm for microphones",
                dbm,
                dbm <= FccMicrophoneDbm ? "meets" : "misses",
                FccMicrophoneDbm
            );
        }
    }
}
