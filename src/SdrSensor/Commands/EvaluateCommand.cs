using System.CommandLine;
using SdrSensor.Evaluation;
using SdrSensor.Outputs;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Commands;

/// <summary><c>evaluate</c>: seeded Monte Carlo through the production analyzer.</summary>
internal static class EvaluateCommand
{
    public static Command Define(Cli cli)
    {
        Argument<string[]> studies = new Argument<string[]>("STUDY")
        {
            Description = "What to measure",
            DefaultValueFactory = _ => ["paper"],
        }.AcceptOnlyFromAmong("field", "paper", "microphones", "spurs", "television", "thresholds");
        var count = new Option<int>("--trials") { Description = "Trials for each case", DefaultValueFactory = _ => 200 };
        var seed = new Option<int>("--seed") { Description = "Seed", DefaultValueFactory = _ => 1 };
        var folder = new Option<string>("--output")
        {
            Description = "Folder for CSV and plots",
            DefaultValueFactory = _ => "evaluation",
            HelpName = "DIR",
        };
        var audio = new Option<string>("--audio") { Description = "Recorded speech to add to the microphones study", HelpName = "WAV" };
        return cli.Command(
            "evaluate",
            "Measure detection and false-alarm rates, as tables, CSV and plots.",
            [studies, count, seed, folder, audio],
            async run =>
            {
                int done = 0,
                    each = run.Arguments.GetValue(count) is var given and >= 1 and <= 1_000_000
                        ? given
                        : throw new InputException(StrictBinder.Invalid("--trials", run.Arguments.GetValue(count), "1 to 1000000"));
                var trials = new Trials(run.Settings.Sensing, each, run.Arguments.GetValue(seed))
                {
                    OnTrial = () => Interlocked.Increment(ref done),
                };
                var results = new Results(run.Terminal.Out, run.Arguments.GetRequiredValue(folder));
                var band = new BandStudies(trials, results);
                foreach (string study in run.Arguments.GetRequiredValue(studies))
                {
                    Action work = study switch
                    {
                        "field" => () => new FieldStudy(trials).Run(results),
                        "paper" => new PaperStudy(trials, results).Run,
                        "microphones" => () => band.Microphones(run.Arguments.GetValue(audio)),
                        "spurs" => band.Spurs,
                        "television" => band.Television,
                        _ => () => PrintThresholds(run),
                    };
                    try
                    {
                        await run.Terminal.TrackAsync(Task.Run(work), () => $"Evaluating {study}: {done} trials done");
                    }
                    catch (AggregateException e) when (e.InnerException is InputException cause)
                    {
                        throw cause;
                    }
                }

                return Cli.Success;
            }
        );
    }

    private static void PrintThresholds(Invocation run)
    {
        var thresholds = Thresholds.Simulate(run.Settings.Sensing);
        TextTable.Write(
            run.Terminal.Out,
            ["C/N0 dB-Hz ", "T_p ", "T_a "],
            Thresholds.Levels.Select((level, i) => new[] { $"{level}", $"{thresholds.Tp[i]:0.000}", $"{thresholds.Ta[i]:0.00000}" })
        );
    }
}
