using SdrSensor.Sensing.Explain;

namespace SdrSensor.Sensing.Account;

/// <summary>A run of bins with the power of the continuum in it, over a noise density.</summary>
internal readonly record struct Piece(int Low, int High, double Power, double Noise)
{
    public double Bin => (Low + High) / 2.0;

    public int Width => High - Low + 1;

    public double Cn0DbHz => Statistics.ToDb(Power / Noise);
}

/// <summary>Which of a dwell's lines, and which bins of its continuum, have been accounted for.</summary>
internal sealed class Ledger(Findings findings)
{
    private readonly bool[] _bins = new bool[findings.Survey.Bins];
    private readonly HashSet<Line> _lines = [];
    private readonly SpanIndex<Skirt> _skirts = new(bucketWidth: 128);
    private Skirt? _lastSkirt;

    public void Claim(double lowBin, double highBin) =>
        _bins.AsSpan(Math.Clamp((int)lowBin, 0, _bins.Length)..Math.Clamp((int)highBin + 2, 0, _bins.Length)).Fill(true);

    public void Claim(IEnumerable<Line> lines) => _lines.UnionWith(lines);

    public void Allow(Skirt skirt)
    {
        if (_lastSkirt != skirt)
        {
            _skirts.Add(_lastSkirt = skirt, skirt.LowBin, skirt.HighBin);
        }
    }

    /// <summary>Whether most of a candidate's power is still to be accounted for.</summary>
    public bool IsOpen(Candidate candidate) =>
        candidate switch
        {
            Line line => !_lines.Contains(line),
            Hump { Kind: HumpKind.Comb } comb => OpenPower(comb.Lines) > comb.Power / 2,
            Hump hump => OpenPower(hump.Lines) + OpenPieces(hump).Sum(piece => piece.Power) > hump.Power / 2,
            Tile tile => OpenPower(findings.Lines.Between(tile.Low, tile.High + 1)) + OpenPieces(tile).Sum(piece => piece.Power)
                > tile.Noise * Statistics.FromDb(Levels.ReliableDbHz),
            _ => true,
        };

    public double OpenPower(IEnumerable<Line> lines) => lines.Where(line => !_lines.Contains(line)).Sum(line => line.Power);

    public List<Piece> OpenPieces(Candidate candidate)
    {
        List<Piece> pieces = [];
        for (int low = candidate.Low, end; low <= candidate.High; low = end + 1)
        {
            int claimed = _bins.AsSpan(low..(candidate.High + 1)).IndexOf(true);
            end = claimed < 0 ? candidate.High + 1 : low + claimed;
            if (end > low)
            {
                double excess = Statistics.Mean(findings.Continuum[low..end]) - candidate.Noise;
                pieces.Add(new Piece(low, end - 1, excess * (end - low) * findings.Survey.BinHz, candidate.Noise));
            }
        }

        return pieces;
    }

    /// <summary>Whether a piece may be put down to some emitter's skirt.</summary>
    public bool Excuses(Piece piece) =>
        _skirts.Find(piece.Low, piece.High, skirt =>
            2 * (Math.Min(piece.High, skirt.HighBin) - Math.Max(piece.Low, skirt.LowBin) + 1) >= piece.Width
            && piece.Power <= skirt.MostPower
            && (skirt.Grid is not { } grid || piece.Power <= grid.MostIn(piece.Low, piece.High, findings.Survey.BinHz))
            && (skirt.MirrorBin is not { } mirror || IsMirrored(piece, mirror))
        ) is not null;

    private bool IsMirrored(Piece piece, double mirrorBin)
    {
        // A line at the mirror itself would make anything around it look symmetric, so the continuum is compared unless the piece is a line.
        const double Imbalance = 3;
        const int WidestLine = 12;
        ReadOnlySpan<float> density = piece.Width > WidestLine ? findings.Continuum : findings.Survey.Psd;
        int low = (int)Math.Round((2 * mirrorBin) - piece.High);
        return low + piece.Width <= 0
            || low >= density.Length
            || Imbalance * (Statistics.Mean(density.Between(low, low + piece.Width)) - piece.Noise)
                > Statistics.Mean(density.Slice(piece.Low, piece.Width)) - piece.Noise;
    }
}
