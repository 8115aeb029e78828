namespace SdrSensor.Tests.Rigs;

/// <summary>Injects faults into one running daemon, and checks what it says during and after each.</summary>
internal static class Soak
{
    public const string Healthy = "A:microphone B:free";

    public static SceneSignal Microphone { get; } =
        new()
        {
            Kind = SignalKind.Soft,
            FrequencyHz = 515.225e6,
            SnrDb = -12,
        };

    public static string[] Kinds { get; } = ["rtlsdr", "hackrf", "rtl_tcp", "airspy"];

    public static string[] FaultsOf(string kind) =>
        kind == "rtl_tcp" ? ["disconnect", "garbage", "stall", "clip", "overflow"] : ["stall", "unplug", "overflow", "clip", "dead"];

    /// <param name="kind">The kind of source.</param>
    /// <param name="count">How many faults.</param>
    /// <param name="afterEach">Called with the number of faults done, once the daemon has recovered.</param>
    public static void Run(string kind, int count, Action<int, Child>? afterEach = null)
    {
        using var radio = new FakeRadio(kind, Microphone);
        using Child daemon = radio.StartOnTwoChannels();
        daemon.UntilSweep(Healthy);
        for (int done = 0; done < count; done++)
        {
            string fault = FaultsOf(kind)[done % FaultsOf(kind).Length];
            radio.Set(fault);
            string expected = fault switch
            {
                "clip" => "B:clipped",
                "dead" => "B:dead-stream",
                "overflow" => "B:",
                _ => "B:radio-lost",
            };
            for (int reports = fault == "overflow" ? 2 : 1; reports > 0; reports--)
            {
                daemon.Until(report => report.Channels().Contains(expected, StringComparison.Ordinal));
                reports = daemon.Seen[^1].Channels().Contains("radio-lost", StringComparison.Ordinal) ? 0 : reports;
            }

            radio.Set("ok");
            daemon.UntilSweep(Healthy);
            afterEach?.Invoke(done + 1, daemon);
        }

        Assert.DoesNotContain(daemon.Seen, report => report.Channels().Contains("A:free", StringComparison.Ordinal));
        Assert.Equal(0, daemon.Signal("TERM").ExitCode);
    }
}
