using System.CommandLine;
using SdrSensor.Known;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;
using SdrSensor.Radios.Recordings;
using Serilog;

namespace SdrSensor.Commands;

/// <summary>One run of a command, with its settings loaded and checked.</summary>
internal sealed record Invocation(ParseResult Arguments, AppSettings Settings, Band Band, Terminal Terminal, ILogger Log, TimeProvider Time)
{
    private const double WholeScanSeconds = 365 * 86_400;

    public Func<IRadio> Source
    {
        get
        {
            Func<IRadio> open = Sources.Resolve(Settings.Radio, new SourceContext(SettingsFiles.ReadScene, Warn, Time));
            var reach = new TuningReach(Band, Warn);
            return () =>
            {
                IRadio radio = open();
                reach.Check(radio.Info);
                if (radio is RecordingRadio recording)
                {
                    Log.Information("{Source}: {Provenance}", recording.Info.Name, recording.Provenance);
                }

                return radio;
            };
        }
    }

    /// <summary>The list of transmitters that <see cref="SweepOnceAsync"/> goes by.</summary>
    public KnownList? Known { get; init; }

    /// <summary>What the service has learned of the site, by which <see cref="SweepOnceAsync"/> knows when it is deaf.</summary>
    public SiteMemory? Site { get; init; }

    /// <summary>How many sweeps <see cref="SweepOnceAsync"/> takes as one, holding the peak of the spectrum and every emitter.</summary>
    public int HeldSweeps { get; init; } = 1;

    public Invocation AtItsSite() => this with { Site = SiteFile.OfService(Settings)?.Load(Warn) };

    public void Warn(string message) => Log.Warning("{Warning}", message);

    /// <summary>One sweep, or one whole recording, through the daemon's own pipeline.</summary>
    public async Task<Report> SweepOnceAsync(Func<IRadio> open, AnalysisStage analysis, Func<Progress, string> describeProgress)
    {
        // The report is the result here, so the running commentary is left out.
        Report? last = null;
        IReadOnlyList<Trace> peaks = [];
        double clippedFraction = 0;
        void Hold(Report report)
        {
            peaks = Panorama.PeakOf(peaks, report.Spectrum);
            clippedFraction = Math.Max(clippedFraction, report.ClippedFraction);
            last = report with { Spectrum = peaks, ClippedFraction = clippedFraction };
        }

        ILogger warnings = new LoggerConfiguration().MinimumLevel.Warning().WriteTo.Logger(Log).CreateLogger();
        var pipeline = new SensorPipeline(
            new PipelineSetup(
                Settings with
                {
                    Sweep = Settings.Sweep with { Sweeps = HeldSweeps },
                    Occupancy = HeldSweeps > 1 ? Settings.Occupancy with { HoldSeconds = WholeScanSeconds } : Settings.Occupancy,
                },
                Band,
                open,
                Hold,
                warnings,
                Time
            )
            {
                Known = () => Known,
                Site = Site,
            },
            analysis
        );
        try
        {
            await Terminal.TrackAsync(pipeline.RunAsync(CancellationToken.None), () => describeProgress(pipeline.Progress));
        }
        catch (RadioException e) when (e.IsRateLowered)
        {
            Warn(e.Message);
            return await SweepOnceAsync(open, analysis, describeProgress);
        }

        // A live radio, which has a site, turns down each hop that clips.
        bool isLive = last!.Site is not null;
        bool stillClips = last.Channels.Any(status => status.Reason == "clipped") || last.Emitters.Any(emitter => emitter.IsLowerBound);
        if (last.ClippedFraction > Settings.Sensing.ClippingLimit && (!isLive || stillClips))
        {
            string advice = isLive ? "move the antenna or fit an attenuator, since the gain can go no lower" : "lower the gain";
            Warn($"{last.Source}: clipping, with {100 * last.ClippedFraction:0.0}% of the samples in the worst dwell on a rail; {advice}");
        }

        return last;
    }

    public void Print(Report report, bool asJson)
    {
        if (asJson)
        {
            Terminal.Out.WriteLine(ReportJson.Format(report));
        }
        else
        {
            ReportTable.Write(Terminal.Out, report);
        }
    }
}
