using Microsoft.Extensions.Time.Testing;
using SdrSensor.Outputs.History;
using SdrSensor.Settings;

namespace SdrSensor.Tests.Rigs;

/// <summary>A <see cref="ScriptedShow"/> with a spectrum: a flat floor, and all of each emitter's power in one step.</summary>
internal sealed class PastShow(string name = "Pulpit")
{
    public const float FloorDbfs = -70;

    private const long FirstStep = 20_480;
    private const int Steps = 481;

    public ScriptedShow Script { get; } = new(name);

    public List<Report> Reports { get; } = [];

    /// <summary>Changes each report from now on.</summary>
    public Func<Report, Report> Change { get; set; } = report => report;

    public static string At(double minutes) => ReportJson.Format(ScriptedShow.Start.AddMinutes(minutes));

    public static Trace SpectrumOf(params Emitter[] onAir)
    {
        float[] levels = [.. Enumerable.Repeat(FloorDbfs, Steps)];
        Array.ForEach(onAir, emitter => levels[(long)Math.Round(emitter.FrequencyHz / Trace.CoordinationStepHz) - FirstStep] = (float)emitter.PowerDbfs);
        return new Trace(FirstStep, Trace.CoordinationStepHz, levels, 1);
    }

    /// <summary>Six make a minute. The very first is at the start, and so ends the minute before it.</summary>
    public PastShow Sweep(int times, params Emitter[] heard)
    {
        for (int i = 0; i < times; i++)
        {
            Reports.Add(Change(Script.Sweep(1, heard) with { Spectrum = [SpectrumOf(heard)] }));
        }

        return this;
    }

    /// <summary>One run of a node, with the reports so far.</summary>
    public async Task RecordAsync(string path, HistorySettings? history = null)
    {
        using var output = new HistoryOutput(path, new AppSettings { History = history ?? new() }, new FakeTimeProvider(Reports[^1].Time));
        foreach (Report report in Reports)
        {
            await output.PublishAsync(report);
        }

        await output.CloseAsync();
        Reports.Clear();
    }
}
