using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;

namespace SdrSensor.Commands;

/// <summary><c>calibrate</c>: the crystal's error from ATSC pilots or a known carrier, and dBm from a known level.</summary>
internal static class CalibrateCommand
{
    private const double SearchPpm = 150;
    private const double CarrierSpanHz = 400_000;

    public static Command Define(Cli cli)
    {
        var carrier = new Option<string>("--carrier")
        {
            Description = "The true frequency of a steady carrier [default: use ATSC pilots]",
            HelpName = "HZ",
        };
        var level = new Option<double?>("--level") { Description = "The carrier's true level at the antenna socket", HelpName = "DBM" };
        return cli.Command(
            "calibrate",
            "Measure the frequency error and the dBFS-to-dBm offset, and print them as settings.",
            [
                SettingFlag.Source,
                SettingFlag.Plan,
                SettingFlag.Channels,
                SettingFlag.Gain,
                carrier,
                level,
                SettingFlag.Rate,
                SettingFlag.Frequency,
                SettingFlag.SampleFormat,
            ],
            async run =>
            {
                JsonObject? found =
                    run.Arguments.GetValue(carrier) is { } text
                        ? await FromCarrierAsync(
                            run,
                            Hertz.TryParse(text, out double hertz) && hertz > CarrierSpanHz
                                ? hertz
                                : throw new InputException(StrictBinder.Invalid("--carrier", text, $"a frequency {Hertz.Examples}")),
                            run.Arguments.GetValue(level)
                        )
                    : run.Arguments.GetValue(level) is null ? await FromPilotsAsync(run)
                    : throw new InputException("--level needs --carrier");
                if (found is not null)
                {
                    run.Terminal.Out.WriteLine(found.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
                }

                return found is null ? Cli.Failure : Cli.Success;
            }
        );
    }

    private static async Task<JsonObject?> FromPilotsAsync(Invocation run)
    {
        // The median, since a station may be licensed to offset its pilot.
        float[] errors =
        [
            .. from emitter in (await SweepAsync(run)).Report.Emitters
            where emitter.PilotHz is not null
            let channel = run.Band.Plan.Channels.MinBy(channel => Math.Abs(channel.CentreHz - emitter.FrequencyHz))
            select (float)PpmOf(channel.LowHz + TvChannel.AtscPilotOffsetHz, emitter.PilotHz!.Value),
        ];
        if (errors.Length == 0)
        {
            run.Log.Error("No ATSC pilot was found; give a known carrier with --carrier");
            return null;
        }

        run.Log.Information(
            "{Count} pilot(s) show errors from {Lowest:0.0} to {Highest:0.0} ppm",
            errors.Length,
            errors.Min(),
            errors.Max()
        );
        return Describe(run, Statistics.Median(errors));
    }

    private static async Task<JsonObject?> FromCarrierAsync(Invocation run, double carrierHz, double? levelDbm)
    {
        // The span is lopsided so that the carrier does not land on DC.
        double searchHz = carrierHz * SearchPpm / 1e6;
        TvChannel[] around = [new TvChannel("carrier", carrierHz - searchHz, carrierHz + searchHz + (2 * CarrierSpanHz) + (2 * searchHz))];
        (Report report, RadioInfo radio) = await SweepAsync(run with { Band = new Band(new ChannelPlan("carrier", around), around, []) });
        if (
            report
                .Emitters.Where(emitter =>
                    !emitter.IsWide && !emitter.DecidedBy.Contains(Evidence.Dc) && Math.Abs(emitter.FrequencyHz - carrierHz) < searchHz
                )
                .MaxBy(emitter => emitter.PowerDbfs)
            is not { } seen
        )
        {
            run.Log.Error("No carrier was found within {Ppm} ppm of {Carrier}", SearchPpm, Hertz.Format(carrierHz));
            return null;
        }

        run.Log.Information("The carrier reads {Frequency} at {PowerDbfs:0.0} dBFS", Hertz.Format(seen.FrequencyHz), seen.PowerDbfs);
        JsonObject settings = Describe(run, PpmOf(carrierHz, seen.FrequencyHz) + (report.Receiver?.CrystalPpm ?? 0));
        if (levelDbm is not { } dbm)
        {
            return settings;
        }

        if (seen.IsLowerBound)
        {
            run.Log.Error("The carrier clips the radio, so its level cannot be measured; make it weaker");
            return null;
        }

        var calibration = new JsonObject { ["DbmOffset"] = Math.Round(dbm - seen.PowerDbfs, 1), ["FrequencyHz"] = carrierHz };
        if (radio.GainDb is { } gainDb)
        {
            calibration["GainDb"] = gainDb;
        }

        settings["Calibration"] = calibration;
        return settings;
    }

    /// <summary>A calibration that is in force is left out, since this one replaces it.</summary>
    private static async Task<(Report Report, RadioInfo Radio)> SweepAsync(Invocation run)
    {
        (Func<IRadio> source, IRadio? radio) = (run.Source, null);
        run = run with { Settings = run.Settings with { Calibration = new CalibrationSettings() } };
        Report report =
            await run.SweepOnceAsync(() => radio = source(), new AnalysisStage(run.Settings, run.Band.Plan), progress => $"Listening: hop {progress.Steps}");
        return (report, radio!.Info);
    }

    /// <summary>A fast crystal tunes high, so signals read low.</summary>
    private static double PpmOf(double trueHz, double measuredHz) => ((trueHz / measuredHz) - 1) * 1e6;

    /// <summary>A live radio was measured with its configured correction already applied.</summary>
    private static JsonObject Describe(Invocation run, double residualPpm) =>
        new()
        {
            ["Radio"] = new JsonObject
            {
                ["Ppm"] = Math.Round(
                    residualPpm
                        + (run.Settings.Radio.Source.StartsWith("file:", StringComparison.OrdinalIgnoreCase) ? 0 : run.Settings.Radio.Ppm),
                    2
                ),
            },
        };
}
