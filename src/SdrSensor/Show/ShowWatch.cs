using SdrSensor.Known;

namespace SdrSensor.Show;

/// <summary>
/// Follows every occupying emitter from report to report, names those on the list, and tells who comes and goes. A transmitter
/// is off once the report no longer holds it and several sweeps that could have heard it have not.
/// </summary>
/// <param name="settings">The settings.</param>
/// <param name="known">Gives the list in force, or null if there is none.</param>
/// <param name="log">The operator's log.</param>
internal sealed class ShowWatch(AppSettings settings, Func<KnownList?> known, ILogger log)
{
    // Loud sound moves the measured middle of an FM signal, perhaps to just outside the tolerance.
    private const double SwayHz = 20_000;

    // A crowded sweep can outlast the hold time, and "when did it start?" deserves a finer answer than a sweep.
    private static readonly TimeSpan FollowEvery = TimeSpan.FromSeconds(1);

    private readonly MutedCarriers _muted = new(settings);
    private readonly Announcer _announcer =
        new(log, hz => known()?.Nearest(new Emitter(hz, EmitterClass.Microphone, 0, 0, 0), settings.Known.TolerancePpm)?.Name);
    private readonly List<Presence> _present = [];
    private readonly Dictionary<double, Stay> _lastHeard = [];
    private readonly HashSet<(double LowHz, double HighHz)> _recorded = [];
    private HashSet<(double, double, double?)> _reported = [];
    private KnownList? _list;
    private long _stays;
    private DateTimeOffset _followed;

    public void Opened(RadioInfo radio) => _muted.OwnLines.Radio = radio;

    /// <summary>A look as the list explains it.</summary>
    public DwellResult Recognise(DwellResult dwell)
    {
        if (_muted.OwnLines.Radio is { IsRecording: true } && dwell.Quality == DwellQuality.Good)
        {
            _recorded.Add((dwell.LowHz, dwell.HighHz));
        }

        return known() is { } list && dwell.Emitters.Count > 0 ? _muted.Recognise(dwell, list) : dwell;
    }

    public string? NameOf(Emitter emitter) => Match(emitter, known())?.Name;

    public double? ListedFrequencyOf(Emitter emitter) =>
        known()?.Nearest(emitter, settings.Known.TolerancePpm) is { IsBackup: false } listed ? listed.FrequencyHz : null;

    /// <summary>What a look shows by itself to be the receiver's own.</summary>
    public IEnumerable<Emitter> OwnIn(DwellResult dwell) => dwell.Emitters.Where(emitter => emitter.IsCopy).Concat(_muted.OwnLines.LockedIn(dwell));

    /// <summary>Follows the band between reports too, now and then.</summary>
    /// <param name="now">Monotonic time.</param>
    /// <param name="describe">Makes a report that is not going to be published.</param>
    public void KeepUp(DateTimeOffset now, Func<Report> describe)
    {
        if (now - _followed >= FollowEvery)
        {
            _followed = now;
            Follow(describe());
        }
    }

    /// <summary>Takes each report in turn, and gives it back with the show in it.</summary>
    public Report Follow(Report report)
    {
        TakeUp(known());
        var earshot = new Earshot(report, _recorded);
        List<(Emitter Emitter, Listed? Listed)> occupants =
        [
            .. report.Emitters.Where(emitter => emitter.Occupies)
                .OrderBy(emitter => (emitter.Class, emitter.Cn0DbHz))
                .Select(emitter => (emitter, Match(emitter, _list))),
        ];
        HashSet<Presence> held =
            [.. occupants.Where(occupant => earshot.IsSwept(occupant.Emitter)).Select(occupant => Note(occupant.Emitter, occupant.Listed, report.Time))];
        _reported = [.. occupants.Select(occupant => SightingOf(occupant.Emitter))];
        _present.RemoveAll(presence => !held.Contains(presence) && presence is { IsSettled: false, Arrival: null } && WasWithdrawn(presence, report.Time));
        _present.OrderBy(presence => presence.Latest.FrequencyHz).ToList().ForEach(presence => Review(presence, held.Contains(presence), earshot, report));

        List<Presence> heard = _present.FindAll(presence => !presence.IsOutOfEarshot);
        ILookup<double?, Emitter> onFrequency = occupants.ToLookup(occupant => occupant.Listed?.FrequencyHz, occupant => occupant.Emitter);
        return report with
        {
            Show = new ShowState
            {
                Known = _list?.Entries.Select(entry => StatusOf(entry, onFrequency[entry.FrequencyHz].LastOrDefault(), earshot)).ToList(),
                Names = occupants.Where(occupant => occupant.Listed is not null)
                    .Distinct()
                    .ToDictionary(occupant => occupant.Emitter, occupant => occupant.Listed!.Name),
                Stays = [.. heard.Where(presence => presence.IsSettled).Select(presence => presence.Stay)],
                Strangers = [.. heard.Select(presence => presence.Arrival).OfType<ShowEvent>().Where(arrival => arrival.Kind == EventKind.Stranger)],
                Events = _announcer.Events,
            },
        };
    }

    /// <summary>What tells one sighting from the next. Its level and frequency may change without one, as the receiver is learned.</summary>
    private static (double, double, double?) SightingOf(Emitter emitter) => (emitter.Cn0DbHz, emitter.BandwidthHz, emitter.Ta);

