using SdrSensor.Radios.Streaming;

namespace SdrSensor.Tests.Radios;

/// <summary>Streams on simulated time, with the blocks of an RTL-SDR (3.4 ms), a HackRF (6.6 ms) and rtl_tcp (55 ms).</summary>
public class RateMeterTests
{
    public static TheoryData<double, bool> Paths => new() { { 0.0034, false }, { 0.0066, false }, { 0.055, true } };

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_wrong_rate_is_measured_before_any_sample_is_trusted(double blockSeconds, bool hasLongQueue)
    {
        foreach (double factor in new[] { 0.5, 2.048 / 2.4, 2.4 / 2.5, 2.5 / 2.4, 4 / 3.0, 10 / 2.4 })
        {
            var stream = new Stream(blockSeconds, hasLongQueue) { Factor = factor };
            stream.Run(3);
            Assert.Equal(factor, stream.Meter.WrongFactor ?? 1, 0.005 * factor);
            Assert.False(stream.WasEverTrusted);
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_rate_that_changes_after_an_hour_is_found_within_three_seconds(double blockSeconds, bool hasLongQueue)
    {
        foreach (double factor in new[] { 0.85, 4 / 3.0 })
        {
            var stream = new Stream(blockSeconds, hasLongQueue) { Factor = 1 - 100e-6 };
            stream.Run(3600);
            Assert.True(stream.Meter.IsTrusted);
            stream.Factor = factor;
            stream.Run(3);
            Assert.Equal(factor, stream.Meter.WrongFactor ?? 1, 0.02);
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_reader_that_is_often_late_and_loses_samples_is_no_wrong_rate(double blockSeconds, bool hasLongQueue)
    {
        var stream = new Stream(blockSeconds, hasLongQueue) { PausesASecond = 4, LongestPauseSeconds = 0.15 };
        stream.Run(3600);
        Assert.Null(stream.Meter.WrongFactor);
        Assert.True(stream.WasEverTrusted);
    }

    [Fact]
    public void A_link_that_works_off_its_queue_at_a_steady_pace_is_no_wrong_rate()
    {
        var meter = new RateMeter(hasLongQueue: true);
        double arrival = 0;
        for (double made = 0.055; made < 20; made += 0.055)
        {
            // It is down for a second, and carries 1.3 times the rate.
            arrival = Math.Max(made is > 5 and < 6 ? 6 : made, arrival + (0.055 / 1.3));
            meter.Add(arrival, made);
        }

        Assert.True(meter.IsTrusted);
    }

    [Fact]
    public void A_radio_that_pauses_for_each_retune_is_no_wrong_rate()
    {
        var meter = new RateMeter(hasLongQueue: false);
        for (int block = 1; block < 10_000; block++)
        {
            meter.Add((block * 0.004) + (block / 40 * 0.02), block * 0.004);
        }

        Assert.True(meter.IsTrusted);
    }

    /// <summary>Every arrival is a little late, and one in four by up to 8 ms. A short queue holds four blocks, and a pause loses the rest.</summary>
    private sealed class Stream(double blockSeconds, bool hasLongQueue)
    {
        private readonly Random _random = new(1);
        private double _made;
        private double _arrival;
        private double _received;

        public RateMeter Meter { get; } = new(hasLongQueue);

        public double Factor { get; set; } = 1;

        public double PausesASecond { get; init; }

        public double LongestPauseSeconds { get; init; }

        public bool WasEverTrusted { get; private set; }

        public void Run(double seconds)
        {
            for (double end = _made + seconds; _made < end;)
            {
                _made += blockSeconds / Factor;
                if (!hasLongQueue && _arrival > _made + (4 * blockSeconds))
                {
                    continue;
                }

                double latestSeconds =
                    _random.NextDouble() < PausesASecond * blockSeconds ? LongestPauseSeconds
                    : _random.Next(4) == 0 ? 0.008
                    : 0.0003;
                double lateSeconds = _random.NextDouble() * latestSeconds;
                _arrival = _arrival > _made ? _arrival + 20e-6 : _made + lateSeconds;
                _received += blockSeconds;
                Meter.Add(_arrival, _received);
                WasEverTrusted |= Meter.IsTrusted;
            }
        }
    }
}
