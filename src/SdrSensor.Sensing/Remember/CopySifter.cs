namespace SdrSensor.Sensing.Occupancy;

/// <summary>Keeps the receiver's copies apart from what is on the air, and holds back what may be either until an inquiry has told.</summary>
/// <param name="channels">The channels that are swept.</param>
/// <param name="emitters">What has been seen.</param>
/// <param name="receiver">What is known of the radio.</param>
/// <param name="hide">Told of each copy that may have hidden a microphone, and whether it is there at every tuning.</param>
internal sealed class CopySifter(IReadOnlyList<TvChannel> channels, EmitterTracker emitters, ReceiverModel receiver, Action<Emitter, bool> hide)
{
    // In a look that clips, what is further than this under the strongest may be made by the clipping.
    private const double ClippedRangeDb = 9;

    // A copy that is stronger than this can be tested with a deep cut in gain. A weaker one is excused by where it is.
    private const double TestableDbHz = 66;

    // A copy is seldom as strong as the first and hardly ever as the second, and then seldom on a listed frequency.
    private const double LikelyListedDbHz = 75;
    private const double BeyondCopiesDbHz = 92;

    private readonly KnownCopies _copies = new();
    private DateTimeOffset _now;
    private double _strongestDbfs = double.NegativeInfinity;

    /// <summary>Gives the listed frequency that an emitter is on, if it is on one.</summary>
    public Func<Emitter, double?> ListedAs { get; set; } = _ => null;

    /// <summary>Whether inquiries are run, so that an emitter which may be a copy can wait for its test.</summary>
    public bool IsTesting { get; set; }

    /// <summary>What is on the air, each at the peak of its fading.</summary>
    public IReadOnlyList<Emitter> Sources { get; private set; } = [];

    public IEnumerable<Emitter> All => _copies.All;

    public IEnumerable<Emitter> Occupants => emitters.Standing().Where(track => !IsHeld(track)).Select(track => track.Emitter);

    /// <summary>The emitters that have yet to be shown to be no copies. A station's ripple is not worth a test.</summary>
    public IEnumerable<Track> Untested =>
        emitters.Standing().Where(track =>
            !track.Gone && NeedsTest(track) && !Sources.Any(source => source.Class == EmitterClass.Tv && track.IsPartOf(source)));

    /// <summary>A steady tone with a product on top of it has no constant envelope, and passes for a comb of spurs.</summary>
    public IEnumerable<Emitter> MaybeGarbled =>
        InEmptyChannels(emitters.Spurs.Where(spur =>
            IsTesting
            && spur is { Cn0DbHz: > Levels.ReliableDbHz, DecidedBy: [Evidence.Steady or Evidence.Comb] }
            && IsAtRisk(spur)
            && IsOverdriven(spur)
            && receiver.Overload.ProductAt(spur) is not null));

    /// <summary>The products that could hide a microphone at the FCC's level, and that a look with less gain would be rid of.</summary>
    public IEnumerable<Emitter> AvoidableProducts =>
        InEmptyChannels(All.Where(copy => copy is { Cn0DbHz: > Levels.StrongDbHz, DecidedBy: [Evidence.Intermodulation] } && IsOverdriven(copy)));

    /// <summary>A copy that one look has exposed by itself, with its source named.</summary>
    public static Emitter Named(Emitter emitter, DwellResult look) =>
        emitter.DecidedBy switch
        {
            [Evidence.Image] => emitter with { CopyOfHz = (2 * look.CentreHz) - emitter.FrequencyHz },
            [Evidence.Alias] when look.Profile is { } profile =>
                emitter with { CopyOfHz = emitter.FrequencyHz + double.CopySign(profile.RateHz, look.CentreHz - emitter.FrequencyHz) },
            [Evidence.Clipping] => emitter with { CopyOfHz = look.Emitters.MaxBy(other => other.PowerDbfs)!.FrequencyHz },
            _ => emitter,
        };

    /// <summary>The copies that a look at a tuning has had in it.</summary>
    public IEnumerable<Emitter> At(double centreHz) =>
        All.Where(copy => copy.Exposure!.CentreHz == centreHz || (StaysPut(copy) && Math.Abs(copy.FrequencyHz - centreHz) < receiver.RateHz / 2));

    /// <summary>The copies in a look that could hide a microphone at the FCC's level, and would be elsewhere in another.</summary>
    public IEnumerable<Emitter> MovableIn(DwellResult look) =>
        InEmptyChannels(All.Where(copy => copy.Exposure == look.Exposure && copy.Cn0DbHz > Levels.StrongDbHz && !StaysPut(copy)));

