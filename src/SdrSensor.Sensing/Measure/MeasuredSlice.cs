namespace SdrSensor.Sensing.Measure;

/// <summary>What is known of the part of a TV channel that is in view.</summary>
internal sealed class MeasuredSlice(Slice slice, Measurements dwell) : Measured(slice, dwell)
{
    private const double TunerErrorPpm = 60;
    private const double StationOffsetHz = 30_000;

    // Over this many bins and frames, three steps in four are under 0.2 in noise, and fading has no time to act.
    private const int PulseBins = 128;
    private const int PulseFrames = 3;
    private const double PulsingStep = 0.35;

    public TvChannel Channel => slice.Channel;

    /// <summary>The block that covers some of the channel, its outer twentieths aside.</summary>
    public Block? Block =>
        Dwell.Findings.Blocks.FirstOrDefault(block =>
            !block.IsFoldedBack
            && Survey.FrequencyOf(block.High) > Channel.LowHz + (Channel.WidthHz / 20)
            && Survey.FrequencyOf(block.Low) < Channel.HighHz - (Channel.WidthHz / 20)
        );

    /// <summary>The lines where an ATSC pilot could be, strongest first.</summary>
    public IEnumerable<Line> PossiblePilots
    {
        get
        {
            double expectedHz = Channel.LowHz + TvChannel.AtscPilotOffsetHz;
            double toleranceHz = Channel.CanCarryAtsc ? StationOffsetHz + (expectedHz * TunerErrorPpm / 1e6) : 0;
            return Dwell.Findings.Lines.Within(toleranceHz / Survey.BinHz, Survey.BinOf(expectedHz)).OrderByDescending(line => line.Power);
        }
    }

    /// <summary>A signal that shows by its energy may be off the plan, and so is tried in the modes of other channel widths too.</summary>
    public PrefixReading Prefix =>
        field ??= Block is null && Dwell.Recall.RulesOutTelevision(Survey.CentreHz)
            ? PrefixReading.None
            : Bench.CyclicPrefix.Measure(Channel, anyWidth: Block is not null);

    /// <summary>Whether the power in its middle comes and goes from frame to frame.</summary>
    public bool Pulses
    {
        get
        {
            if (slice.Width < PulseBins || Survey.Bank.FrameCount <= PulseFrames)
            {
                return false;
            }

            Span<float> energies = Survey.Bank.EnergiesOf(slice.NearestBin - (PulseBins / 2), PulseBins - 1, Bench.Work);
            Span<float> steps = energies[..^PulseFrames];
            for (int f = 0; f < steps.Length; f++)
            {
                steps[f] = MathF.Abs(MathF.Log((energies[f + PulseFrames] + float.Epsilon) / (energies[f] + float.Epsilon)));
            }

            return Statistics.Quantile(steps, 0.75) > PulsingStep;
        }
    }

    public FloorStep? StepAt(Line pilot) => FloorStep.At(pilot.NearestBin, Survey, Dwell.Findings.Lines);
}
