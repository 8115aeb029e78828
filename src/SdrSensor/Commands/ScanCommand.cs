using System.CommandLine;
using SdrSensor.Known;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;

namespace SdrSensor.Commands;

/// <summary><c>scan</c>: one sweep, or the peak of several, printed.</summary>
internal static class ScanCommand
{
    public static Command Define(Cli cli)
    {
        Option<string> format = new Option<string>("--format")
        {
            Description = "The report, or the spectrum for Shure's or Sennheiser's programs or as rtl_power writes it",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(["table", "json", .. ScanFormats.Writers.Keys]);
        var sweeps = new Option<string>("--sweeps") { Description = "Hold the peak, and every emitter, over N sweeps [default: 1]", HelpName = "N" };
        var keepCopies = new Option<bool>("--keep-copies") { Description = "Leave the receiver's own copies in a scan file (Sweep:KeepCopies)" };
        return cli.Command(
            "scan",
            "Sweep the band once and print what is in it.",
            [
                SettingFlag.Source,
                SettingFlag.Plan,
                SettingFlag.Channels,
                sweeps,
                SettingFlag.Known,
                SettingFlag.Gain,
                format,
                keepCopies,
                SettingFlag.Rate,
                SettingFlag.Frequency,
                SettingFlag.SampleFormat,
            ],
            run =>
            {
                run.Settings.Sweep.KeepCopies |= run.Arguments.GetValue(keepCopies);
                return RunAsync(run with { HeldSweeps = Count(run.Arguments.GetValue(sweeps) ?? "1") }, run.Arguments.GetRequiredValue(format));
            }
        );
    }

    private static int Count(string sweeps) =>
        int.TryParse(sweeps, provider: null, out int count) && count > 0
            ? count
            : throw new InputException(StrictBinder.Invalid("--sweeps", sweeps, "a whole number from 1"));

    private static async Task<int> RunAsync(Invocation run, string format)
    {
        using var known = KnownFile.Open(run.Settings.Known, run.Band, run.Log);
        run = run.AtItsSite() with { Known = known?.List };
        Report report = await run.SweepOnceAsync(run.Source, new AnalysisStage(run.Settings, run.Band.Plan), progress =>
            $"Scanning: hop {progress.Steps}"
        );
        if (!ScanFormats.Writers.TryGetValue(format, out Action<TextWriter, IReadOnlyList<Trace>, DateTimeOffset>? write))
        {
            run.Print(report, format == "json");
            return Cli.Success;
        }

        if (ScanFormats.Levels(report, run.Band.Asked) is not { Count: > 0 } levels)
        {
            throw new RadioException($"{report.Source} gave no spectrum in the chosen channels");
        }

        if (report.DbmOffset is null)
        {
            run.Warn(ScanFormats.Uncalibrated);
        }

        if (ScanFormats.NoteOnGaps(format, levels) is { } gaps)
        {
            run.Warn(gaps);
        }

        write(run.Terminal.Out, levels, TimeZoneInfo.ConvertTime(report.Time, run.Time.LocalTimeZone));
        return Cli.Success;
    }
}
