using System.CommandLine;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;

namespace SdrSensor.Commands;

/// <summary><c>scan</c>: one sweep, printed.</summary>
internal static class ScanCommand
{
    public static Command Define(Cli cli)
    {
        Option<string> format = new Option<string>("--format")
        {
            Description = "The report, or the spectrum for Shure's or Sennheiser's programs or as rtl_power writes it",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(["table", "json", .. ScanFormats.Writers.Keys]);
        return cli.Command(
            "scan",
            "Sweep the band once and print what is in it.",
            [
                SettingFlag.Source,
                SettingFlag.Plan,
                SettingFlag.Channels,
                format,
                SettingFlag.Rate,
                SettingFlag.Frequency,
                SettingFlag.SampleFormat,
            ],
            run => RunAsync(run, run.Arguments.GetRequiredValue(format))
        );
    }

    private static async Task<int> RunAsync(Invocation run, string format)
    {
        Report report = await run.SweepOnceAsync(run.Source, new AnalysisStage(run.Settings, run.Band.Plan), progress =>
            $"Scanning: hop {progress.Steps}"
        );
        if (!ScanFormats.Writers.TryGetValue(format, out Action<TextWriter, IReadOnlyList<Trace>, DateTimeOffset>? write))
        {
            run.Print(report, format == "json");
            return Cli.Success;
        }

        if (ScanFormats.Levels(report) is not { Count: > 0 } levels)
        {
            throw new RadioException($"{report.Source} gave no spectrum in the chosen channels");
        }

        if (report.DbmOffset is null)
        {
            run.Warn(
                "This node is not calibrated, so the levels are dBFS. A program that reads them as dBm will be tens of dB too high; set Calibration:DbmOffset from sdr-sensor calibrate"
            );
        }

        write(run.Terminal.Out, levels, TimeZoneInfo.ConvertTime(report.Time, run.Time.LocalTimeZone));
        return Cli.Success;
    }
}
