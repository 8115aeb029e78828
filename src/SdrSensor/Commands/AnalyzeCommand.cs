using System.CommandLine;
using SdrSensor.Known;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Commands;

/// <summary><c>analyze</c>: one report for each recording.</summary>
internal static class AnalyzeCommand
{
    public static Command Define(Cli cli)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Raw IQ, SigMF, WAV or .sdriq, plain or in gzip or zstd; - for standard input",
            Arity = ArgumentArity.OneOrMore,
        };
        files.Validators.Add(result =>
            result
                .Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal) && !File.Exists(token.Value))
                .ToList()
                .ForEach(token => result.AddError($"Unrecognized option '{token.Value}'."))
        );
        var json = new Option<bool>("--json") { Description = "Print each report as a line of JSON" };
        var plot = new Option<string>("--plot")
        {
            Description = "Draw the spectrum as PNG or SVG; several recordings get -1, -2, ... in the name",
            HelpName = "FILE",
        };
        return cli.Command(
            "analyze",
            "Read recordings whole and report what is in each.",
            [files, SettingFlag.Rate, SettingFlag.Frequency, SettingFlag.SampleFormat, SettingFlag.Plan, SettingFlag.Known, json, plot],
            run =>
                RunAsync(
                    run with
                    {
                        Settings = run.Settings with { Sweep = run.Settings.Sweep with { Channels = null } },
                        Known = run.Settings.Known.Path is { } list ? ListReader.Read(list, run.Settings.Known.Encoding, run.Warn) : null,
                    },
                    run.Arguments.GetRequiredValue(files),
                    run.Arguments.GetValue(json),
                    run.Arguments.GetValue(plot)
                )
        );
    }

    private static async Task<int> RunAsync(Invocation run, string[] paths, bool asJson, string? plot)
    {
        SpectrumPlot.CheckPath(plot);
        // A node's settings describe its radio, so only flags may overrule what a file says of itself.
        T? IfFlagged<T>(string flag, T? value) => run.Arguments.GetValue<string>(flag) is null ? default : value;
        RadioSettings radio = run.Settings.Radio with { SampleRateHz = IfFlagged("--rate", run.Settings.Radio.SampleRateHz) };
        var analysis = new AnalysisStage(run.Settings, run.Band.Plan) { TracesInDetail = plot is not null };
        int exitCode = Cli.Success;
        foreach ((int index, string path) in paths.Index())
        {
            try
            {
                RecordingRadio? recording = null;
                Report report = await run.SweepOnceAsync(
                    () => recording = Open(run, path, radio),
                    analysis,
                    _ => $"{path}: {100 * recording?.Progress:0}%"
                );
                run.Print(report, asJson);
                if (plot is not null)
                {
                    SpectrumPlot.Save(
                        report,
                        paths.Length == 1 ? plot : $"{Path.ChangeExtension(plot, null)}-{index + 1}{Path.GetExtension(plot)}"
                    );
                }
            }
            catch (InputException e)
            {
                run.Terminal.Error.WriteLine($"sdr-sensor: {e.Message}");
                exitCode = Cli.BadInput;
            }
        }

        return exitCode;
    }

    private static RecordingRadio Open(Invocation run, string path, RadioSettings radio)
    {
        var recording = RecordingRadio.Open(path, radio, run.Warn);
        run.Log.Information("{Path}: {Provenance}", path, recording.Provenance);
        return recording;
    }
}
