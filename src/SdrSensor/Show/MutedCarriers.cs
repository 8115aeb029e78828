using SdrSensor.Known;

namespace SdrSensor.Show;

/// <summary>A muted microphone with no tone key is a plain carrier, which no measurement tells from a spur. The list does.</summary>
internal sealed class MutedCarriers(AppSettings settings)
{
    /// <summary>Its name in <c>decidedBy</c>.</summary>
    public const string ByList = "listed";

    // No transmitter is expected on a backup, and there are hundreds of them, so a carrier there has to reach the FCC's level.
    private const double WeakestOnABackupDbHz = 59;

    // Evenly spaced microphones look like a comb. A cable's comb has most of its lines between the listed frequencies.
    private const double ListedShareOfAComb = 0.8;

    // No line of the receiver's own is this strong, so such a carrier needs no second look.
    private const double StrongestOwnLineDbHz = 80;
    private const double SameLineHz = 1500;
    private const double SameLevelDb = 3;
    private const double SureApartHz = 10_000;
    private const double DeepestFadeDb = 35;
    private const int MostBystanders = 512;

    private readonly List<Emitter> _bystanders = [];
    private readonly Dictionary<double, (double FrequencyHz, double Cn0DbHz)> _lastLive = [];

    public OwnLines OwnLines { get; } = new(settings);

    public static bool IsMuted(Emitter emitter) => emitter.DecidedBy is [ByList or Evidence.Memory];

    /// <summary>
    /// A look with the bare carriers on listed frequencies as microphones. A weak one is doubtful, so that when it is new it gets a
    /// look at another tuning.
    /// </summary>
    public DwellResult Recognise(DwellResult dwell, KnownList list)
    {
        Listed? Nearest(Emitter emitter) => list.Nearest(emitter, settings.Known.TolerancePpm);
        List<Emitter> comb = [.. dwell.Emitters.Where(emitter => emitter is { Class: EmitterClass.Spur, Tp: not null, DecidedBy: [Evidence.Comb] })];
        List<Emitter> carriers =
        [
            .. dwell.Emitters.Where(emitter => emitter is { Class: EmitterClass.Spur, DecidedBy: [Evidence.Steady] }),
            .. comb.Count(line => Nearest(line) is { IsBackup: false }) > ListedShareOfAComb * comb.Count ? comb : [],
        ];
        foreach (Emitter station in dwell.Emitters.Where(emitter => emitter.PilotHz is not null))
        {
            NoteBystander(station with { FrequencyHz = station.PilotHz!.Value });
        }

        foreach (Emitter live in dwell.Emitters.Where(emitter => emitter is { Class: EmitterClass.Microphone, Cn0DbHz: > StrongestOwnLineDbHz }))
        {
            if (Nearest(live) is { } listed)
            {
                _lastLive[listed.FrequencyHz] = (live.FrequencyHz, live.Cn0DbHz + dwell.AttenuationDb);
            }
        }

        // A spur may have lain unseen under a strong transmitter for as long as that was on.
        bool IsLeftBehind(Emitter carrier, Listed listed) =>
            _lastLive.TryGetValue(listed.FrequencyHz, out (double FrequencyHz, double Cn0DbHz) last)
            && Math.Abs(carrier.FrequencyHz - last.FrequencyHz) > SureApartHz
            && carrier.Cn0DbHz + dwell.AttenuationDb < last.Cn0DbHz - DeepestFadeDb;
        HashSet<Emitter> muted = [];
        foreach (IGrouping<Listed?, Emitter> near in OwnLines.Sift(dwell, carriers).GroupBy(Nearest).Where(near => near.Key is not null))
        {
            Emitter? live = dwell.Emitters.Where(emitter => emitter.Class == EmitterClass.Microphone && Nearest(emitter) == near.Key)
                .MaxBy(emitter => emitter.Cn0DbHz);
            Emitter? strongest = near.Where(carrier => !IsBystander(carrier) && !IsLeftBehind(carrier, near.Key!)).MaxBy(carrier => carrier.Cn0DbHz);
            if (live?.Cn0DbHz > strongest?.Cn0DbHz)
            {
                // A weaker line that is heard beside the transmitter is not the transmitter.
                near.Where(carrier => !live.Borderline && Math.Abs(carrier.FrequencyHz - live.FrequencyHz) > Math.Max(SureApartHz, live.BandwidthHz / 2))
                    .ToList()
                    .ForEach(NoteBystander);
            }
            else if (strongest?.Cn0DbHz >= (near.Key!.IsBackup ? WeakestOnABackupDbHz : settings.Sensing.MinimumCn0DbHz))
            {
                muted.Add(strongest);
            }
        }

        bool IsWeak(Emitter carrier) => carrier.Cn0DbHz + dwell.AttenuationDb < StrongestOwnLineDbHz;
        return dwell with
        {
            Emitters = [.. dwell.Emitters.Select(emitter => muted.Contains(emitter) ? emitter with { Class = EmitterClass.Microphone, DecidedBy = [ByList], Borderline = IsWeak(emitter) } : emitter)],
        };
    }

    /// <summary>A spur keeps its level. One that rises or falls was a transmitter in a fade after all, and is forgotten.</summary>
    private bool IsBystander(Emitter carrier)
    {
        bool IsThere(Emitter line) => Math.Abs(line.FrequencyHz - carrier.FrequencyHz) < SameLineHz;
        _bystanders.RemoveAll(line => IsThere(line) && line.PilotHz is null && Math.Abs(line.Cn0DbHz - carrier.Cn0DbHz) > SameLevelDb);
        return _bystanders.Exists(line => IsThere(line) && carrier.Cn0DbHz < line.Cn0DbHz + SameLevelDb);
    }

    private void NoteBystander(Emitter line)
    {
        if (!IsBystander(line))
        {
            _bystanders.Add(line);
            _bystanders.RemoveRange(0, Math.Max(0, _bystanders.Count - MostBystanders));
        }
    }
}
