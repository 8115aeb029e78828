using SdrSensor.Known;
using SdrSensor.Settings;
using SdrSensor.Show;
using Serilog.Core;

namespace SdrSensor.Tests.Rigs;

/// <summary>A watch over channels 21 and 22 that is told what each sweep holds. A sweep takes ten seconds.</summary>
internal sealed class ScriptedShow
{
    public const double PulpitHz = 515.2e6;

    private int _sweeps;

    public ScriptedShow(string name = "Pulpit")
    {
        List = new KnownList([new Listed(PulpitHz, name, false)]);
        Watch = new ShowWatch(new AppSettings(), () => List, Logger.None);
    }

    public static DateTimeOffset Start { get; } = new(2026, 1, 27, 18, 0, 0, TimeSpan.Zero);

    public ShowWatch Watch { get; }

    public KnownList? List { get; set; }

    public Tally Tally { get; set; } = new();

    public List<Report> Reports { get; } = [];

    public string Events => string.Join(", ", Reports[^1].Show.Events.Select(told => $"{told.Kind} {told.Stay.Name}".Trim()));

    public static Emitter Microphone(double frequencyHz = PulpitHz, double cn0DbHz = 70) =>
        new(frequencyHz, EmitterClass.Microphone, 80_000, cn0DbHz, cn0DbHz - 100);

    /// <summary>No two sightings are quite the same.</summary>
    public Report Sweep(int times, params Emitter[] heard)
    {
        for (int i = 0; i < times; i++)
        {
            Report report = SmallNode.Report(Start.AddSeconds(10 * _sweeps++), ChannelState.Occupied, ChannelState.Free);
            Reports.Add(
                Watch.Follow(report with { Emitters = [.. heard.Select(emitter => emitter with { Ta = _sweeps })], Tally = Tally with { Sweeps = _sweeps } }));
        }

        return Reports[^1];
    }
}
