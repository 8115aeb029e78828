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

    private const double SameLineHz = 1500;
    private const double SureApartHz = 10_000;
    private const int MostBystanders = 512;

    private readonly List<double> _bystandersHz = [];

    public OwnLines OwnLines { get; } = new(settings);

    public static bool IsMuted(Emitter emitter) => emitter.DecidedBy is [ByList or Evidence.Memory];

    /// <summary>A look with the bare carriers on listed frequencies as microphones. They are doubtful, so that a new one gets a look at another tuning.</summary>
    public DwellResult Recognise(DwellResult dwell, KnownList list)
    {
        Listed? Nearest(Emitter emitter) => list.Nearest(emitter, settings.Known.TolerancePpm);
        List<Emitter> comb = [.. dwell.Emitters.Where(emitter => emitter is { Class: EmitterClass.Spur, Tp: not null, DecidedBy: [Evidence.Comb] })];
        List<Emitter> carriers =
        [
            .. dwell.Emitters.Where(emitter => emitter is { Class: EmitterClass.Spur, DecidedBy: [Evidence.Steady] }),
            .. comb.Count(line => Nearest(line) is { IsBackup: false }) > ListedShareOfAComb * comb.Count ? comb : [],
        ];
        dwell.Emitters.Select(emitter => emitter.PilotHz).OfType<double>().ToList().ForEach(NoteBystander);

        HashSet<Emitter> muted = [];
        foreach (IGrouping<Listed?, Emitter> near in OwnLines.Sift(dwell, carriers).GroupBy(Nearest).Where(near => near.Key is not null))
        {
            if (dwell.Emitters.FirstOrDefault(emitter => emitter is { Class: EmitterClass.Microphone } && Nearest(emitter) == near.Key) is { } live)
            {
                // A line that is heard beside the transmitter is not the transmitter.
                near.Where(carrier => !live.Borderline && Math.Abs(carrier.FrequencyHz - live.FrequencyHz) > Math.Max(SureApartHz, live.BandwidthHz / 2))
                    .ToList()
                    .ForEach(carrier => NoteBystander(carrier.FrequencyHz));
            }
            else if (
                near.Where(carrier => !IsBystander(carrier.FrequencyHz)).MaxBy(carrier => carrier.Cn0DbHz) is { } strongest
                && strongest.Cn0DbHz >= (near.Key!.IsBackup ? WeakestOnABackupDbHz : settings.Sensing.MinimumCn0DbHz)
            )
            {
                muted.Add(strongest);
            }
        }

        return dwell with
        {
            Emitters = [.. dwell.Emitters.Select(emitter => muted.Contains(emitter) ? emitter with { Class = EmitterClass.Microphone, DecidedBy = [ByList], Borderline = true } : emitter)],
        };
    }

    private bool IsBystander(double frequencyHz) => _bystandersHz.Exists(knownHz => Math.Abs(knownHz - frequencyHz) < SameLineHz);

    private void NoteBystander(double frequencyHz)
    {
        if (!IsBystander(frequencyHz))
        {
            _bystandersHz.Add(frequencyHz);
            _bystandersHz.RemoveRange(0, Math.Max(0, _bystandersHz.Count - MostBystanders));
        }
    }
}
