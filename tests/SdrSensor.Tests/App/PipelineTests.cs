using SdrSensor.Outputs;
using SdrSensor.Pipeline;
using SdrSensor.Retrying;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.App;

public class PipelineTests
{
    private static readonly RadioInfo Rtl = new("test", 2.4e6, SampleFormat.Cu8, 1.92e6);

    [Theory]
    [InlineData(1.92e6)]
    [InlineData(14e6)]
    public void Every_microphone_in_the_band_lies_whole_in_some_hop_and_no_tuning_repeats(double usableHz)
    {
        List<double> Hops(int sweep) => HopGrid.Cover(Band.From(new AppSettings()).Swept, Rtl with { UsableHz = usableHz }, sweep);
        for (int sweep = 0; sweep < 4; sweep++)
        {
            List<double> hops = Hops(sweep);
            Assert.All(Enumerable.Range(0, 5521), step =>
                Assert.Contains(hops, centreHz => Math.Abs(470e6 + (step * 25e3) - centreHz) + 100e3 <= usableHz / 2)
            );
            Assert.All(Hops(sweep + 1), next => Assert.DoesNotContain(hops, centreHz => Math.Abs(next - centreHz) < 140e3));
        }
    }

    [Fact]
    public void Backoff_doubles_to_five_seconds_and_starts_over_after_a_success()
    {
        var backoff = new Backoff();
        Assert.Equal([0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 5, 5], Enumerable.Range(0, 8).Select(_ => backoff.Next().TotalSeconds));
        backoff.Reset();
        Assert.Equal(0.1, backoff.Next().TotalSeconds);
    }

    [Theory]
    [InlineData("capture")]
    [InlineData("analysis")]
    [InlineData("decision")]
    public async Task A_fault_in_any_stage_ends_the_pipeline(string stage)
    {
        var settings = new AppSettings { Sweep = new SweepSettings { Channels = "21" } };
        var setup = new PipelineSetup(
            settings,
            Band.From(settings),
            () => new FaultyRadio(stage),
            _ => throw new InvalidOperationException("decision"),
            Logger.None,
            TimeProvider.System
        )
        {
            WaitsForRadio = true,
        };
        Task run = new SensorPipeline(setup, new AnalysisStage(settings, setup.Band.Plan)).RunAsync(CancellationToken.None);
        Assert.Equal(stage, (await Assert.ThrowsAsync<InvalidOperationException>(() => run.WaitAsync(TimeSpan.FromSeconds(60)))).Message);
    }

    [Fact]
    public async Task A_stuck_output_never_blocks_and_what_it_drops_is_counted()
    {
        var output = new StuckOutput();
        var health = new OutputHealth("stuck", Logger.None);
        var queue = new OutputQueue(output, health);
        var report = new Report(default, "node", "source", ReportCause.Sweep, [], []);
        queue.Post(report);
        await output.Entered.Task;
        Enumerable.Repeat(report, output.Backlog + 10).ToList().ForEach(queue.Post);
        Assert.Equal(10, health.Dropped);
    }

    [Fact]
    public void The_report_keeps_its_published_layout()
    {
        var emitter = new Emitter(515_300_012.4, EmitterClass.Microphone, 38_000, 58.14, -31.04) { Tp = 412.7, DecidedBy = ["tp"] };
        var status = new ChannelStatus(
            new TvChannel("21", 512e6, 518e6),
            ChannelState.Occupied,
            "microphone",
            1,
            TimeSpan.Zero,
            false,
            emitter
        );
        Assert.Equal(
            """{"schema":1,"time":"2026-01-31T18:04:05.120Z","node":"roof-1","source":"rtlsdr:00000001","cause":"radio-lost","clippedFraction":0,"channels":[{"channel":"21","lowHz":512000000,"highHz":518000000,"state":"occupied","reason":"microphone","coverage":1,"clearForSeconds":0,"available":false}],"emitters":[{"frequencyHz":515300012,"class":"microphone","bandwidthHz":38000,"cn0DbHz":58.1,"powerDbfs":-31,"powerDbm":-91,"tp":412.7,"ta":null,"decidedBy":["tp"]}]}""",
            ReportJson.Format(
                new Report(
                    new DateTimeOffset(2026, 1, 31, 19, 4, 5, 120, TimeSpan.FromHours(1)),
                    "roof-1",
                    "rtlsdr:00000001",
                    ReportCause.RadioLost,
                    [status],
                    [emitter]
                )
                {
                    DbmOffset = -60,
                }
            )
        );
    }

    private sealed class StuckOutput : IOutput
    {
        public TaskCompletionSource Entered { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Backlog => 5;

        public Task PublishAsync(Report report)
        {
            Entered.SetResult();
            return new TaskCompletionSource().Task;
        }
    }

    private sealed class FaultyRadio(string stage) : System.Buffers.MemoryManager<byte>, IRadio
    {
        public RadioInfo Info => Rtl;

        public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation) =>
            stage == "capture"
                ? throw new InvalidOperationException(stage)
                : new Dwell(stage == "analysis" ? CreateMemory(1000) : buffer, Rtl.Format, Rtl.SampleRateHz, tuning.CentreHz);

        public override Span<byte> GetSpan() => throw new InvalidOperationException(stage);

        public override System.Buffers.MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin() => throw new NotSupportedException();

        protected override void Dispose(bool disposing) { }
    }
}
