using Microsoft.Extensions.Time.Testing;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Tests.Radios;

public class SampleGateTests
{
    private readonly FakeTimeProvider _time = new();
    private readonly SampleGate _gate;
    private readonly byte[] _dwell = new byte[20];

    /// <summary>One sample a millisecond.</summary>
    public SampleGateTests() => _gate = new SampleGate(new RadioInfo("test", 1000, SampleFormat.Cu8, 800), hasLongQueue: true, _time);

    [Fact]
    public void Samples_still_queued_at_a_retune_are_skipped()
    {
        Push(1, 200, afterMs: 100);
        _time.Advance(TimeSpan.FromMilliseconds(300));
        _gate.Open(_dwell, settleSeconds: 0.01);
        Push(1, 2 * (300 + 10));
        Push(2, 20);
        _gate.Wait(2, default);
        Assert.All(_dwell, value => Assert.Equal(2, value));
    }

    [Fact]
    public void A_dwell_starts_on_I_when_a_read_has_ended_between_I_and_Q()
    {
        Push(9, 201, afterMs: 100);
        _gate.Open(_dwell, 0);
        _gate.Push([.. Enumerable.Range(1, 30).Select(n => (byte)(n % 2))]);
        _gate.Wait(2, default);
        Assert.Equal([0, 1], _dwell[..2]);
    }

    [Fact]
    public void A_dwell_never_spans_a_gap()
    {
        Push(1, 200, afterMs: 100);
        _gate.Open(_dwell, 0);
        Push(1, 10);
        _gate.MarkGap();
        Push(2, 20);
        _gate.Wait(2, default);
        Assert.All(_dwell, value => Assert.Equal(2, value));
        Assert.Equal(1, _gate.Gaps);
    }

    [Theory]
    [InlineData(2000, null)]
    [InlineData(1940, "too slow for this sample rate")]
    public void A_link_that_is_slightly_too_slow_is_given_up_before_its_queue_is_forgotten(int bytesASecond, string? failure)
    {
        for (int second = 0; second < 120; second++)
        {
            Push(1, bytesASecond, afterMs: 1000);
        }

        _gate.Open(_dwell, 0);
        Push(2, 20);
        Assert.Equal(failure, Record.Exception(() => _gate.Wait(2, default))?.Message.Split(" is ")[^1]);
    }

    [Fact]
    public void Silence_is_a_lost_radio()
    {
        _gate.Open(_dwell, 0);
        _time.Advance(TimeSpan.FromSeconds(2.1));
        Assert.Contains("no samples for 2 s", Assert.Throws<RadioException>(() => _gate.Wait(2, default)).Message);
    }

    private void Push(byte value, int bytes, int afterMs = 0)
    {
        _time.Advance(TimeSpan.FromMilliseconds(afterMs));
        _gate.Push(Enumerable.Repeat(value, bytes).ToArray());
    }
}
