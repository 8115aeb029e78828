using Serilog.Events;

namespace SdrSensor.Pipeline;

/// <summary>What the operator reads: the radio, each change of a channel's state with its evidence, and a periodic summary. Nothing is said twice.</summary>
internal sealed class BandLog(ILogger log, AppSettings settings, TimeProvider time)
{
    private const double FccMicrophoneDbm = -107;

    private readonly Dictionary<TvChannel, (ChannelState State, string? Reason)> _told = [];
    private readonly List<double> _deafenersHz = [];
    private RadioInfo? _radio;
    private bool _hasToldOfGain;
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

    public void SettlingShortened(double settleSeconds) =>
        log.Information("The radio's tuning has been on time for a while, so it now gets {SettleMs:0} ms to settle", 1000 * settleSeconds);

    /// <param name="reason">Why what was known of the site has been dropped; null if it has not.</param>
    public void Relearned(string? reason)
    {
        if (reason is not null)
        {
            log.Information("The stations and the floor are being learned afresh: {Reason}", reason);
        }
    }

    /// <summary>Says once what has become of a calibration that was made at another gain.</summary>
    public void Calibrated(OccupancyTracker tracker, RadioInfo radio)
    {
        CalibrationSettings calibration = settings.Calibration;
        double? gainDb = radio.GainDb ?? settings.Radio.GainDb;
        if (_hasToldOfGain
            || radio.IsRecording
            || calibration.DbmOffset is null
            || gainDb == calibration.GainDb
            || (gainDb is null && calibration.GainDb is null))
        {
            return;
        }

        _hasToldOfGain = true;
        double moreDb = calibration.DbmOffset.Value - tracker.DbmOffset!.Value;
        if (calibration.GainDb is null)
        {
            log.Write(
                settings.Radio.GainDb is null && settings.Radio.Gains.Count == 0 ? LogEventLevel.Information : LogEventLevel.Warning,
                "Calibration:GainDb is not set, so the calibration is taken to be for the present gain of {GainDb} dB. At any other, levels in dBm are wrong by the difference",
                gainDb
            );
        }
        else if (tracker.DescribeReceiver().GainSteps.Any(step => step.LabelDb == tracker.CalibratedCutDb))
        {
            log.Information(
                "The calibration is for a gain of {CalibratedDb} dB. The present {GainDb} dB measures {MoreDb:+0.0;-0.0} dB from that, which is corrected for",
                calibration.GainDb,
                gainDb,
                moreDb);
        }
        else
        {
            log.Warning(
                "The calibration is for a gain of {CalibratedDb} dB, and the step to the present one could not be measured. Levels in dBm are corrected by {MoreDb:0.0} dB from the labels, and may be several dB off; run calibrate again",
                calibration.GainDb,
                -moreDb
            );
        }
    }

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
            log.Warning(
                "This node is deaf: {Reason}, so check the antenna and its cable. No channel is free until it hears again. If the node has moved, change Site:Name",
                deafness);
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
            else if (status.DeafenedBy is { } cause)
            {
                Deafened(status, cause, nameOf(cause));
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
    /// <param name="dbmOffset">dBm less dBFS, on a calibrated node.</param>
    public void Swept(Tally tally, string band, IReadOnlyList<ChannelStatus> channels, double? dbmOffset)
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
        if (dbmOffset + sensitivityDbfs is { } dbm)
        {
            log.Information(
                "Sensitivity on the noisiest hop is {SensitivityDbm:0.0} dBm, which {Verdict} the FCC's {FccDbm} dBm for microphones",
                dbm,
                dbm <= FccMicrophoneDbm ? "meets" : "misses",
                FccMicrophoneDbm
            );
        }
    }

    /// <summary>A strong signal is no fault of the radio's, and each is explained once.</summary>
    private void Deafened(ChannelStatus status, Emitter cause, string? name)
    {
        if (_deafenersHz.Exists(hz => Math.Abs(hz - cause.FrequencyHz) < Emitter.MicrophoneChannelHz))
        {
            log.Information("Channel {Channel} is unknown: {Reason}", status.Channel.Name, status.Reason);
            return;
        }

        _deafenersHz.Add(cause.FrequencyHz);
        log.Information(
            "Channel {Channel} is unknown: {Reason}, because of the {Class} at {FrequencyMhz:0.000} MHz{Named}, {Cn0DbHz:0} dB-Hz. It would help to move the antenna away from that, or to fit a filter or an attenuator",
            status.Channel.Name,
            status.Reason,
            cause.Class.Name(),
            cause.FrequencyHz / 1e6,
            name is null ? "" : $" ({name})",
            cause.Cn0DbHz
        );
    }
}