    public IEnumerable<Emitter> InEmptyChannels(IEnumerable<Emitter> places)
    {
        Emitter[]? occupants = null;
        bool IsEmpty(TvChannel channel) => !Array.Exists(occupants ??= [.. Occupants], occupant => occupant.Overlaps(channel.LowHz, channel.HighHz));
        return places.Where(place => channels.Any(channel => place.Overlaps(channel.LowHz, channel.HighHz) && IsEmpty(channel)));
    }

    public void Expire(DateTimeOffset now, TimeSpan stale) => _copies.Expire(_now = now, stale);

    /// <summary>Whether something on the air is so much stronger than an emitter that this could be its copy.</summary>
    public bool HasSourceFor(Emitter emitter, double rejectionDb) =>
        _strongestDbfs > emitter.PowerDbfs + rejectionDb
        && Sources.Any(source =>
            source.Cn0DbHz > Levels.CopiedDbHz
            && (!source.IsWide || emitter.Class == EmitterClass.Other)
            && CopyPaths.PowerDbfsUnder(emitter, source) > emitter.PowerDbfs + rejectionDb);

    public bool IsAtRisk(Emitter emitter) => HasSourceFor(emitter, CopyPaths.LeastRejectionDb);

    /// <summary>Whether something far stronger is on the air where an emitter's source would be, if it were a twin.</summary>
    public bool MayBeTwin(Emitter emitter) =>
        CopyPaths.TwinOffsets(receiver.RateHz)
            .Any(apartHz => CopyPaths.SourceAt(emitter, emitter.FrequencyHz + apartHz, CopyPaths.LeastRejectionDb, Sources) is not null);

    /// <summary>Whether the tuner is known to make a product that would account for an emitter.</summary>
    public bool MayBeProduct(Emitter emitter) =>
        IsAtRisk(emitter) && receiver.Overload.ProductAt(emitter) is { } product && receiver.Overload.CanMake(emitter, product);

    /// <summary>An emitter that may well be a copy occupies nothing until it has been tested. One that has stood before goes on standing.</summary>
    public bool IsHeld(Track track) =>
        track.Trust == Trust.Untested
        && NeedsTest(track)
        && (IsAtRisk(track.Emitter) || (track.Emitter.DecidedBy is [Evidence.Energy] && !track.LastLook!.IsEqualised));

    /// <summary>An emitter as the copy that what is known of the receiver makes it; null if that does not account for it.</summary>
    public Emitter? Explain(Emitter emitter)
    {
        bool isListed = emitter is { Occupies: true, Cn0DbHz: >= TestableDbHz } && ListedAs(emitter) is not null;
        if (!IsTesting || emitter is not { Exposure: { } look, Class: not EmitterClass.Tv } || !IsAtRisk(emitter) || isListed)
        {
            return _copies.Recall(emitter);
        }

        return receiver.Copies.Explain(emitter, look.CentreHz, receiver.RateHz, Sources)
            ?? _copies.Recall(emitter)
            ?? (emitter is { Occupies: true, Cn0DbHz: < TestableDbHz } && MayBeProduct(emitter)
                ? emitter.AsCopy(Evidence.Intermodulation, receiver.Overload.ProductAt(emitter)!.A.FrequencyHz)
                : null);
    }

    /// <summary>What a live look adds to the emitters: neither the receiver's copies, which are kept apart, nor what a better look has to show.</summary>
    public List<Emitter> Sift(List<Emitter> seen, DwellResult look, DateTimeOffset time)
    {
        Track[] proved = [.. emitters.Occupying.Where(track => track is { Gone: false, Trust: Trust.Proved })];
        double strongestDbfs = seen.Select(emitter => emitter.PowerDbfs).DefaultIfEmpty().Max();
        bool isOverloaded = IsTesting && look.Quality == DwellQuality.Clipped && strongestDbfs - receiver.FloorDb > Levels.BlockingDbHz;
        bool MayBeClipping(Emitter emitter) =>
            isOverloaded && (emitter.Class == EmitterClass.Other || (emitter.PowerDbfs < strongestDbfs - ClippedRangeDb && ListedAs(emitter) is null));
        List<Emitter> kept = [];
        foreach (Emitter emitter in seen.Where(emitter => emitter is not { Borderline: true, DecidedBy: [Evidence.Pilot] }))
        {
            bool isKnown = Array.Exists(proved, track => track.Continues(emitter));
            if (!isKnown && (MayBeClipping(emitter) || IsNoiseOfOthers(emitter, seen)))
            {
                continue;
            }

            if (StationUnder(emitter) is { } station)
            {
                kept.Add(station);
            }
            else if (emitter.IsCopy || isKnown || emitter.DecidedBy is [Evidence.Dc] || Explain(emitter) is not { } copy)
            {
                kept.AddRange(WideSlices.ByChannel(Named(emitter, look), look, channels));
            }
            else if (emitter.Overlaps(look.LowHz, look.HighHz))
            {
                Remember(copy, time, hides: emitter.Occupies);
            }
        }

        return kept;
    }

