namespace SdrSensor.Benchmarks;

/// <summary>What the pipeline keeps in memory over a simulated day. A narrow, slow radio makes that few enough looks to compute.</summary>
internal static class LongRun
{
    private const double Hour = 3600;

    public static void Day()
    {
        var random = new Random(1);
        SceneSignal Anywhere(SignalKind kind) =>
            new() { Kind = kind, FrequencyHz = NarrowNode.LowHz + (2 * NarrowNode.ChannelHz * random.NextDouble()), Cn0DbHz = 44 + (25 * random.NextDouble()) };
        Scene Draw() => new()
        {
            Seed = random.Next(),
            Receiver = new SceneReceiver { SampleRateHz = 600e3 },
            Signals = [Anywhere(SignalKind.Silent), Anywhere(SignalKind.Cw), Anywhere(SignalKind.Cw), Anywhere(SignalKind.Cw)],
        };

        SweptNode node = NarrowNode.Over(Draw(), 2, 0.05, 2);
        (double nextChange, double nextReading, int scenes) = (0, Hour, 0);
        node.Radio.BeforeLook = _ =>
        {
            node.Radio.Looks.Clear();
            if (node.Clock.Seconds > nextChange)
            {
                node.Change(Draw());
                (nextChange, scenes) = (node.Clock.Seconds + 60, scenes + 1);
            }
        };
        node.Take = report =>
        {
            node.Warnings.Clear();
            if (node.Clock.Seconds > nextReading)
            {
                Console.WriteLine(
                    $"hour {nextReading / Hour}: {GC.GetTotalMemory(forceFullCollection: true) >> 10} kB live after {report.Tally.Dwells} looks at {scenes} scenes");
                nextReading = nextReading < 4 * Hour ? 4 * Hour : nextReading + (4 * Hour);
            }

            if (nextReading > 24 * Hour)
            {
                node.Stop();
            }
        };
        node.RunAsync(0).Wait();
    }
}
