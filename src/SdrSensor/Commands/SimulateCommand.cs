using System.CommandLine;
using SdrSensor.Outputs;
using SdrSensor.Radios.Recordings;
using SdrSensor.Radios.Simulation;

namespace SdrSensor.Commands;

/// <summary><c>simulate</c>: a scene as annotated SigMF.</summary>
internal static class SimulateCommand
{
    private const double DefaultCentreHz = 515e6;
    private const double BlockSeconds = 0.16;
    private const double LongestSeconds = 3600;

    public static Command Define(Cli cli)
    {
        var output = new Argument<string>("OUTPUT") { Description = "Writes OUTPUT.sigmf-meta and OUTPUT.sigmf-data" };
        var scene = new Option<string>("--scene") { Description = "Scene file [default: the built-in band]", HelpName = "FILE" };
        var seconds = new Option<double>("--seconds") { Description = "Length", DefaultValueFactory = _ => BlockSeconds };
        return cli.Command(
            "simulate",
            "Write a simulated scene as annotated SigMF.",
            [output, scene, seconds, SettingFlag.Rate, SettingFlag.Frequency, SettingFlag.SampleFormat],
            run =>
            {
                string path = run.Arguments.GetRequiredValue(output);
                double length = run.Arguments.GetValue(seconds) is var given and >= 0.001 and <= LongestSeconds
                    ? given
                    : throw new InputException(
                        StrictBinder.Invalid("--seconds", run.Arguments.GetValue(seconds), $"0.001 to {LongestSeconds}")
                    );
                Write(
                    run,
                    run.Arguments.GetValue(scene) is { } file ? SettingsFiles.ReadScene(file) : Scene.BuiltIn(),
                    Path.GetExtension(path).StartsWith(".sigmf", StringComparison.Ordinal) ? Path.ChangeExtension(path, null) : path,
                    length
                );
                return Task.FromResult(Cli.Success);
            }
        );
    }

    private static void Write(Invocation run, Scene scene, string stem, double seconds)
    {
        RadioSettings flags = run.Settings.Radio;
        SampleFormat format =
            flags.SampleFormat is null ? scene.Receiver.Format
            : Enum.TryParse(flags.SampleFormat, ignoreCase: true, out SampleFormat named) && Enum.IsDefined(named) ? named
            : throw new InputException(StrictBinder.Invalid("Radio:SampleFormat", flags.SampleFormat, "cu8, cs8, cs16, cf32"));
        double rateHz = flags.SampleRateHz ?? scene.Receiver.SampleRateHz;
        double centreHz = flags.FrequencyHz ?? DefaultCentreHz;
        var renderer = new SceneRenderer(scene with { Receiver = scene.Receiver with { SampleRateHz = rateHz, Format = format } });
        var info = new RadioInfo("sim", rateHz, format, rateHz);
        long total = (long)Math.Round(seconds * rateHz);
        long size = format.BytesPerSample();
        byte[] block = new byte[info.BytesIn(BlockSeconds)];
        using (FileStream data = File.Create(stem + ".sigmf-data"))
        {
            for (long done = 0; done < total; done += block.Length / size)
            {
                run.Terminal.ShowProgress($"Simulating: {100 * done / total}%");
                data.Write(
                    renderer
                        .Render(
                            new Tuning(centreHz, BlockSeconds),
                            done / rateHz,
                            block.AsMemory(0, (int)Math.Min(block.Length, (total - done) * size))
                        )
                        .Samples.Span
                );
            }
        }

        long SampleAt(double? time, long otherwise) => time is null ? otherwise : (long)Math.Clamp(time.Value * rateHz, 0, total);
        File.WriteAllBytes(
            stem + ".sigmf-meta",
            SigMfWriter.Describe(
                format,
                rateHz,
                centreHz,
                null,
                $"Simulated scene, seed {scene.Seed}",
                from signal in scene.Signals
                let start = SampleAt(signal.StartSeconds, 0)
                let count = SampleAt(signal.StopSeconds, total) - start
                where count > 0 && Math.Abs(signal.FrequencyHz - centreHz) < (rateHz + signal.WidthHz) / 2
                select new SigMfWriter.Annotation(
                    signal.FrequencyHz - (signal.WidthHz / 2),
                    signal.FrequencyHz + (signal.WidthHz / 2),
                    signal.Kind.Name(),
                    $"C/N0 {signal.Level:0.0} dB-Hz",
                    start,
                    count
                )
            )
        );
        run.Terminal.ShowProgress("");
        run.Terminal.Out.WriteLine(stem + ".sigmf-meta");
    }
}