    /// <summary>Takes out of the emitters whatever the receiver is now known to account for.</summary>
    public void SiftAgain()
    {
        foreach (Track track in emitters.Unproved.ToList())
        {
            if (Explain(track.Emitter) is { } copy)
            {
                emitters.Withdraw(other => other == track);
                Remember(copy, track.LastSeen);
            }
        }
    }

    /// <summary>Takes note that an emitter has been found to be on the air.</summary>
    public void Acquit(Track track) => track.Trust = IsAtRisk(track.Emitter) ? Trust.Proved : Trust.Presumed;

    /// <param name="track">An emitter that has not.</param>
    /// <param name="copy">What it has turned out to be; null if it has only gone.</param>
    public void Withdraw(Track track, Emitter? copy)
    {
        emitters.Withdraw(other => other == track);
        if (copy is null)
        {
            return;
        }

        Remember(copy, _now, isInEveryLook: track.Sightings > 1);
        if (StaysPut(copy))
        {
            _copies.Prove(copy, _now);
            SiftAgain();
        }
    }

    /// <summary>Takes note of the source of a twin that has been proved, if only a glance has shown it.</summary>
    public void NoteSource(Emitter source)
    {
        if (!Sources.Contains(source))
        {
            _copies.AddSource(source, _now);
            FindSources();
        }
    }

    public void FindSources()
    {
        // One that has gone off still accounts for copies in older looks. One that a glance has found is known too roughly to set the gain by.
        IEnumerable<Emitter> tracked = emitters.Strong.Where(track => !track.Gone).Select(track => track.AtItsPeak);
        Sources = [.. emitters.Strong.Select(track => track.AtItsPeak), .. _copies.SourcesOutside];
        _strongestDbfs = Sources.Where(source => source.Cn0DbHz > Levels.CopiedDbHz).Select(source => source.PowerDbfs).Append(double.NegativeInfinity).Max();
        receiver.Overload.LearnSources([.. tracked.Where(source => source.Cn0DbHz > Levels.CopiedDbHz || !receiver.IsInShow)]);
    }

    /// <summary>Whether something shapeless is the noise around strong transmitters, or only several of them taken together.</summary>
    private static bool IsNoiseOfOthers(Emitter piece, List<Emitter> seen) =>
        piece.Class == EmitterClass.Other
        && seen.Any(strong =>
            strong is { Class: not EmitterClass.Other, IsWide: false, Cn0DbHz: > Levels.CopiedDbHz }
            && piece.Overlaps(strong.FrequencyHz - Emitter.MicrophoneChannelHz, strong.FrequencyHz + Emitter.MicrophoneChannelHz)
            && piece.PowerDbfs < strong.PowerDbfs + (piece.IsWide ? Levels.OverCopyDb : -CopyPaths.LeastRejectionDb));

    /// <summary>In a show, products and cuts in gain hide the pilot of a station that is as much there as ever.</summary>
    private Emitter? StationUnder(Emitter slice) =>
        receiver.IsInShow && slice is { IsWide: true, Class: EmitterClass.Other }
            ? Occupants.FirstOrDefault(station => station.Class == EmitterClass.Tv && station.Overlaps(slice.FrequencyHz, slice.FrequencyHz))
            : null;

    private bool StaysPut(Emitter copy) => KnownCopies.StaysPut(copy, receiver.RateHz);

    private bool IsOverdriven(Emitter emitter) =>
        emitter.Exposure is { } look && receiver.Setup.LookUnderProducts(look.CentreHz).AttenuationDb > look.AttenuationDb + (Headroom.StepDb / 2);

    private void Remember(Emitter copy, DateTimeOffset time, bool hides = true, bool isInEveryLook = false)
    {
        _copies.Add(copy, time);

        // The floor follows a wide one, and has counted it already.
        if (hides && !copy.IsWide)
        {
            hide(copy, isInEveryLook || StaysPut(copy));
        }
    }

    /// <summary>Whether it is on a listed frequency, and stronger than any copy or than those that are known to fall there.</summary>
    private bool IsBeyondDoubt(Track track) =>
        ListedAs(track.Emitter) is not null
        && track.AtItsPeak is { Cn0DbHz: > LikelyListedDbHz } peak
        && (peak.Cn0DbHz > BeyondCopiesDbHz
            || !(MayBeProduct(peak) || MayBeTwin(peak) || receiver.Copies.Explain(peak, track.LastLook!.CentreHz, receiver.RateHz, Sources) is not null));

    private bool NeedsTest(Track track) =>
        IsTesting
        && track is { Trust: not Trust.Proved, LastLook.Profile: not null, Emitter.Class: not EmitterClass.Tv }
        && !IsBeyondDoubt(track)
        && (track.Trust == Trust.Untested || IsAtRisk(track.Emitter));
}