    /// <summary>What leaves the report before its hold is up has proved never to have been on the air.</summary>
    private bool WasWithdrawn(Presence presence, DateTimeOffset time) =>
        (time - presence.Stay.Since + (2 * FollowEvery)).TotalSeconds < Math.Max(settings.Occupancy.HoldSeconds, 4 * FollowEvery.TotalSeconds);

    private void TakeUp(KnownList? list)
    {
        if (list != _list)
        {
            _list = list;
            _present.ForEach(presence => presence.Relist(list?.Nearest(presence.Stay.Emitter, settings.Known.TolerancePpm)));
            HashSet<Listed> taken = [];
            _present.RemoveAll(presence => presence.Listed is { } listed && !taken.Add(listed));
        }
    }

    /// <summary>A shapeless piece beside a listed transmitter that is on the air is that transmitter's, as when it switches on.</summary>
    private Listed? Match(Emitter emitter, KnownList? list) =>
        list?.Nearest(emitter, settings.Known.TolerancePpm)
        ?? _present
            .Find(presence =>
                presence.Listed is not null
                && presence.Resembles(emitter)
                && (emitter.Class == EmitterClass.Other || Math.Abs(emitter.FrequencyHz - presence.Stay.Emitter.FrequencyHz) < SwayHz)
            )
            ?.Listed;

    private Presence Note(Emitter emitter, Listed? listed, DateTimeOffset time)
    {
        Stay NewStay() => new(++_stays, emitter, listed?.Name, time, time);
        Presence? presence = _present.Find(other => other.Listed?.FrequencyHz == listed?.FrequencyHz && (listed is not null || other.Resembles(emitter)));

        // A report holds an emitter as it was last seen, so one that differs from the last report's has been heard again.
        if (presence is not null && _reported.Contains(SightingOf(emitter)))
        {
            presence.Hold(time.AddSeconds(-settings.Occupancy.HoldSeconds));
            return presence;
        }

        if (presence is null)
        {
            presence = new Presence(NewStay(), listed);
            _present.Add(presence);
        }
        else if (presence.IsOutOfEarshot)
        {
            presence.Resume(NewStay());
        }

        presence.Hear(emitter, time);
        return presence;
    }

    private void Review(Presence presence, bool isHeld, Earshot earshot, Report report)
    {
        bool couldBeHeard = earshot.Reaches(presence.Stay.Emitter);
        bool endsSweep = report.Cause == ReportCause.Sweep;
        presence.IsOutOfEarshot |= report.Tally.IsRadioLost || (!isHeld && !couldBeHeard);
        if (endsSweep)
        {
            presence.EndSweep(report.Tally, couldBeHeard, isHeld ? settings.Occupancy.HoldSeconds : null);
        }

        // Until a sweep's review, what is not on a coordinated frequency may yet prove to be the tuner's own product.
        bool mayTell = endsSweep || (presence.Listed is { IsBackup: false } && report.Tally.Sweeps > 0);
        bool isLoudEnough = presence.Listed is not null || presence.Stay.Emitter.Cn0DbHz >= settings.Known.WeakestStrangerDbHz;
        if (_list is not null && mayTell && isLoudEnough && presence is { Arrival: null, IsSure: true, Latest.Class: not EmitterClass.Tv })
        {
            EventKind kind = presence.Listed is null ? EventKind.Stranger : presence.Listed.IsBackup ? EventKind.Backup : EventKind.OnAir;
            presence.Arrival = _announcer.Tell(kind, presence, report.Time);
        }

        if (!isHeld && couldBeHeard && presence.HasLeft)
        {
            Dismiss(presence, report.Time);
        }
    }

    private void Dismiss(Presence presence, DateTimeOffset time)
    {
        _present.Remove(presence);
        if (presence.Listed is { } listed)
        {
            _lastHeard[listed.FrequencyHz] = presence.Stay;
        }

        if (presence.Arrival?.Kind == EventKind.OnAir)
        {
            _announcer.Tell(EventKind.OffAir, presence, time);
        }
    }

    /// <summary>One that has never been heard is taken to be as strong as most of the others on the list.</summary>
    private bool WouldBeHeard(double frequencyHz, Earshot earshot)
    {
        Emitter[] others =
            [.. _present.Where(other => other.Listed is { IsBackup: false }).Select(other => other.Stay.Emitter).OrderBy(other => other.Cn0DbHz)];
        return !earshot.IsHidden(frequencyHz)
            && (others.Length > 0 ? earshot.Reaches(others[others.Length / 4] with { FrequencyHz = frequencyHz, BandwidthHz = 0 }) : earshot.Reaches(frequencyHz, frequencyHz));
    }

    private KnownStatus StatusOf(Listed entry, Emitter? held, Earshot earshot)
    {
        var status = new KnownStatus(entry.Name, entry.FrequencyHz, entry.IsBackup, AirState.Unknown);
        Presence? presence = _present.Find(other => other.Listed?.FrequencyHz == entry.FrequencyHz);
        if (presence is null ? held is not null && earshot.IsListening : !presence.IsOutOfEarshot)
        {
            return status with { State = AirState.OnAir, IsMuted = MutedCarriers.IsMuted(presence?.Latest ?? held!), Since = presence?.Stay.Since };
        }

        Stay? last = _lastHeard.GetValueOrDefault(entry.FrequencyHz);
        bool isSilent = presence is null && (last is null ? WouldBeHeard(entry.FrequencyHz, earshot) : earshot.Reaches(last.Emitter));
        return isSilent ? status with { State = AirState.OffAir, Since = last?.LastHeard } : status;
    }
}
