using System.Globalization;
using SdrSensor.Outputs.History;

namespace SdrSensor.Tests.Rigs;

/// <summary>
/// The real pipeline and history over 2 MHz, with a steady microphone, one that is on for 10 s, and a receiver that mirrors both.
/// Each figure is set beside what <c>scan</c> gives while both are on.
/// </summary>
internal sealed record PassingTransmitter(double PeakErrorDb, double HourBeforeOverFloorDb, double MeanErrorDb, double CopyOverFloorDb)
{
    private const double SteadyHz = 515.3e6;
    private const double PassingHz = 516.55e6;
    private const double ReachHz = 150e3;

    /// <param name="seconds">How long the node runs.</param>
    /// <param name="onAtSeconds">When the transmitter comes on: a whole minute, or a little after.</param>
    /// <param name="keepsCopies">Whether the node leaves its copies in, to show that there are some.</param>
    public static async Task<PassingTransmitter> MeasureAsync(double seconds, double onAtSeconds, bool keepsCopies = false)
    {
        using var scratch = new Scratch();
        SceneSignal passing = Air.Microphone(PassingHz, 84, SignalKind.Silent);
        SweptNode node = NodeWith(passing with { StartSeconds = onAtSeconds, StopSeconds = onAtSeconds + 10 });
        node.Settings.Sweep.KeepCopies = keepsCopies;
        DateTimeOffset start = node.Clock.GetUtcNow();
        using (var history = new HistoryOutput(scratch["history.db"], node.Settings, node.Clock))
        {
            node.Radio.BeforeLook = _ => node.Radio.Looks.Clear();
            node.Take = report => history.PublishAsync(report).Wait();
            await node.RunForAsync(seconds);
            await history.CloseAsync();
        }

        async Task<Dictionary<double, double>> FileAsync(string statistic, double fromSeconds, double toSeconds)
        {
            string[] period = ["--from", $"{start.AddSeconds(fromSeconds):O}", "--to", $"{start.AddSeconds(toSeconds):O}"];
            return LevelsIn((await Outcome.Of(["history", "--history", scratch["history.db"], "--spectrum", "--statistic", statistic, .. period])).Out);
        }

        double minute = 60 * Math.Floor(onAtSeconds / 60);
        Dictionary<double, double> peak = await FileAsync("peak", 0, 86_400);
        Dictionary<double, double> mean = await FileAsync("mean", 0, 86_400);
        Dictionary<double, double> before = await FileAsync("peak", minute - 3600, minute);
        Report sweep = (await NodeWith(passing).RunAsync(1)).Sweeps[0];
        var scan = sweep.Spectrum.SelectMany(trace => trace.Points).ToDictionary(point => point.FrequencyHz, point => (double)point.LevelDbfs);
        double floorDb = scan.Values.Order().ElementAt(scan.Count / 2);
        static double Near(Dictionary<double, double> levels, double hz) => levels.Where(step => Math.Abs(step.Key - hz) <= ReachHz).Max(step => step.Value);
        static bool IsEmpty(double hz) => Math.Abs(hz - SteadyHz) > ReachHz && Math.Abs(hz - PassingHz) > ReachHz;
        return new PassingTransmitter(
            Near(peak, PassingHz) - Near(scan, PassingHz),
            Near(before, PassingHz) - floorDb,
            Near(mean, SteadyHz) - Near(scan, SteadyHz),
            peak.Concat(mean).Where(step => IsEmpty(step.Key)).Max(step => step.Value) - floorDb
        );
    }

    /// <summary>A Workbench file's levels, by frequency in Hz.</summary>
    public static Dictionary<double, double> LevelsIn(string file) =>
        file.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Array.ConvertAll(line.Split(", "), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToDictionary(row => Math.Round(row[0] * 1e6), row => row[1]);

    private static SweptNode NodeWith(SceneSignal passing)
    {
        var receiver = new SceneReceiver { SampleRateHz = 1.2e6, NoiseDbfs = -36, ImageRejectionDb = 25 };
        return NarrowNode.Over(new Scene { Receiver = receiver, Signals = [Air.Microphone(SteadyHz, 84, SignalKind.Silent), passing] }, 4, 0.05, 1);
    }
}
