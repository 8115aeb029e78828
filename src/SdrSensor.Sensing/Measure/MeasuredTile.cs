namespace SdrSensor.Sensing.Measure;

/// <summary>What is known of a tile.</summary>
internal sealed class MeasuredTile(Tile tile, Measurements dwell) : Measured(tile, dwell)
{
    /// <summary>Blanked frames and clipping give every line sidebands, so nothing is then resolved.</summary>
    public Resolution Resolution =>
        field ??= Survey.BlankedFrames > 0 || Dwell.Findings.IsClipped || IsPlain ? Resolution.Empty : Bench.Resolver.Measure(tile, Grids);

    /// <summary>The runs of lines in and around it or, with none, the lines there that a picture gates.</summary>
    private IEnumerable<IGrouping<Grid, Line>> Grids
    {
        get
        {
            ArraySegment<Line> lines = Dwell.Findings.Lines.Within(Tile.Widths * tile.Width / 2, tile.Bin);
            bool hasRun = lines.Any(Dwell.Findings.Grids.ContainsKey);
            return
                from line in lines
                let grid = hasRun ? Dwell.Findings.Grids.GetValueOrDefault(line) : Dwell.Of(line).Grid
                where grid is not null
                group line by grid;
        }
    }

    /// <summary>Whether it holds no more than one pure CW, or spurs that have been proved.</summary>
    private bool IsPlain
    {
        get
        {
            LineSet lines = Dwell.Findings.Lines;
            double plain = lines.Between(tile.Low, tile.High + 1)
                .Where(line => Dwell.Of(line).IsProvenSpur || (lines.Within(tile.Width, line.Bin).Count == 1 && Dwell.Of(line).IsPureCw))
                .Sum(line => line.Power);
            return Statistics.ToDb((tile.Power - plain) / tile.Noise) < Levels.ReliableDbHz;
        }
    }

    /// <returns>Null if it lies so far out that only part of it may have been measured.</returns>
    public Emitter? AsMicrophone(double frequencyHz, double widthHz, double power, string decidedBy)
    {
        (double cn0DbHz, double powerDbfs) = (Statistics.ToDb(power / tile.Noise), Statistics.ToDb(power));
        return Math.Abs(Survey.BinOf(frequencyHz) - tile.Bin) > tile.Width
            ? null
            : new Emitter(frequencyHz, EmitterClass.Microphone, Math.Min(widthHz, Emitter.MicrophoneChannelHz), cn0DbHz, powerDbfs) { DecidedBy = [decidedBy] };
    }
}
