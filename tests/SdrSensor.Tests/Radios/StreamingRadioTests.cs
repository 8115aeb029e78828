using Microsoft.Extensions.Time.Testing;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Tests.Radios;

public class StreamingRadioTests
{
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public void The_time_of_a_retune_is_measured()
    {
        using IRadio radio = StreamingRadio.Start(new SilentDevice(_time), new RateFallback(new()), _time);
        Assert.Equal(0, radio.RetuneSeconds);
        Assert.ThrowsAny<OperationCanceledException>(() => radio.Capture(new Tuning(515e6, 0.01), new byte[20], new CancellationToken(canceled: true)));
        Assert.Equal(0.052, radio.RetuneSeconds, 1e-9);
    }

    [Fact]
    public void Settling_doubles_up_to_a_second_and_is_shortened_by_the_same_steps()
    {
        using IRadio radio = StreamingRadio.Start(new SilentDevice(_time), new RateFallback(new()), _time);
        List<double> seconds = [radio.Info.SettleSeconds];
        while (radio.TryLengthenSettling())
        {
            seconds.Add(radio.Info.SettleSeconds);
        }

        Assert.Equal([0.008, 0.05, 0.1, 0.2, 0.4, 0.8, 1], seconds);
        seconds.Clear();
        while (radio.TryShortenSettling())
        {
            seconds.Add(radio.Info.SettleSeconds);
        }

        Assert.Equal([0.8, 0.4, 0.2, 0.1, 0.05, 0.008], seconds);
    }

    [Fact]
    public void The_gain_is_set_when_the_cut_or_its_order_changes()
    {
        List<(double, bool)> cuts = [];
        using IRadio radio = StreamingRadio.Start(new SilentDevice(_time, cuts), new RateFallback(new()), _time);
        foreach ((double db, bool cutsFrontEnd) in new[] { (0.0, true), (10, false), (10, false), (10, true), (0, false) })
        {
            var tuning = new Tuning(515e6, 0.01, db) { CutsFrontEnd = cutsFrontEnd };
            Assert.ThrowsAny<OperationCanceledException>(() => radio.Capture(tuning, new byte[20], new CancellationToken(canceled: true)));
        }

        Assert.Equal([(10, false), (10, true), (0, false)], cuts);
    }

    private sealed class SilentDevice(FakeTimeProvider time, List<(double, bool)>? cuts = null) : IDevice
    {
        public RadioInfo Info { get; } = new("test", 1000, SampleFormat.Cu8, 800);

        public double SettleSeconds => 0.008;

        public bool Tune(double centreHz)
        {
            time.Advance(TimeSpan.FromMilliseconds(52));
            return true;
        }

        public double AttenuationOf(double askedDb) => askedDb;

        public void Attenuate(double db, bool cutsFrontEnd) => cuts?.Add((db, cutsFrontEnd));

        public void Stream(SampleGate gate) { }

        public void StopStreaming() { }

        public void Dispose() { }
    }
}
